using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Bifurcations;

/// <summary>All that a study asks of a scenario's branches but Hopf points.</summary>
/// <param name="R0">At the present value.</param>
/// <param name="IsBackward">Null where there is no threshold.</param>
/// <param name="CriticalR0">The least R0 at an endemic equilibrium, or 1.</param>
/// <param name="NearestFold">NaN if there is none; null if there are branches that were not followed.</param>
internal readonly record struct BranchSummary(double R0, bool? IsBackward, double CriticalR0, double? NearestFold);

/// <summary>
/// Surveys several scenarios at once where R0 only rises or only falls with the input, so that it is least at a fold
/// or at a bound. The branch from the threshold is followed across lanes, and an independent search must find no other.
/// A scenario in which anything else happens gets no answer here.
/// </summary>
internal sealed class OrdinarySurveys(BranchSurveyor tools, LaneTracerProgram program)
{
    // The input is moved by this factor, so many times at most, to pass R0 = 1 and then to take R0 far above it.
    private const double Stride = 4;
    private const int MaxStrides = 14;
    private const int MaxStridesBelow = 4;

    // R0 is 1 to its last digit, which a smooth rise gives in a few trials.
    private const double AtOne = 4e-16;
    private const int MaxTrials = 20;

    // R0 at this share of a value shows which way it goes there.
    private const double JustBelow = 0.999;

    private readonly LaneTracer tracer = new(program);
    private readonly MovingInput input = tools.Program.Input;
    private readonly Scenario?[] scenarios = new Scenario?[program.Kernels.Lanes];

    public int Lanes => tracer.Lanes;

    /// <summary>Whether any scenario could be surveyed here.</summary>
    public static bool Suits(SurveyProgram program) => program.IsQuick && (program.IsProportional
        || (program.Input.Declared.Minimum >= 0
            && program.Input.Reproduction.ThresholdOf(program.Input.Index) is not null));

    /// <summary>Surveys a scenario in each lane but those whose inputs are null.</summary>
    public void Run(ReadOnlySpan<double[]?> inputs, CancellationToken cancellation)
    {
        var loaded = 0;
        for (var lane = 0; lane < Lanes; lane++)
        {
            scenarios[lane] = lane < inputs.Length && inputs[lane] is { } own ? Load(lane, own) : null;
            loaded |= scenarios[lane]?.Threshold is null ? 0 : 1 << lane;
        }

        tracer.Run(loaded);
        foreach (var lane in new LanesOf(loaded))
        {
            if (!tracer.Branches[lane].IsFollowed)
            {
                scenarios[lane] = null;
            }
        }

        if (Array.Exists(scenarios, scenario => scenario is { IsPlain: false }))
        {
            Probe(cancellation);
        }
    }

    public BranchSummary? SummaryOf(int lane)
    {
        if (scenarios[lane] is not { } scenario)
        {
            return null;
        }

        var branch = scenario.Threshold is null ? null : tracer.Branches[lane];
        bool? isBackward = branch is null ? null : branch.SetsOutDownward == scenario.IsR0Rising;
        if (scenario.HasOtherBranches)
        {
            return scenario.IsLeastKnown ? new BranchSummary(scenario.R0, isBackward, scenario.Least, null) : null;
        }

        if (branch is not null && !scenario.IsLeastKnown && !EndsAboveOne(scenario, branch))
        {
            return null;
        }

        var present = scenario.Inputs[input.Index];
        var critical = scenario.Least;
        var nearest = double.NaN;
        for (var k = 0; k < branch?.Folds.Count; k++)
        {
            var fold = branch.Folds[k];
            var atFold = input.At(scenario.Inputs, fold[^1]);
            if (!input.Declared.Allows(fold[^1])
                || tools.DiseaseFreeAt(atFold) is not { } diseaseFree
                || tools.Program.System.Check.Run(tools.CheckFrame, atFold, fold, diseaseFree) != Failure.None)
            {
                return null;
            }

            critical = Math.Min(critical, tools.Solver.R0);
            if (!(Math.Abs(fold[^1] - present) >= Math.Abs(nearest - present)))
            {
                nearest = fold[^1];
            }
        }

        return new BranchSummary(scenario.R0, isBackward, critical, nearest);
    }

