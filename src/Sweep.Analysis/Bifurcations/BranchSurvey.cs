using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The endemic branches of a scenario. If one was lost, the network holds what was followed.</summary>
internal sealed record TracedBranches(BranchNetwork Network, Failure Failure)
{
    /// <summary>What the search found at each value of the input where it looked for more branches.</summary>
    public IReadOnlyList<(double Value, EquilibriumSet Found)> Probes { get; init; } = [];

    /// <summary>Whether R0 only rises with the input, so that its least value is at a fold or an end.</summary>
    public bool IsR0Rising { get; init; }
}

/// <summary>
/// One scenario's threshold, and its endemic branches over an input's whole range. Branches start from every threshold,
/// and from the equilibria that an independent search finds at some values of the input.
/// </summary>
internal sealed class BranchSurvey
{
    /// <summary>A branch is followed to this multiple of its threshold at least, and until R0 is far above 1.</summary>
    public const double FarMultiple = 30;

    // An R0 this near 1 is on neither side of it.
    private const double R0Rounding = 1e-10;

    // Two thresholds that differ by this share are one, found twice.
    private const double SameThreshold = 1e-9;

    // R0 jumps at a bound if it differs by this share from its value a nudge within.
    private const double Nudge = 1e-11;
    private const double Jump = 1e-3;

    // How nearly the rates must balance on a branch: a few times the error of a point, by a careful and a quick trace.
    private const double Tolerance = 1e-6;
    private const double QuickTolerance = 1e-4;

    private readonly BranchSurveyor tools;
    private readonly double[] inputs;
    private readonly CancellationToken cancellation;
    private readonly List<Invasion> invasions = [];

    /// <summary>Finds R0, the threshold and its coefficients.</summary>
    public BranchSurvey(BranchSurveyor tools, double[] inputs, CancellationToken cancellation)
    {
        this.tools = tools;
        this.inputs = inputs;
        this.cancellation = cancellation;
        var solver = tools.Solver;
        tools.Equations.Cancellation = cancellation;
        inputs.CopyTo(solver.Inputs);
        R0Failure = solver.Solve();
        R0 = solver.R0;
        Failure = solver.Threshold(Input.Index, Range.Lower, Range.Upper, out var threshold);
        Threshold = threshold;
        if (HasThreshold)
        {
            (invasions, Coefficients) = tools.AtThreshold(Input.At(inputs, threshold));
        }
        else
        {
            tools.Load(inputs);
        }

        inputs.CopyTo(solver.Inputs);
    }

    public MovingInput Input => tools.Program.Input;

    public EquilibriumSystem System => tools.Program.System;

    public double Present => inputs[Input.Index];

    /// <summary>R0 at the present value.</summary>
    public double R0 { get; }

    public Failure R0Failure { get; }

    /// <summary>Why no branch can be traced: R0 is undefined, and no value of the input makes it 1.</summary>
    public Failure Failure { get; }

    /// <summary>The threshold nearest the present value; NaN if there is none.</summary>
    public double Threshold { get; }

    public bool HasThreshold => !double.IsNaN(Threshold);

    public ThresholdCoefficients Coefficients { get; } = ThresholdCoefficients.None;

    /// <summary>Every value at which R0 = 1, with the nearest first.</summary>
    public double[] Thresholds => field ??= HasThreshold ? [Threshold, .. OtherThresholds()] : [];

    public double ParameterScale => Present != 0 ? Math.Abs(Present) : 1;

    // A study's input that acts as a transmission rate does, on a model's only branch, needs no search for others.
    private bool IsPlain =>
        tools.Program is { IsQuick: true, IsProportional: true }
            && System.Structure.HasOneBranch
            && invasions is [{ IsSimple: true }];

    private Bounds Range => new(Input.Declared.Minimum, Input.Declared.Maximum);

    /// <summary>Traces the branches.</summary>
    /// <param name="stations">Values of the input that branches must reach, and at which to search for more.</param>
    /// <param name="effort">How hard to search.</param>
    public TracedBranches Trace(double[] stations, SearchEffort effort)
    {
        var reach = HasThreshold ? FarMultiple * Math.Abs(Threshold) : 0;
        if (IsPlain)
        {
            // A branch that gets far out has been everywhere. One that stops at a bound may come back into the range.
            var plain = Trace(reach, [], []);
            if (plain.Failure != Failure.None
                || (plain.Network.Branches is [var only] && plain.Network.Space.IsFar(only.Points[^1].Parameter)))
            {
                return plain with { IsR0Rising = true };
            }
        }

        reach = stations.Append(Present).Concat(Thresholds.Select(value => FarMultiple * value)).Max(Math.Abs);
        var probes = Probe([.. tools.ProbeValues(Present, Threshold), .. stations], reach, effort);
        if (!HasThreshold && !probes.Exists(HasEndemic))
        {
            var values = BranchSurveyor.Ladder(ParameterScale).Except(probes.Select(done => done.Value));
            var rungs = Probe(values, reach, effort);
            probes.AddRange(rungs.FindIndex(HasEndemic) is var first and >= 0 ? rungs[..(first + 1)] : rungs);
        }

        var others = Thresholds.Skip(1)
            .Select(DiseaseFreeAt).OfType<double[]>()
            .SelectMany(point => Strains.AtThreshold(System, tools.Equations, point));
        return Trace(reach, [.. others], [.. probes]);
    }

