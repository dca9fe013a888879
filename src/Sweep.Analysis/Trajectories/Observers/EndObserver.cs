using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>A formula's value at the end of the run.</summary>
internal sealed class EndObserver(LaneState lanes, Expr formula, int column) : Observer
{
    private readonly SlotVariable value = lanes.Builder.NewVariable();

    public override IEnumerable<Store> AtBoundary() => [value.Assign(lanes.At([formula], lanes.Now)[0])];

    public override void Report(Frame frame, int lane, LaneJobs jobs) => jobs.Set(column, lane, frame[value, lane]);
}