    private static bool EndsAboveOne(Scenario scenario, OrdinaryBranch branch) =>
        branch.End[^1] > scenario.Threshold![^1] == scenario.IsR0Rising;

    private Scenario? Load(int lane, double[] inputs)
    {
        var solver = tools.Solver;
        var present = inputs[input.Index];
        inputs.CopyTo(solver.Inputs);
        var r0 = solver.R0At(input.Index, present);
        var threshold = tools.Program.IsProportional ? RisingThreshold(present, r0) : double.NaN;
        var range = IsAllowed(threshold) ? RangeToFollow(present, threshold, mustGetFar: true) : null;
        var isTransmission = range is not null;
        if (!isTransmission && input.Declared.Minimum >= 0)
        {
            threshold = solver.ThresholdByFormula(input.Index);
            range = IsAllowed(threshold) ? RangeToFollow(present, threshold, mustGetFar: false) : null;
        }

        if (threshold == ThresholdFormula.NoRoot)
        {
            var declared = new Bounds(input.Declared.Minimum, input.Declared.Maximum);
            var rise = r0 - solver.R0At(input.Index, JustBelow * present);
            return r0 > 1 || Math.Abs(rise) > ThresholdSearch.Rounding
                ? new Scenario(inputs, r0, null, declared, rise > 0) { IsLeastKnown = r0 > 1 }
                : null;
        }

        if (range is not { } bounds)
        {
            return null;
        }

        var isR0Rising = isTransmission || solver.R0At(input.Index, JustBelow * threshold) < 1;
        if (!isR0Rising)
        {
            bounds = bounds with { Lower = Math.Min(FarBelow(threshold), present) };
        }

        var atThreshold = input.At(inputs, threshold);
        if (tools.DiseaseFreeAt(atThreshold) is not { } point)
        {
            return null;
        }

        tracer.Load(lane, atThreshold, point, bounds, level: double.NaN);
        return new Scenario(inputs, r0, point, bounds, isR0Rising)
        {
            IsPlain = isTransmission && program.System.Structure.HasOneBranch,
        };
    }

    private bool IsAllowed(double threshold) => threshold > 0 && input.Declared.Allows(threshold);

    // Up to where R0 is far above 1, as a transmission rate must get, whatever its range. Another input goes no further
    // than its bound, and otherwise very far.
    private Bounds? RangeToFollow(double present, double threshold, bool mustGetFar)
    {
        var far = BranchSurvey.FarMultiple * threshold;
        var bound = mustGetFar ? double.PositiveInfinity : input.Declared.Maximum;
        bool IsFarEnough() => far >= bound || tools.Solver.R0At(input.Index, far) > ContinuationSettings.FarR0;
        for (var stride = 0; !IsFarEnough(); stride++, far *= Stride)
        {
            if (stride == MaxStrides && double.IsInfinity(bound))
            {
                return mustGetFar ? null : new Bounds(input.Declared.Minimum, Math.Max(far, present));
            }
        }

        return new Bounds(mustGetFar ? 0 : input.Declared.Minimum, Math.Max(Math.Min(far, bound), present));
    }

    // Where a falling R0 is far above 1, or else the lower bound. A model is often singular there, with no recovery.
    private double FarBelow(double threshold)
    {
        var far = threshold / BranchSurvey.FarMultiple;
        for (var stride = 0; stride < MaxStridesBelow && far > input.Declared.Minimum; stride++, far /= Stride)
        {
            if (tools.Solver.R0At(input.Index, far) > ContinuationSettings.FarR0)
            {
                return far;
            }
        }

        return input.Declared.Minimum;
    }

