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
        var results = new SparseResults(builder);
        Slots Results(IReadOnlyList<Expr> formulas) => results.Add(family.Bind(formulas));

        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(system.Free);
        (F, FSizes) = (Results(system.F), Results(TermSizes.Of(system.F)));
        (V, VSizes) = (Results(system.V), Results(TermSizes.Of(system.V)));
        (HeldRates, HeldRateSizes) = (Results(system.HeldRates), Results(TermSizes.Of(system.HeldRates)));
        Evaluate = results.ToKernel();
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
}
