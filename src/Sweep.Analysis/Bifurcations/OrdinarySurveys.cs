using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Bifurcations;

/// <summary>All that a study asks of a scenario's branches but Hopf points. A fold that there is not is NaN.</summary>
internal readonly record struct BranchSummary(double R0, bool IsBackward, double CriticalR0, double NearestFold);

/// <summary>
/// Surveys several scenarios at once where the input acts as a transmission rate does, and the branch from the
/// threshold is the only one. R0 then rises with the input, so it is least at a fold. A scenario in which anything else
/// happens gets no answer here.
/// </summary>
internal sealed class OrdinarySurveys(BranchSurveyor tools, LaneTracerProgram program)
{
    // The input is raised by this factor, so many times at most, until R0 is far above 1.
    private const double Stride = 4;
    private const int MaxStrides = 12;

    // R0 is 1 to its last digit, which a smooth rise gives in a few trials.
    private const double AtOne = 4e-16;
    private const int MaxTrials = 20;

    private readonly LaneTracer tracer = new(program);
    private readonly MovingInput input = tools.Program.Input;
    private readonly (double[] Inputs, double[] Threshold, double R0, double Far)[] scenarios =
        new (double[], double[], double, double)[program.Kernels.Lanes];
    private int loaded;

    public int Lanes => tracer.Lanes;

    private bool NeedsProbes => !program.System.Structure.HasOneBranch;

    /// <summary>Puts a scenario in a lane, if it has a threshold from which R0 rises far above 1.</summary>
    public void Load(int lane, double[] inputs)
    {
        var solver = tools.Solver;
        inputs.CopyTo(solver.Inputs);
        var r0 = solver.R0At(input.Index, inputs[input.Index]);
        var threshold = Threshold(inputs[input.Index], r0);
        if (!(threshold > 0 && input.Declared.Allows(threshold)))
        {
            return;
        }

        var far = BranchSurvey.FarMultiple * threshold;
        for (var stride = 0; !(solver.R0At(input.Index, far) > ContinuationSettings.FarR0); stride++, far *= Stride)
        {
            if (stride == MaxStrides)
            {
                return;
            }
        }

        if (NeedsProbes)
        {
            far = Math.Max(far, inputs[input.Index]);
        }

        var atThreshold = input.At(inputs, threshold);
        if (tools.DiseaseFreeAt(atThreshold) is { } point)
        {
            tracer.Load(lane, atThreshold, point, far, level: double.NaN);
            scenarios[lane] = (inputs, point, r0, far);
            loaded |= 1 << lane;
        }
    }

    public void Run(CancellationToken cancellation)
    {
        tracer.Run(loaded);
        loaded = 0;
        if (NeedsProbes)
        {
            Probe(cancellation);
        }
    }

    public BranchSummary? SummaryOf(int lane)
    {
        var branch = tracer.Branches[lane];
        var (inputs, threshold, r0, _) = scenarios[lane];
        var critical = 1.0;
        var nearest = double.NaN;
        for (var k = 0; branch.IsFollowed && k < branch.Folds.Count; k++)
        {
            var fold = branch.Folds[k];
            var atFold = input.At(inputs, fold[^1]);
            var isChecked = tools.Program.System.Check.Run(tools.CheckFrame, atFold, fold, threshold) == Failure.None;
            if (!isChecked || !input.Declared.Allows(fold[^1]) || tools.DiseaseFreeAt(atFold) is null)
            {
                return null;
            }

            critical = Math.Min(critical, tools.Solver.R0);
            if (!(Math.Abs(fold[^1] - inputs[input.Index]) >= Math.Abs(nearest - inputs[input.Index])))
            {
                nearest = fold[^1];
            }
        }

        return branch.IsFollowed ? new BranchSummary(r0, branch.SetsOutDownward, critical, nearest) : null;
    }

    // An independent search must find as many equilibria at each value as the branch has there, and so no others.
    private void Probe(CancellationToken cancellation)
    {
        var probes = new List<(int Lane, double[] Inputs)>();
        for (var lane = 0; lane < Lanes; lane++)
        {
            var (inputs, threshold, _, far) = scenarios[lane];
            var values = tracer.Branches[lane].IsFollowed ? tools.ProbeValues(inputs[input.Index], threshold[^1]) : [];
            foreach (var value in values)
            {
                if (value <= far && tools.CanProbe(inputs, value))
                {
                    probes.Add((lane, input.At(inputs, value)));
                }
            }
        }

        var sets = tools.Search.Run([.. probes.Select(probe => probe.Inputs)], SearchEffort.Study, cancellation);
        foreach (var ((lane, inputs), found) in probes.Zip(sets))
        {
            tracer.Branches[lane].IsFollowed &= found is { Failure: Failure.None, HasLostBranch: false }
                && found.EndemicCount() == Crossings(lane, inputs[input.Index]);
        }
    }

    // The input moves one way between the branch's far end, each of its folds and its threshold.
    private int Crossings(int lane, double value)
    {
        var count = 0;
        var isAbove = true;
        foreach (var turn in tracer.Branches[lane].Folds.Append(scenarios[lane].Threshold))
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
    private double Threshold(double from, double r0)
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
}
