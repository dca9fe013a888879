using Sweep.Symbolic;

namespace Sweep.Kernels;

/// <summary>
/// The same stores for many elements of some arrays of slots. Only one element's formulas are compiled, so the time to
/// compile does not grow with their number.
/// </summary>
/// <param name="Setup">What must be stored before the loop runs: the values that all elements share.</param>
/// <param name="Kernel">The loop, which takes the elements in order.</param>
internal sealed record ElementLoop(Store[] Setup, Kernel Kernel)
{
    /// <param name="builder">What compiles it.</param>
    /// <param name="elements">Two or more indices into the arrays.</param>
    /// <param name="storesOf">
    /// The stores of an element. They may use that element of any array, and whatever all elements use. A slot that
    /// they all store to is a running total.
    /// </param>
    public static ElementLoop Of(KernelBuilder builder, int[] elements, Func<int, IEnumerable<Store>> storesOf)
    {
        Store[] stores = [.. storesOf(elements[0])];
        var second = SlotsIn(builder, [.. storesOf(elements[1])]);
        var own = SlotsIn(builder, stores);
        if (!own.All(slot => second.Contains(slot) || second.Contains(slot + elements[1] - elements[0])))
        {
            throw new ArgumentException("The stores do not follow their element.", nameof(storesOf));
        }

        own.ExceptWith(second);
        var values = Array.ConvertAll(stores, store => store.Value);
        var changing = ExprGraph.Dependents(values, variable =>
            own.Contains(builder.SlotOf(variable)) || stores.Any(store => store.Slot == builder.SlotOf(variable)));
        var shared = new Dictionary<Expr, Expr>();
        List<Store> setup = [];
        foreach (var node in ExprGraph.InOrder(values).Where(changing.Contains).SelectMany(OperandsOf).Concat(values))
        {
            if (!node.IsConstant && !changing.Contains(node) && !shared.ContainsKey(node))
            {
                var variable = builder.NewVariable();
                shared[node] = variable;
                setup.Add(variable.Assign(node));
            }
        }

        var body = ExprGraph.Substitute(values, shared).Select((value, i) => stores[i] with { Value = value });
        var shifts = Array.ConvertAll(elements, element => element - elements[0]);
        return new ElementLoop([.. setup], builder.AddLoop([.. body], own, shifts));
    }

    private static Expr[] OperandsOf(Expr node) => node.Operands.ToArray();

    private static HashSet<int> SlotsIn(KernelBuilder builder, Store[] stores) =>
    [
        .. stores.Select(store => store.Slot),
        .. ExprGraph.Variables(stores.Select(store => store.Value)).Select(builder.SlotOf),
    ];
}
