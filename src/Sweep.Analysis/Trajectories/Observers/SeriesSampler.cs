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
            for (var formula = 0; formula < Values.Count; formula++)
            {
                jobs.Fail(firstColumn + (formula * timeCount) + index, lane, Failure.TimeOutsideRun);
            }
        }
    }

    protected override void Take(Frame frame, int lanes, ReadOnlySpan<double> indices, LaneJobs jobs)
    {
        var values = frame[Values];
        var results = jobs.Block.Results;
        var capacity = jobs.Block.Capacity;
        var formulaStride = timeCount * capacity;
        foreach (var lane in new LanesOf(lanes))
        {
            var at = ((firstColumn + (int)indices[lane]) * capacity) + jobs.Scenarios[lane];
            for (var from = lane; from < values.Length; from += indices.Length, at += formulaStride)
            {
                results[at] = values[from];
                if (!double.IsFinite(values[from]))
                {
                    jobs.Fail(at / capacity, lane, Failure.NotANumber);
                }
            }
        }
    }
}
