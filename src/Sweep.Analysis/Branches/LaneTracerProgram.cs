using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;
using static Sweep.Numerics.Continuation.CurveTracer;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The steps of a quick <see cref="CurveTracer"/> as kernels, with a scenario in each lane. It takes the same steps by
/// the same rules, but knows no junctions, and steps over a bound rather than onto it. Threads share it.
/// </summary>
internal sealed class LaneTracerProgram
{
    // On a smooth curve, a lane that needs shorter steps than this is left to the tracer that knows more.
    private const double MinSmoothStep = 1e-4;

    private readonly int last;

    private LaneTracerProgram(EquilibriumSystem system, SteadyStateSystem curve, int width)
    {
        // Two vectors at a time fill the waits of the elimination, in which each pivot needs the one before.
        var builder = new KernelBuilder(width, vectors: 2);
        System = system;
        Curve = curve;
        last = curve.Count;
        Inputs = builder.Fixed(curve.InputSymbols);
        Origin = builder.Fixed(curve.OriginSymbols);
        var iterate = builder.Varying(curve.Coordinates);
        Iterate = [.. curve.Coordinates.Select((coordinate, i) => new SlotVariable(iterate[i], coordinate))];
        Normal = builder.NewVariables(last + 1);
        Weights = builder.NewVariables(last + 1);
        Direction = builder.NewVariables(last + 1);
        Floors = builder.NewVariables(last + 1);
        Previous = builder.NewVariables(last + 1);
        Point = builder.NewVariables(last + 1);
        Tangent = builder.NewVariables(last + 1);
        DirectionLength = builder.NewVariable();
        Handedness = builder.NewVariable();
        Drift = builder.NewVariable();
        Enough = builder.NewVariable();
        HasConverged = builder.NewVariable();
        Orientation = builder.NewVariable();
        PreviousSlope = builder.NewVariable();
        Length = builder.NewVariable();
        IsActive = builder.NewVariable();
        IsAtKink = builder.NewVariable();
        Lower = builder.NewVariable();
        Upper = builder.NewVariable();
        Level = builder.NewVariable();

        Correct = CompileCorrector(builder);
        Predict = builder.Add(
            Aim(Predicted(), [.. Tangent.Select(entry => entry.Value)], StepTolerance()), IsActive.Value > 0.5);
        Interpolate = CompileInterpolation(builder);
        Judge = CompileJudge(builder);
        Kernels = builder.Build();
    }

    public EquilibriumSystem System { get; }

    public SteadyStateSystem Curve { get; }

    public KernelProgram Kernels { get; }

    public Slots Inputs { get; }

    public Slots Origin { get; }

    /// <summary>The corrector's point, which moves within the hyperplane of this normal.</summary>
    public SlotVariable[] Iterate { get; }

    public SlotVariable[] Normal { get; }

    /// <summary>1 over the size of each coordinate of the corrector's guess.</summary>
    public SlotVariable[] Weights { get; }

    /// <summary>The corrector's tangent in relative lengths, before it is divided by its length.</summary>
    public SlotVariable[] Direction { get; }

    public SlotVariable DirectionLength { get; }

    public SlotVariable Handedness { get; }

    public SlotVariable Drift { get; }

    /// <summary>The correction at which the corrector stops.</summary>
    public SlotVariable Enough { get; }

    public SlotVariable HasConverged { get; }

    public SlotVariable[] Floors { get; }

    /// <summary>The last point that was accepted, with its tangent and orientation.</summary>
    public SlotVariable[] Point { get; }

    public SlotVariable[] Tangent { get; }

    public SlotVariable Orientation { get; }

    /// <summary>The point before that, with the parameter's slope there.</summary>
    public SlotVariable[] Previous { get; }

    public SlotVariable PreviousSlope { get; }

    /// <summary>The length of the next step; or for <see cref="Interpolate"/>, the fraction of the last.</summary>
    public SlotVariable Length { get; }

    public SlotVariable IsActive { get; }

    /// <summary>Whether the lane has just stopped because no step, however short, was accepted.</summary>
    public SlotVariable IsAtKink { get; }

    /// <summary>A lane has arrived once its parameter is below this, or above the <see cref="Upper"/>.</summary>
    public SlotVariable Lower { get; }

