using Sweep.Analysis.Scenarios;
using Sweep.Kernels;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Code that gives F, V and the rates of the held states as numbers, for <see cref="GenerationMatrices"/>.
/// </summary>
internal sealed class MatrixProgram
{
    public MatrixProgram(DiseaseFreeSystem system, ModelFamily family)
    {
        System = system;
        var builder = new KernelBuilder(1);
        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(system.Free);
        var results = new SparseResults(builder, family);
        F = results.AddWithSizes(system.IsLarge ? [] : system.F.Entries);
        V = results.AddWithSizes(system.V.Entries);
        HeldRates = results.AddWithSizes(system.HeldRates);
        PinnedJacobians = [.. system.PinnedJacobians.Select(results.AddWithSizes)];
        Evaluate = results.ToKernel();
        Columns = system.IsLarge ? new InfectionColumns(system, family) : null;
        Program = builder.Build();
    }

    public DiseaseFreeSystem System { get; }

    public Slots Inputs { get; }

    public Slots Free { get; }

    /// <summary>
    /// The entries that are not always zero, as <see cref="V"/> has too. A large model has none here.
    /// </summary>
    public SizedSlots F { get; }

    public SizedSlots V { get; }

    public SizedSlots HeldRates { get; }

    public SizedSlots[] PinnedJacobians { get; }

    public Kernel Evaluate { get; }

    /// <summary>What gives a large model's F; null for any other.</summary>
    public InfectionColumns? Columns { get; }

    public KernelProgram Program { get; }
}
