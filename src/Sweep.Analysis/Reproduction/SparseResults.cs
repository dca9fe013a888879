using Sweep.Analysis.Kernels;
using Sweep.Models.Expressions;

namespace Sweep.Analysis.Reproduction;

/// <summary>The results of one kernel. A formula that is zero needs no store, since a new frame's slots are zero.</summary>
internal sealed class SparseResults(KernelBuilder builder)
{
    private readonly List<Store> stores = [];

    public Slots Add(IReadOnlyList<Expr> formulas)
    {
        var slots = builder.Results(formulas.Count);
        stores.AddRange(slots.Assign(formulas).Where(store => !store.Value.IsZero));
        return slots;
    }

    public Kernel ToKernel() => builder.Add(stores);
}
