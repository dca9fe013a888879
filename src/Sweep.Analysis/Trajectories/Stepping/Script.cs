using Sweep.Analysis.Kernels;
using Sweep.Models.Expressions;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Collects a piece of work that ends in one kernel, and may need other code to run before that.</summary>
internal sealed class Script(KernelBuilder builder)
{
    private readonly List<Action<Frame>> before = [];
    private readonly List<Expr> milestones = [];
    private readonly List<Store> kept = [];
    private readonly HashSet<Expr> ownCells = [];

    public Cell[] Cells(int count)
    {
        var cells = builder.Cells(count);
        ownCells.UnionWith(LaneState.Values(cells));
        return cells;
    }

    public void Then(Action<Frame> action) => before.Add(action);

    public void Then(IEnumerable<Store> stores)
    {
        var kernel = builder.Add(stores);
        before.Add(frame => kernel.Run(frame));
    }

    public Expr[] Milestone(Expr[] values)
    {
        milestones.AddRange(values);
        return values;
    }

    /// <summary>A formula by which later kernels can read this value.</summary>
    public Expr Keep(Expr value)
    {
        if (value.IsConstant || ownCells.Contains(value))
        {
            return value;
        }

        var cell = builder.Cell();
        kept.Add(cell.Assign(value));
        return cell;
    }

    public Routine Finish(IEnumerable<Store> stores, Expr? flag = null) =>
        new([.. before], builder.Add([.. stores, .. kept], flag, milestones));
}

/// <summary>A finished <see cref="Script"/>.</summary>
internal sealed class Routine(Action<Frame>[] before, Kernel last)
{
    public int Run(Frame frame)
    {
        foreach (var action in before)
        {
            action(frame);
        }

        return last.Run(frame);
    }

    public int RunUntilFlagged(Frame frame)
    {
        var flagged = before.Length == 0 ? last.RunUntilFlagged(frame) : 0;
        while (flagged == 0)
        {
            flagged = Run(frame);
        }

        return flagged;
    }
}
