using Sweep.Analysis.Scenarios;
using Sweep.Kernels;

namespace Sweep.Analysis.Reproduction;

/// <summary>Code that gives F, V and the rates of the held states as numbers, for <see cref="GenerationMatrices"/>.</summary>
internal sealed class MatrixProgram
{
    public MatrixProgram(DiseaseFreeSystem system, ModelFamily family)
    {
        System = system;
        var builder = new KernelBuilder(1);
        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(system.Free);
        var results = new SparseResults(builder, family);
        F = results.AddWithSizes(system.F);
        V = results.AddWithSizes(system.V);
        HeldRates = results.AddWithSizes(system.HeldRates);
        PinnedJacobian = results.AddWithSizes(system.PinnedJacobian);
        Evaluate = results.ToKernel();
        Program = builder.Build();
    }

    public DiseaseFreeSystem System { get; }

    public Slots Inputs { get; }

    public Slots Free { get; }

    public SizedSlots F { get; }

    public SizedSlots V { get; }

    public SizedSlots HeldRates { get; }

    public SizedSlots PinnedJacobian { get; }

    public Kernel Evaluate { get; }

    public KernelProgram Program { get; }
}
