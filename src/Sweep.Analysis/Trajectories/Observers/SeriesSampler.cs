using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Writes each formula at each time to a column of its own: all times of the first formula, then of the next.
/// </summary>
internal sealed class SeriesSampler(LaneState lanes, Expr[] formulas, SampleTimes times, int firstColumn)
    : Sampler(lanes, formulas, times)
{
    private readonly int timeCount = times.Listed.Length;

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        for (var index = (int)frame[Taken, lane]; index < timeCount; index++)
        {
            for (var formula = 0; formula < Values.Count / Batch; formula++)
            {
                jobs.Fail(firstColumn + (formula * timeCount) + index, lane, Failure.TimeOutsideRun);
            }
        }
    }

    protected override void Take(Frame frame, int lane, int first, int count, LaneJobs jobs)
    {
        var values = frame[Values];
        var results = jobs.Block.Results;
        var capacity = jobs.Block.Capacity;
        var width = frame.Lanes;
        var start = ((firstColumn + first) * capacity) + jobs.Scenarios[lane];
        for (var batch = lane; batch < values.Length; batch += Batch * width, start += timeCount * capacity)
        {
            for (int k = 0, from = batch, at = start; k < count; k++, from += width, at += capacity)
            {
                var value = values[from];
                results[at] = value;
                if (!double.IsFinite(value))
                {
                    jobs.Fail(at / capacity, lane, Failure.NotANumber);
                }
            }
        }
    }
}
