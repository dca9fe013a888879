using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Collects a piece of work that ends in one kernel, and may need other code to run before that.</summary>
internal sealed class RoutineBuilder(KernelBuilder builder)
{
    private readonly List<Part> before = [];
    private readonly List<Expr> milestones = [];
    private readonly List<Store> kept = [];
    private readonly HashSet<Expr> ownSlots = [];
    private (SlotVariable Copy, SlotVariable Source)[] uncopied = [];

    public SlotVariable[] NewVariables(int count)
    {
        var slots = builder.NewVariables(count);
        ownSlots.UnionWith(LaneState.Values(slots));
        return slots;
    }

    public void Then(Kernel kernel) => before.Add(new Part(kernel, null));

    public void Then(Action<Frame> action) => before.Add(new Part(null, action));

    public void Then(IEnumerable<Store> stores) => before.Add(new Part(Compile([.. stores], null, []), null));

    /// <summary>
    /// Runs a kernel that will be run again, and returns lasting copies of its results. The next kernel of the routine
    /// makes those copies, since it has to load the results anyway.
    /// </summary>
    public Expr[] Call(Kernel kernel, SlotVariable[] results)
    {
        Then(kernel);
        var copies = NewVariables(results.Length);
        uncopied = [.. copies.Zip(results)];
        return LaneState.Values(copies);
    }

    public Expr[] Milestone(Expr[] values)
    {
        milestones.AddRange(values);
        return values;
    }

    /// <summary>A formula by which later kernels can read this value.</summary>
    public Expr Keep(Expr value)
    {
        if (value.IsConstant || ownSlots.Contains(value))
        {
            return value;
        }

        var slot = builder.NewVariable();
        kept.Add(slot.Assign(value));
        return slot;
    }

    public Routine Finish(IEnumerable<Store> stores, Expr? flag = null) =>
        new([.. before], Compile([.. stores, .. kept], flag, milestones));

    private Kernel Compile(Store[] stores, Expr? flag, List<Expr> order)
    {
        var sources = uncopied.ToDictionary(pair => pair.Copy.Value, pair => pair.Source.Value);
        var values = ExprGraph.Substitute([.. stores.Select(store => store.Value), .. order, flag ?? 0], sources);
        var all = stores.Zip(values, (store, value) => store with { Value = value }).Concat(
            uncopied.Select(pair => pair.Copy.Assign(pair.Source)));
        uncopied = [];
        return builder.Add(all, flag is null ? null : values[^1], values[stores.Length..^1]);
    }
}

/// <summary>
/// A kernel, or other code. A kernel is not wrapped as the latter, because the extra call costs a large model a tenth
/// of its time.
/// </summary>
internal readonly record struct Part(Kernel? Kernel, Action<Frame>? Action);

/// <summary>A finished <see cref="RoutineBuilder"/>.</summary>
internal sealed class Routine(Part[] before, Kernel last)
{
    public int Run(Frame frame)
    {
        foreach (var (kernel, action) in before)
        {
            kernel?.Run(frame);
            action?.Invoke(frame);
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
