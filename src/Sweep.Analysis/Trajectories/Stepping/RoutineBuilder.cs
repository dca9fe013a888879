using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Collects a piece of work that has one main kernel, and may need other code to run around that.</summary>
/// <param name="builder">What compiles it.</param>
/// <param name="kinds">
/// In a large model, a number for each component. The formulas of components with the same number must differ only in
/// the element of some arrays that they use, so that one loop can serve them all.
/// </param>
internal sealed class RoutineBuilder(KernelBuilder builder, int[]? kinds = null)
{
    // Fewer components of a kind are quicker written out.
    private const int MinLoop = 8;

    private readonly List<Part> before = [];
    private readonly List<Kernel> after = [];
    private readonly List<Expr> milestones = [];
    private readonly List<Store> kept = [];
    private readonly HashSet<Expr> ownSlots = [];
    private readonly Dictionary<Expr, Expr> hoisted = [];

    public bool HasLoops => kinds is not null;

    public SlotVariable[] NewVariables(int count)
    {
        var slots = builder.NewVariables(count);
        ownSlots.UnionWith(LaneState.Values(slots));
        return slots;
    }

    public void Then(Kernel kernel) => before.Add(new Part(kernel, null));

    public void Then(Action<Frame> action) => before.Add(new Part(null, action));

    public void Then(IEnumerable<Store> stores) => Then(builder.Add(stores));

    /// <summary>Makes a store for each of some components, before whatever is added next.</summary>
    public void Then(int[] components, Func<int, Store> storeOf)
    {
        var (loops, others) = Loops(components, i => [storeOf(i)]);
        Then([.. others.Select(storeOf), .. loops.SelectMany(loop => loop.Setup)]);
        loops.ForEach(loop => Then(loop.Kernel));
    }

    /// <summary>Adds the stores of some components to those of the main kernel.</summary>
    public void AtEnd(int[] components, Func<int, Store[]> storesOf)
    {
        var (loops, others) = Loops(components, storesOf);
        kept.AddRange(others.SelectMany(storesOf));
        kept.AddRange(loops.SelectMany(loop => loop.Setup));
        after.AddRange(loops.Select(loop => loop.Kernel));
    }

    public Expr Sum(int[] components, Func<int, Expr> termOf)
    {
        if (!HasLoops || components.Length < MinLoop)
        {
            return Expr.Sum(components.Select(termOf));
        }

        var total = builder.NewVariable();
        var (loops, others) = Loops(components, i => [total.Assign(total + termOf(i))]);
        Then([total.Assign(Expr.Sum(others.Select(termOf))), .. loops.SelectMany(loop => loop.Setup)]);
        loops.ForEach(loop => Then(loop.Kernel));
        return total;
    }

    public Expr SumOfSquares(int[] components, Func<int, Expr> valueOf) => Sum(components, i => Square(valueOf(i)));

    /// <summary>Whether a condition holds for any of some components.</summary>
    public Expr Any(int[] components, Func<int, Expr> conditionOf) => Sum(components, conditionOf) > 0;

    /// <summary>Runs a kernel that will be run again, and returns lasting copies of its results.</summary>
    public Expr[] Call(Kernel kernel, SlotVariable[] results)
    {
        var copies = NewVariables(results.Length);
        Then(kernel);
        Copy(Slots.Of(results), Slots.Of(copies));
        return LaneState.Values(copies);
    }

    public void Copy(Slots from, Slots to) => Then(frame => frame[from].CopyTo(frame[to]));

    /// <summary>Has the main kernel work these out after the last milestone's and before the next's.</summary>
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

    /// <summary>Has the main kernel read a value that the routine never changes from a slot.</summary>
    public void Hoist(Expr value)
    {
        if (value.Operands.Length > 0 && !hoisted.ContainsKey(value))
        {
            hoisted[value] = builder.NewVariable();
        }
    }

    public Routine Finish(IEnumerable<Store> stores, Expr? flag = null)
    {
        Store[] all = [.. stores, .. kept];
        if (hoisted.Count == 0)
        {
            return new Routine(null, [.. before], builder.Add(all, flag, milestones), [.. after]);
        }

        var first = builder.Add(hoisted.Select(pair => new Store(builder.SlotOf(pair.Value), pair.Key)));
        var values = ExprGraph.Substitute([.. all.Select(store => store.Value), .. milestones, flag ?? 0], hoisted);
        var main = builder.Add(
            all.Zip(values, (store, value) => store with { Value = value }),
            flag is null ? null : values[^1],
            values[all.Length..^1]);
        return new Routine(first, [.. before], main, [.. after]);
    }

    private static Expr Square(Expr value) => value * value;

    /// <summary>A loop for each kind that has enough components, and the components that are left.</summary>
    private (List<ElementLoop> Loops, List<int> Others) Loops(int[] components, Func<int, Store[]> storesOf)
    {
        if (kinds is null)
        {
            return ([], [.. components]);
        }

        List<ElementLoop> loops = [];
        List<int> others = [];
        foreach (var alike in components.GroupBy(i => kinds[i]).Select(group => group.ToArray()))
        {
            if (alike.Length >= MinLoop)
            {
                loops.Add(ElementLoop.Of(builder, alike, storesOf));
            }
            else
            {
                others.AddRange(alike);
            }
        }

        return (loops, others);
    }
}