    public SlotVariable Upper { get; }

    /// <summary>A value of the parameter whose crossings are wanted, or NaN.</summary>
    public SlotVariable Level { get; }

    /// <summary>One Newton step in the lanes that have not converged. It flags those that still have not.</summary>
    public Kernel Correct { get; }

    /// <summary>Aims the corrector a step ahead, and flags the lanes that are active.</summary>
    public Kernel Predict { get; }

    /// <summary>Aims it at a fraction of the last step.</summary>
    public Kernel Interpolate { get; }

    /// <summary>Accepts or refuses the step, and flags the lanes at a kink or past a fold or the level.</summary>
    public Kernel Judge { get; }

    // A lane whose next step would be shorter than this stops.
    private double MinLength => Curve.IsSmooth ? MinSmoothStep : MinStep;

    /// <summary>Null if the equations can jump, or their elimination is too large.</summary>
    public static LaneTracerProgram? For(EquilibriumSystem system, SteadyStateSystem curve, int width) =>
        curve is { CanJump: false, Step: not null } ? new(system, curve, width) : null;

    private static Expr Largest(IEnumerable<Expr> entries) => entries.Select(Expr.Abs).Aggregate(Expr.Max);

    private static Expr Differ(Expr a, Expr b) => (a & !b) | (!a & b);

    private Expr ScaleOf(Expr value, int coordinate) => Expr.Abs(value) + Floors[coordinate];

    private Expr StepTolerance() => Expr.Min(ToleranceByStep * Length.Value, ContinuationSettings.Fastest.Tolerance);

    private Kernel CompileCorrector(KernelBuilder builder)
    {
        var (correction, tangent, isPositive) = Curve.Step!.Formulas([.. Normal.Select(entry => entry.Value)]);
        Expr[] direction = [.. tangent.Zip(Weights, (entry, weight) => entry * weight)];
        var size = Largest(correction.Zip(Weights, (entry, weight) => entry * weight));
        var length = Largest(direction);
        var isMoving = HasConverged.Value < 0.5;
        var enough = Curve.IsSmooth ? Enough : Expr.Min(Enough, Corrector.KinkTolerance);
        var converges = Expr.IsFinite(Expr.Sum([.. correction, .. direction])) & (size <= enough)
            & ((size - Corrector.Rounding) * length <= Corrector.SlopeMargin * Expr.Abs(direction[last]));
        return builder.Add(
            [
                .. Iterate.Zip(correction, (value, change) => value.AssignIf(isMoving, value.Value + change)),
                .. Direction.Zip(direction, (slot, value) => slot.AssignIf(isMoving, value)),
                DirectionLength.AssignIf(isMoving, length),
                Handedness.AssignIf(isMoving, Expr.If(isPositive, 1, -1)),
                Drift.AssignIf(isMoving, Drift + size),
                HasConverged.AssignIf(converges, 1),
            ],
            isMoving & !converges);
    }

    // Growth multiplies and decay divides.
    private Expr[] Predicted() => [.. Point.Select((value, i) =>
    {
        var change = Length.Value * Tangent[i];
        return value + (change * ScaleOf(value, i) / Expr.If(change * value < 0, 1 + Expr.Abs(change), 1));
    })];

    private Kernel CompileInterpolation(KernelBuilder builder)
    {
        Expr[] chord = [.. Point.Zip(Previous, (end, start) => end.Value - start)];
        Expr[] guess = [.. Previous.Zip(chord, (start, run) => start + (Length * run))];
        return builder.Add(Aim(guess, [.. chord.Select((run, i) => run * (1 / ScaleOf(guess[i], i)))], Enough));
    }

    private Store[] Aim(Expr[] guess, Expr[] direction, Expr enough) =>
    [
        .. Iterate.Zip(guess, (slot, value) => slot.Assign(value)),
        .. Weights.Select((slot, i) => slot.Assign(1 / ScaleOf(guess[i], i))),
        .. Normal.Select((slot, i) => slot.Assign(direction[i] * (1 / ScaleOf(guess[i], i)))),
        Enough.Assign(enough),
        Drift.Assign(0),
        HasConverged.Assign(1 - IsActive.Value),
    ];