    /// <summary>
    /// The way in which the branch leaves the threshold. With a = 0 the higher terms decide, and the branch shows how.
    /// </summary>
    public BifurcationDirection? Direction(BranchNetwork? network)
    {
        var backwardness = Coefficients.SignOfA;
        if (backwardness == 0
            && invasions.Count > 0
            && network?.Branches is [var first, ..]
            && first.Points[0].Coordinates == invasions[0].Point)
        {
            var shortfalls = first.Points.Select(point => 1 - R0At(point.Parameter));
            backwardness = Math.Sign(shortfalls.FirstOrDefault(shortfall => Math.Abs(shortfall) > R0Rounding));
        }

        return backwardness == 0 ? null
            : backwardness > 0 ? BifurcationDirection.Backward
            : BifurcationDirection.Forward;
    }

    /// <summary>
    /// R0 at a value of the input, or at the nearest in its range; NaN where it is undefined. Where R0 jumps at a
    /// bound, as when no births or deaths leave the initial population in place, a branch has the value from within.
    /// </summary>
    public double R0At(double value)
    {
        var (lower, upper) = Range;
        var r0 = tools.Solver.R0At(Input.Index, Math.Clamp(value, lower, upper));
        if (value > lower && value < upper)
        {
            return r0;
        }

        var within = tools.Solver.R0At(
            Input.Index, value <= lower ? lower + (Nudge * ParameterScale) : upper - (Nudge * ParameterScale));
        return Math.Abs(r0 - within) > Jump * Math.Max(r0, 1) ? within : r0;
    }

    /// <summary>Checks a point of a branch before it is reported.</summary>
    public Failure Check(double[] point)
    {
        // Where R0 is undefined nothing says what the totals should be, so they are not checked.
        var reference = System.Laws.Length > 0 && !JumpsAt(point[^1]) ? DiseaseFreeAt(point[^1]) ?? point : point;
        var tolerance = tools.Program.IsQuick ? QuickTolerance : Tolerance;
        return System.Check.Run(tools.CheckFrame, Input.At(inputs, point[^1]), point, reference, tolerance);
    }

    public bool JumpsAt(double value) => R0At(value) != tools.Solver.R0At(Input.Index, value);

    /// <summary>The disease-free point at a value of the input; null where R0 is undefined.</summary>
    public double[]? DiseaseFreeAt(double value) =>
        tools.Solver.SolveAt(Input.Index, value) == Failure.None
            ? System.PointOf(tools.Solver.DiseaseFreeState, value)
            : null;

    private List<(double Value, EquilibriumSet Found)> Probe(
        IEnumerable<double> candidates, double reach, SearchEffort effort)
    {
        if (Failure != Failure.None)
        {
            return [];
        }

        double[] values = [.. candidates.Distinct().Where(at => tools.CanProbe(inputs, at) && !IsFar(at, reach))];
        var scenarios = Array.ConvertAll(values, value => Input.At(inputs, value));
        return [.. values.Zip(tools.Search.Run(scenarios, effort, cancellation))];
    }

    private bool HasEndemic((double Value, EquilibriumSet Found) probe) =>
        probe.Found.Isolated.Exists(point => System.Prevalence(point) > 0);

    private TracedBranches Trace(double reach, Invasion[] others, (double Value, EquilibriumSet Found)[] probes)
    {
        var space = new BranchSpace(System, tools.Equations, Range, ParameterScale, value => IsFar(value, reach));
        var network = ContinuationSettings.Attempt(tools.Program.IsQuick, settings =>
        {
            var attempt = new BranchNetwork(space, settings);
            foreach (var invasion in invasions.Concat(others).Where(invasion => !invasion.HasContinuum))
            {
                var isKnown = invasion == invasions[0] && Coefficients.SignOfA != 0;
                attempt.Depart(invasion, heading: isKnown ? -Coefficients.SignOfA * Coefficients.B : 0);
            }

            foreach (var (value, found) in probes)
            {
                found.Isolated.FindAll(point => System.Prevalence(point) > 0 && !found.Sliding.ContainsKey(point))
                    .ForEach(point => attempt.PassThrough([.. point.AsSpan(..^1), value]));
            }

            return attempt;
        });

        var hasContinuum = invasions.Exists(invasion => invasion.HasContinuum)
            || probes.Any(probe => probe.Found is { UninfectedTotals: > 0, R0: > 0 });
        var failure = Failure != Failure.None ? Failure
            : network.LostAt is not null || probes.Any(probe => probe.Found.Sliding.Count > 0) ? Failure.BranchLost
            : network.Branches.Count == 0 && hasContinuum ? Failure.NoEndemicBranch
            : Failure.None;
        return new TracedBranches(network, failure) { Probes = probes };
    }

    private bool IsFar(double value, double reach) =>
        Math.Abs(value) > reach && R0At(value) > ContinuationSettings.FarR0;

    // Two searches find one root to rounding, but a root at zero has no size of its own to judge that by.
    private IEnumerable<double> OtherThresholds()
    {
        var size = Math.Max(Math.Abs(Threshold), Range.Lower < 0 ? ParameterScale : 0);
        var all = tools.Solver.Thresholds(Input.Index);
        return all.Where(other => Math.Abs(other - Threshold) > SameThreshold * size);
    }
}
