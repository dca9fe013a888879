using Sweep.Analysis.Kernels;
using Sweep.Analysis.Scenarios;
using Sweep.Models.Expressions;

namespace Sweep.Analysis.Reproduction;

/// <summary>Code that gives F, V and the rates of the held states as numbers, for <see cref="GenerationMatrices"/>.</summary>
internal sealed class MatrixProgram
{
    public MatrixProgram(DiseaseFreeSystem system, ModelFamily family)
    {
        System = system;
        var builder = new KernelBuilder(1);
        var stores = new List<Store>();
        Slots Results(IReadOnlyList<Expr> formulas) => Sparse(builder, family.Bind(formulas), stores);

        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(system.Free);
        (F, FSizes) = (Results(system.F), Results(TermSizes.Of(system.F)));
        (V, VSizes) = (Results(system.V), Results(TermSizes.Of(system.V)));
        (HeldRates, HeldRateSizes) = (Results(system.HeldRates), Results(TermSizes.Of(system.HeldRates)));
        Evaluate = builder.Add(stores);
        Program = builder.Build();
    }

    public DiseaseFreeSystem System { get; }

    public Slots Inputs { get; }

    public Slots Free { get; }

    public Slots F { get; }

    public Slots FSizes { get; }

    public Slots V { get; }

    public Slots VSizes { get; }

    public Slots HeldRates { get; }

    public Slots HeldRateSizes { get; }

    public Kernel Evaluate { get; }

    public KernelProgram Program { get; }

    /// <summary>Gives slots to formulas, and adds stores for those that are not zero, as a new frame's slots are.</summary>
    public static Slots Sparse(KernelBuilder builder, IReadOnlyList<Expr> formulas, List<Store> stores)
    {
        var slots = builder.Results(formulas.Count);
        stores.AddRange(slots.Assign(formulas).Where(store => !store.Value.IsZero));
        return slots;
    }
}
