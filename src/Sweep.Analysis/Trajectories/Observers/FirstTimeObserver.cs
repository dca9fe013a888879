using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// When a condition first holds. It may hold for less than a step, so the tops of its margin are tried as well as the
/// steps' ends. Bisection then goes back to where it began to hold.
/// </summary>
internal sealed class FirstTimeObserver : Observer
{
    private const int Halvings = 40;

    private readonly LaneState lanes;
    private readonly Expr condition;
    private readonly Expr margin;
    private readonly int column;
    private readonly PeakLocator peak;
    private readonly SlotVariable found;
    private readonly Kernel begin;
    private readonly Kernel halve;

    public FirstTimeObserver(LaneState lanes, Expr condition, Expr margin, bool hasLongSteps, int column)
    {
        this.lanes = lanes;
        this.condition = condition;
        this.margin = margin;
        this.column = column;
        var builder = lanes.Builder;
        peak = new PeakLocator(lanes, margin, hasLongSteps);
        found = builder.NewVariable();
        var low = builder.NewVariable();
        var high = builder.NewVariable();
        var isSearching = builder.NewVariable();

        var top = (peak.Time.Value - lanes.PreviousTime) / lanes.LastStep;
        var holdsAtTop = (top > 0) & lanes.Within([condition], top)[0];
        var starts = lanes.IsChosen & (holdsAtTop | lanes.At([condition], lanes.Now)[0]);
        begin = builder.Add([low.Assign(0), high.Assign(Expr.If(holdsAtTop, top, 1)), isSearching.Assign(starts)], starts);

        var middle = 0.5 * (low.Value + high);
        var holds = lanes.Within([condition], middle)[0];
        var earliest = Expr.If(holds, middle, high);
        halve = builder.Add(
        [
            low.AssignIf(!holds, middle), high.Assign(earliest),
            found.AssignIf(isSearching.Value > 0, Expr.Min(lanes.PreviousTime + (earliest * lanes.LastStep), lanes.Time)),
        ]);
    }

    public override IEnumerable<Expr> Formulas => [condition, margin];

    private Expr IsPending => found.Value < 0;

    /// <summary>The condition with each equality made a crossing, since no step lands on one.</summary>
    public static Expr Reachable(Expr condition, ModelFamily family)
    {
        var start = family.Model.States.Select(state => state.Symbol).Zip(family.Initial).Append((Expr.Time, Expr.Zero)).ToDictionary();
        return ExprGraph.Rewrite([condition], (_, node) => node.Op == Op.Equal && ExprGraph.Variables(node).Any(start.ContainsKey)
            ? (node[0] - node[1]) * (node[0] - node[1]).Substitute(start) <= 0
            : node)[0];
    }

    /// <summary>A formula that rises through zero where the condition begins to hold.</summary>
    public static Expr Margin(Expr condition)
    {
        var margins = new Dictionary<Expr, Expr>();
        foreach (var node in ExprGraph.InOrder([condition]))
        {
            margins[node] = node.Op switch
            {
                Op.Less or Op.LessOrEqual => node[1] - node[0],
                Op.And => Expr.Min(margins[node[0]], margins[node[1]]),
                Op.Or => Expr.Max(margins[node[0]], margins[node[1]]),
                Op.Not => -margins[node[0]],
                _ => Expr.Abs(node) - double.Epsilon,
            };
        }

        return margins[condition];
    }

    public override IEnumerable<Store> Reset() => peak.Reset().Append(found.AssignIf(lanes.IsChosen, -1));

    public override IEnumerable<Store> AtBoundary() =>
        peak.AtBoundary().Append(found.AssignIf(lanes.IsChosen & IsPending & lanes.At([condition], lanes.Now)[0], lanes.Time));

    public override Expr Alert(Instant before, Instant after) => IsPending & (lanes.At([condition], after)[0] | peak.Alert(before, after));

    public override void Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        peak.Locate(frame, alerted);
        for (var left = begin.Run(frame) == 0 ? 0 : Halvings; left > 0; left--)
        {
            halve.Run(frame);
        }
    }

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        if (frame[found, lane] < 0)
        {
            jobs.SetMissing(column, lane);
        }
        else
        {
            jobs.Set(column, lane, frame[found, lane]);
        }
    }
}
