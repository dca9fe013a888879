using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>When a condition first holds.</summary>
internal sealed class FirstTimeObserver : Observer
{
    private const double NotYet = -1;

    private readonly LaneState lanes;
    private readonly Expr condition;
    private readonly int column;
    private readonly SlotVariable found;
    private readonly (ConditionLocator Locator, Kernel Record)? search;

    public FirstTimeObserver(LaneState lanes, Expr condition, int column)
    {
        this.lanes = lanes;
        this.condition = condition;
        this.column = column;
        found = lanes.Builder.NewVariable();
        if (lanes.Dynamics.Varies(condition))
        {
            var locator = new ConditionLocator(lanes, _ => condition);
            search = (locator, lanes.Builder.Add([found.AssignIf(lanes.IsChosen, locator.Time)]));
        }
    }

    public override IEnumerable<Expr> Formulas => search is null ? [] : [condition];

    private Expr IsPending => found.Value < 0;

    public override IEnumerable<Store> Reset() => [found.AssignIf(lanes.IsChosen, NotYet)];

    public override IEnumerable<Store> AtBoundary() =>
        [found.AssignIf(lanes.IsChosen & IsPending & lanes.At([condition], lanes.Now)[0], lanes.Time)];

    public override Expr Alert(Instant before, Instant after) =>
        IsPending & (search?.Locator.MayHold(before, after) ?? 0);

    public override int Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        if (search is var (locator, record))
        {
            lanes.Choose(frame, locator.Locate(frame, alerted));
            record.Run(frame);
        }

        return 0;
    }

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        if (frame[found, lane] == NotYet)
        {
            jobs.SetMissing(column, lane);
        }
        else
        {
            jobs.Set(column, lane, frame[found, lane]);
        }
    }
}
