using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Scenarios;

/// <summary>The slots of some formulas' values, and those of their <see cref="TermSizes"/>.</summary>
internal readonly record struct SizedSlots(Slots Values, Slots Sizes)
{
    public int Count => Values.Count;

    /// <summary>One value, or zero if it is only the rounding of its terms.</summary>
    public double WithoutRounding(Frame frame, int index) =>
        frame[Values[index], 0] is var value && TermSizes.IsRounding(value, frame[Sizes[index], 0]) ? 0 : value;
}

/// <summary>
/// The results of one kernel, from formulas whose inputs are not bound yet. A formula that is zero needs no store,
/// since a new frame's slots are zero.
/// </summary>
internal sealed class SparseResults(KernelBuilder builder, ModelFamily family)
{
    private readonly List<Store> stores = [];

    public Slots Add(IReadOnlyList<Expr> formulas)
    {
        var slots = builder.Results(formulas.Count);
        stores.AddRange(slots.Assign(family.Bind(formulas)).Where(store => !store.Value.IsZero));
        return slots;
    }

    public SizedSlots AddWithSizes(IReadOnlyList<Expr> formulas) => new(Add(formulas), Add(TermSizes.Of(formulas)));

    public Kernel ToKernel() => builder.Add(stores);
}
