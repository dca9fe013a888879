using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Code that gives an F which is too large to write out, as its products with unit vectors. Each lane takes a column.
/// </summary>
internal sealed class InfectionColumns
{
    private readonly int[] rows;
    private readonly int[] columns;
    private readonly Slots inputSlots;
    private readonly Slots freeSlots;
    private readonly Slots seeds;
    private readonly SizedSlots product;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    public InfectionColumns(DiseaseFreeSystem system, ModelFamily family)
    {
        var causes = ExprGraph.Variables(system.FTimesSeeds);
        rows = system.Entered;
        columns = [.. Enumerable.Range(0, system.Seeds.Length).Where(i => causes.Contains(system.Seeds[i]))];

        var builder = new KernelBuilder(Lanes.Default);
        inputSlots = builder.Varying(family.Varied);
        freeSlots = builder.Varying(system.Free);
        seeds = builder.Varying(system.Seeds);
        var results = new SparseResults(builder, family);
        product = results.AddWithSizes(system.FTimesSeeds);
        kernel = results.ToKernel();
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Fills the entries of a row-major F that are not always zero. False if one is not finite.</summary>
    public bool Read(Frame frame, ReadOnlySpan<double> inputs, ReadOnlySpan<double> free, Span<double> f)
    {
        for (var lane = 0; lane < frame.Lanes; lane++)
        {
            frame.SetLane(inputSlots, lane, inputs);
            frame.SetLane(freeSlots, lane, free);
        }

        var isFinite = true;
        foreach (var batch in columns.Chunk(frame.Lanes))
        {
            frame[seeds].Clear();
            for (var lane = 0; lane < batch.Length; lane++)
            {
                frame[seeds[batch[lane]], lane] = 1;
            }

            kernel.Run(frame);
            foreach (var row in rows)
            {
                for (var lane = 0; lane < batch.Length; lane++)
                {
                    var entry = frame[product.Values[row], lane];
                    var isZero = TermSizes.IsRounding(entry, frame[product.Sizes[row], lane]);
                    f[(row * seeds.Count) + batch[lane]] = isZero ? 0 : entry;
                    isFinite &= double.IsFinite(entry);
                }
            }
        }

        return isFinite;
    }
}