    // Counts the equilibria at some values of the input. If the branch has as many at each, there is no other.
    private void Probe(CancellationToken cancellation)
    {
        var probes = new List<(int Lane, double[] Inputs)>();
        for (var lane = 0; lane < Lanes; lane++)
        {
            if (scenarios[lane] is { IsPlain: false } scenario)
            {
                foreach (var value in ValuesToProbe(scenario))
                {
                    probes.Add((lane, input.At(scenario.Inputs, value)));
                }
            }
        }

        var sets = tools.Search.Run([.. probes.Select(probe => probe.Inputs)], SearchEffort.Study, cancellation);
        foreach (var ((lane, inputs), found) in probes.Zip(sets))
        {
            if (found is not { Failure: Failure.None, HasLostBranch: false, UninfectedTotals: 0, R0: >= 0 })
            {
                scenarios[lane] = null;
            }

            if (scenarios[lane] is { } scenario)
            {
                var value = inputs[input.Index];
                var count = found.EndemicCount();
                scenario.HasOtherBranches |= count != Crossings(scenario, tracer.Branches[lane], value);
                if (count > 0 && value == (scenario.IsR0Rising ? input.Declared.Minimum : input.Declared.Maximum))
                {
                    scenario.Least = Math.Min(1, found.R0);
                    scenario.IsLeastKnown = true;
                }
            }
        }
    }

    private IEnumerable<double> ValuesToProbe(Scenario scenario)
    {
        var present = scenario.Inputs[input.Index];
        IEnumerable<double> values = tools.ProbeValues(present, scenario.Threshold?[^1] ?? double.NaN);
        if (scenario is { Threshold: null, IsLeastKnown: false })
        {
            values = values.Concat(BranchSurveyor.Ladder(present));
        }

        // Any branch that comes from the part of the range which is left out must pass here to reach R0 = 1.
        if (scenario is { IsR0Rising: false, Threshold: { } threshold }
            && scenario.Range.Lower > input.Declared.Minimum)
        {
            values = values.Append(threshold[^1] / 2);
        }

        return values.Where(value => scenario.Range.Contains(value) && tools.CanProbe(scenario.Inputs, value));
    }

    // The input moves one way between the branch's end, each of its folds and its threshold.
    private static int Crossings(Scenario scenario, OrdinaryBranch branch, double value)
    {
        if (scenario.Threshold is not { } threshold)
        {
            return 0;
        }

        var count = 0;
        var isAbove = branch.End[^1] > value;
        foreach (var turn in branch.Folds.Append(threshold))
        {
            if (turn[^1] > value != isAbove)
            {
                count++;
                isAbove = !isAbove;
            }
        }

        return count;
    }

    // Where a rising R0 is 1, from its value at one place; NaN if a few strides do not pass it.
    private double RisingThreshold(double from, double r0)
    {
        var to = from;
        var atTo = r0;
        for (var stride = 0; stride < MaxStrides && (r0 - 1) * (atTo - 1) > 0; stride++)
        {
            from = to;
            r0 = atTo;
            to *= r0 < 1 ? Stride : 1 / Stride;
            atTo = tools.Solver.R0At(input.Index, to);
        }

        var bracket = new RootBracket(from, r0 - 1, to, atTo - 1);
        for (var trial = 0; trial < MaxTrials && (r0 - 1) * (atTo - 1) <= 0; trial++)
        {
            var value = bracket.Next;
            var gap = tools.Solver.R0At(input.Index, value) - 1;
            if (Math.Abs(gap) <= AtOne || bracket.Width <= AtOne * value)
            {
                return value;
            }

            bracket.Narrow(gap);
        }

        return double.NaN;
    }

    /// <param name="Inputs">The family's varied inputs.</param>
    /// <param name="R0">At the present value.</param>
    /// <param name="Threshold">The disease-free point at which R0 = 1; null if there is none.</param>
    /// <param name="Range">The values of the input that are looked at.</param>
    /// <param name="IsR0Rising">Whether R0 rises with the input.</param>
    private sealed record Scenario(double[] Inputs, double R0, double[]? Threshold, Bounds Range, bool IsR0Rising)
    {
        /// <summary>
        /// Whether it is a transmission rate on a model's only branch, which needs no search for others.
        /// </summary>
        public bool IsPlain { get; init; }

        public bool HasOtherBranches { get; set; }

        /// <summary>
        /// Whether R0c is <see cref="Least"/> whatever the branches do, because R0 is never below 1, or because there
        /// is an endemic equilibrium at the bound where R0 is least.
        /// </summary>
        public bool IsLeastKnown { get; set; }

        public double Least { get; set; } = 1;
    }
}
