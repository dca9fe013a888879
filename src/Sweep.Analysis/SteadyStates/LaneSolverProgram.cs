using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>How a lane's search for a steady state ended.</summary>
internal enum LaneEnd
{
    /// <summary>
    /// Its elimination, which cannot choose its pivots, failed; or the rates balance and yet the steps do not shrink.
    /// The point is the last sound one.
    /// </summary>
    Stuck = 0,

    Arrived = 1,

    /// <summary>The search was sound, and reached no steady state.</summary>
    Fruitless = 2,
}

/// <summary>
/// One step of <see cref="PositiveNewton"/> and one of <see cref="PseudoTransient"/> as kernels, by the same rules and
/// with a start in each lane. Threads share it.
/// </summary>
internal sealed class LaneSolverProgram
{
    // A relative step this small leaves an error of its square, which is rounding.
    private const double Converged = 1e-9;

    // Rates that balance to this share may be on a continuum, where the steps never shrink.
    private const double Balance = 1e-13;

    // A step must solve its own linear equations to this share of their terms.
    private const double MaxResidual = 1e-4;

    // An elimination that fails is to blame if it does so in the first steps, or where the rates balance to this share.
    // Anywhere else the start has only strayed to a place where the matrix is singular.
    private const int FirstSteps = 2;
    private const double NearlyBalanced = 1e-4;

    private readonly SteadyStateSystem system;
    private readonly bool[] isInfected;
    private readonly int[] states;
    private readonly Expr[] rateSizes;

    /// <param name="system">The equations, which must be small.</param>
    /// <param name="isInfected">Which of their states are infected.</param>
    /// <param name="width">The lanes of a vector.</param>
    /// <param name="vectors">Two fill the waits of the elimination, in which each pivot needs the one before.</param>
    public LaneSolverProgram(SteadyStateSystem system, bool[] isInfected, int width, int vectors)
    {
        this.system = system;
        this.isInfected = isInfected;
        states = [.. Enumerable.Range(0, system.Count)];
        rateSizes = system.RateSizes();

        var builder = new KernelBuilder(width, vectors);
        Inputs = builder.Varying(system.InputSymbols);
        Origin = builder.Varying(system.OriginSymbols);
        Point = builder.Varying(system.Coordinates);
        IsDeflated = builder.NewVariables(system.Count);
        Overshoots = builder.NewVariables(system.Count);
        Peaks = builder.NewVariables(system.Count);
        InverseStep = builder.NewVariable();
        Steps = builder.NewVariable();
        End = builder.NewVariable();
        Newton = CompileNewton(builder);
        Transient = CompileTransient(builder);
        Kernels = builder.Build();
    }

    public KernelProgram Kernels { get; }

    public Slots Inputs { get; }

    public Slots Origin { get; }

    public Slots Point { get; }

    public SlotVariable[] IsDeflated { get; }

    /// <summary>How many of Newton's steps in a row have aimed below zero, for each state.</summary>
    public SlotVariable[] Overshoots { get; }

    /// <summary>The greatest value of each state so far along a solution.</summary>
    public SlotVariable[] Peaks { get; }

    /// <summary>1 over the next step in time, or 0 before the first.</summary>
    public SlotVariable InverseStep { get; }

    /// <summary>The steps taken. It is NaN in an idle lane, which then raises no flag.</summary>
    public SlotVariable Steps { get; }

    /// <summary>The <see cref="LaneEnd"/> of a lane that has raised its flag.</summary>
    public SlotVariable End { get; }

    public Kernel Newton { get; }

    public Kernel Transient { get; }

    private Expr[] State => system.Coordinates[..system.Count];

    private static Expr All(IEnumerable<Expr> conditions) => conditions.Aggregate(Expr.One, (all, next) => all & next);

    private static Expr Greatest(IEnumerable<Expr> values) => values.Aggregate(Expr.Max);

    private Kernel CompileNewton(KernelBuilder builder)
    {
        var x = State;
        var matrix = Matrix(i => Expr.If((IsDeflated[i].Value > 0.5) & (x[i] > 0), system.Equations[i] / x[i], 0));
        var right = RightSide();
        var step = new SymbolicLu(matrix, last: isInfected).Solve(right);
        var isSound = All(states.Select(i => IsSolved(i, matrix[i], step, right[i])));
        var isSteady = IsSteady(system.Equations, rateSizes, Balance) & (Steps.Value > 0);

        var next = new Expr[x.Length];
        var overshoots = new Expr[x.Length];
        foreach (var i in states)
        {
            var aim = x[i] + step[i];
            var isZero = Expr.Abs(aim) <= (PositiveNewton.Cancelled * x[i]) + PositiveNewton.Negligible;
            var isBelow = (aim < 0) & !isZero;
            overshoots[i] = Expr.If(isBelow, Overshoots[i].Value + 1, 0);
            next[i] = Expr.If(isBelow, x[i] * Retreat(Overshoots[i]), Expr.If(isZero, 0, aim));
        }

        var isCornered = Greatest(overshoots) > PositiveNewton.Retreats.Length;
        var hasStopped = All(states.Select(i => Expr.Abs(step[i]) <= Converged * x[i]));
        var moves = isSound & (hasStopped | !isSteady);
        var isStuck = !moves & ((Steps.Value < FirstSteps) | IsSteady(system.Equations, rateSizes, NearlyBalanced));
        var isOver = !moves | hasStopped | isCornered | (Steps.Value >= PositiveNewton.MaxSteps);
        return builder.Add(
            [
                .. Point.Assign(states.Select(i => Expr.If(moves, next[i], x[i]))),
                .. Overshoots.Zip(overshoots, (slot, count) => slot.Assign(count)),
                Steps.Assign(Steps.Value + 1),
                End.Assign(Ending(moves & hasStopped, isStuck)),
            ],
            isOver & (Steps.Value >= 0));
    }

