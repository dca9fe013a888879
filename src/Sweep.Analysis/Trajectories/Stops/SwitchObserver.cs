using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stops;

/// <summary>Ends a step where it first passes a switch.</summary>
internal sealed class SwitchObserver : Observer
{
    private readonly LaneState lanes;
    private readonly ConditionLocator locator;
    private readonly Kernel cut;

    public SwitchObserver(LaneState lanes, SwitchSides sides)
    {
        this.lanes = lanes;
        locator = new ConditionLocator(lanes, sides.AnyIsWrong);
        cut = lanes.Builder.Add(lanes.CutStep(locator.Fraction, locator.Time));
    }

    // The trajectory goes on from within the step, so every component needs dense output.
    public override IEnumerable<Expr> Formulas => lanes.Dynamics.Symbols.Append(Expr.Time);

    public override Expr Alert(Instant before, Instant after) => locator.MayHold(before, after);

    public override int Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        var found = locator.Locate(frame, alerted);
        if (found != 0)
        {
            lanes.Choose(frame, found);
            cut.Run(frame);
        }

        return found;
    }
}
