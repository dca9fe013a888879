using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>Writes each formula at each time to a column of its own: all times of the first formula, then of the next.</summary>
internal sealed class SeriesSampler(LaneState lanes, Expr[] formulas, Expr firstTime, double[] laterTimes, int firstColumn)
    : Sampler(lanes, formulas, firstTime, laterTimes)
{
    private readonly int timeCount = laterTimes.Length + 1;
    private readonly int formulaCount = formulas.Length;

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        for (var index = (int)frame[Taken, lane]; index < timeCount; index++)
        {
            for (var formula = 0; formula < formulaCount; formula++)
            {
                jobs.Fail(firstColumn + (formula * timeCount) + index, lane, Failure.TimeOutsideRun);
            }
        }
    }

    protected override void Take(Frame frame, int lane, int index, Slots values, LaneJobs jobs)
    {
        for (var formula = 0; formula < formulaCount; formula++)
        {
            jobs.Set(firstColumn + (formula * timeCount) + index, lane, frame[values[formula], lane]);
        }
    }
}