    private Kernel CompileJudge(KernelBuilder builder)
    {
        Expr[] tangent = [.. Direction.Select(entry => entry * (1 / DirectionLength.Value))];
        var turn = Largest(tangent.Zip(Tangent, (after, before) => after - before));
        var drift = Drift.Value / ((MaxDrift * Expr.Min(Length, 1)) + PointNoise);
        var strain = Expr.Max(Expr.Max(drift, turn * (1 / MaxTurn)), CubicTest(tangent));
        var isOnCurve = (HasConverged.Value > 0.5) & Expr.AreEqual(Handedness, Orientation);
        var isAccepted = (IsActive.Value > 0.5) & isOnCurve & (strain <= 1);
        var length = Expr.Min(
            Length * Expr.If(isAccepted, Expr.Min(Safety / strain, MaxGrowth), Shrink),
            ContinuationSettings.Fastest.MaxStep);

        // Beyond the lower bound of the parameter, such as a rate below zero, the states may well be negative.
        var isBelow = Iterate[last].Value < Lower;
        var isNegative = !isBelow & Iterate[..last]
            .Select((value, i) => value < -ContinuationSettings.Negative * Floors[i].Value)
            .Aggregate((a, b) => a | b);
        var hasLeft = isNegative | isBelow | (Iterate[last].Value > Upper);
        var isOver = (length < MinLength) | (isAccepted & hasLeft);
        var isAtKink = Curve.IsSmooth ? Expr.Zero : (IsActive.Value > 0.5) & !isAccepted & (length < MinLength);
        var passesFold = Differ(Tangent[last].Value < 0, tangent[last] < 0);
        var passesLevel = Differ(Point[last].Value < Level, Iterate[last].Value < Level);
        return builder.Add(
            [
                .. Previous.Zip(Point, (slot, value) => slot.AssignIf(isAccepted, value)),
                .. Point.Zip(Iterate, (slot, value) => slot.AssignIf(isAccepted & !isNegative, value)),
                .. Tangent.Zip(tangent, (slot, value) => slot.AssignIf(isAccepted, value)),
                PreviousSlope.AssignIf(isAccepted, Tangent[last]),
                Length.Assign(length),
                IsAtKink.Assign(Expr.If(isAtKink, 1, 0)),
                IsActive.AssignIf(isOver, 0),
            ],
            (isAccepted & (passesFold | passesLevel)) | isAtKink);
    }

    private Expr CubicTest(Expr[] tangent)
    {
        // For each state: the size of its slope, its run over the step, and how fast it moves at the two ends.
        Expr[] Motion(int i) =>
        [
            Expr.Abs(Tangent[i]),
            Iterate[i].Value - Point[i],
            Tangent[i] * ScaleOf(Point[i], i),
            tangent[i] * ScaleOf(Iterate[i], i),
        ];
        static Expr[] Faster(Expr[] a, Expr[] b) => [.. a.Zip(b, (ofA, ofB) => Expr.If(b[0] > a[0], ofB, ofA))];

        var lead = Enumerable.Range(0, last).Select(Motion).Aggregate(Faster);
        var start = lead[1] * Tangent[last] * ScaleOf(Point[last], last) / lead[2];
        var end = lead[1] * tangent[last] * ScaleOf(Iterate[last], last) / lead[3];
        var bulge = Iterate[last].Value - Point[last] - (0.5 * (start + end));
        var extreme = 0.5 + ((end - start) / (12 * bulge));
        var slope = start + ((end - start) * extreme) + (6 * bulge * extreme * (1 - extreme));
        var flattens = (start * end > 0) & (extreme > 0) & (extreme < 1)
            & (slope / Expr.If(Expr.Abs(start) < Expr.Abs(end), start, end) < MaxFlattening);
        var isSteep = Expr.Min(Expr.Abs(Tangent[last]), Expr.Abs(tangent[last])) > SteepSlope;
        return Expr.If(
            isSteep | !(Expr.Abs(bulge) > PointNoise * ScaleOf(Point[last], last)),
            0,
            Expr.If(
                flattens, double.PositiveInfinity, Expr.Sqrt(Expr.Abs(bulge) / (MaxBulge * Largest([start, end])))));
    }
}