    private static Expr Retreat(Expr overshoots)
    {
        var retreats = PositiveNewton.Retreats;
        var share = Expr.Constant(retreats[^1]);
        for (var k = retreats.Length - 2; k >= 0; k--)
        {
            if (retreats[k] != retreats[k + 1])
            {
                share = Expr.If(overshoots <= k, retreats[k], share);
            }
        }

        return share;
    }

    private Kernel CompileTransient(KernelBuilder builder)
    {
        var x = State;
        var fastest = Greatest(states.Select(i => Expr.Abs(system.Derivatives[i][i])).Append(PseudoTransient.MinRate));
        var inverseStep = Expr.If(InverseStep.Value > 0, InverseStep, PseudoTransient.MaxFactor * fastest);
        var lu = new SymbolicLu(Matrix(_ => inverseStep), last: isInfected);
        var step = lu.Solve(RightSide());
        Expr Vanishes(int i) => Expr.Abs(x[i] + step[i]) < Expr.Min(PseudoTransient.Vanished * Peaks[i].Value, x[i]);
        Expr[] next = [.. states.Select(i => Expr.If(Vanishes(i), 0, x[i] + step[i]))];

        // A step longer than the time of growth gives a negative determinant. States that stay empty play no part.
        var determinant = states.Aggregate(
            Expr.One, (sign, i) => Expr.If((lu.Pivot(i) < 0) & (x[i] + Expr.Abs(step[i]) > 0), -sign, sign));
        var isValid = (determinant > 0) & All(next.Select(value => value >= 0));

        var moved = x.Zip(next).ToDictionary();
        var rates = ExprGraph.Substitute(system.Equations, moved);
        var defect = lu.Solve(states.Select(i => system.Owned[i] < 0 ? system.Equations[i] - rates[i] : 0));
        var error = Error(defect, next);
        var isAccepted = isValid & (error <= 1);
        var factor = Expr.If(
            isValid & Expr.IsFinite(error),
            Expr.Min(
                Expr.Max(PseudoTransient.Safety * Expr.Sqrt(error), 1 / PseudoTransient.MaxFactor),
                PseudoTransient.MaxFactor),
            PseudoTransient.FailureFactor);

        var isSound = Expr.IsFinite(Expr.Sum(step));
        var isSteady = IsSteady(rates, ExprGraph.Substitute(rateSizes, moved), PseudoTransient.NearlySteady);
        var hasArrived = isAccepted & isSteady;
        var isOver = hasArrived | !isSound | (Steps.Value >= LaneSolver.MaxTransientSteps);
        return builder.Add(
            [
                .. Point.Assign(states.Select(i => Expr.If(isAccepted, next[i], x[i]))),
                .. Peaks.Select((peak, i) => peak.AssignIf(isAccepted, Expr.Max(peak, next[i]))),
                InverseStep.Assign(inverseStep * factor),
                Steps.Assign(Steps.Value + 1),
                End.Assign(Ending(hasArrived, !isSound)),
            ],
            isOver & (Steps.Value >= 0));
    }

    // The error of an implicit Euler step over its tolerance. The sum passes on a NaN, which a maximum may drop.
    private Expr Error(Expr[] defect, Expr[] next)
    {
        Expr[] sizes = [.. states.Select(i => Expr.Max(Peaks[i], next[i]))];
        var floor = Expr.Max(PseudoTransient.ErrorFloor * Greatest(sizes), Switches.Trace);
        var errors = states.Select(i => Expr.Abs(defect[i])
            / (Expr.Max(sizes[i], floor) * Expr.If(Peaks[i].Value > 0, 1, PseudoTransient.FillingAllowance)));
        return Expr.If(
            Expr.IsFinite(Expr.Sum(defect)), Greatest(errors) * (0.5 / PseudoTransient.Tolerance), double.NaN);
    }

    private static Expr Ending(Expr hasArrived, Expr isStuck) =>
        Expr.If(hasArrived, (int)LaneEnd.Arrived, Expr.If(isStuck, (int)LaneEnd.Stuck, (int)LaneEnd.Fruitless));

    // D − J, with the row of each law's owner replaced by that law, as in a NewtonStep. The infected are eliminated
    // last, because their own entries on the diagonal vanish at an endemic equilibrium.
    private Expr[][] Matrix(Func<int, Expr> diagonal) => [.. states.Select(i => system.Owned[i] < 0
        ? [.. states.Select(j => (i == j ? diagonal(i) : 0) - system.Derivatives[i][j])]
        : system.Derivatives[system.RowOf(i)][..states.Length])];

    private Expr[] RightSide() => [.. system.Equations.Select((value, i) => system.Owned[i] < 0 ? value : -value)];

    private Expr IsSolved(int state, Expr[] row, Expr[] step, Expr right)
    {
        Expr[] terms = [.. row.Zip(step, (entry, change) => entry * change)];
        var own = system.Owned[state] < 0 ? rateSizes[state] : State[state];
        var allowed = (MaxResidual * Expr.Sum(terms.Select(Expr.Abs))) + (Balance * own);
        return (Expr.Abs(Expr.Sum(terms) - right) <= allowed) & (allowed < double.PositiveInfinity);
    }

    // The rate of a law's owner follows from the others.
    private Expr IsSteady(Expr[] rates, Expr[] sizes, double share) =>
        All(system.FreeStates().Select(i => Expr.Abs(rates[i]) <= share * sizes[i]));
}
