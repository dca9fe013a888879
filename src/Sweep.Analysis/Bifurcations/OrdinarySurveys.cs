using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Bifurcations;

/// <summary>All that a study asks of a scenario's branches but Hopf points. A fold that there is not is NaN.</summary>
internal readonly record struct BranchSummary(double R0, bool IsBackward, double CriticalR0, double NearestFold);

/// <summary>
/// Surveys several scenarios at once where the input acts as a transmission rate does, on a model's only branch. R0
/// then rises with the input, so it is least at a fold. A scenario in which anything else happens gets no answer here.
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
    private readonly (double[] Inputs, double[] Threshold, double R0)[] scenarios =
        new (double[], double[], double)[program.Kernels.Lanes];
    private int loaded;

    public int Lanes => tracer.Lanes;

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

        var atThreshold = input.At(inputs, threshold);
        if (tools.DiseaseFreeAt(atThreshold) is { } point)
        {
            tracer.Load(lane, atThreshold, point, far, level: double.NaN);
            scenarios[lane] = (inputs, point, r0);
            loaded |= 1 << lane;
        }
    }

    public void Run()
    {
        tracer.Run(loaded);
        loaded = 0;
    }

    public BranchSummary? SummaryOf(int lane)
    {
        var branch = tracer.Branches[lane];
        var (inputs, threshold, r0) = scenarios[lane];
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
