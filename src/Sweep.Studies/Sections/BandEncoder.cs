using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Sections;

/// <summary>Summarizes each band's formula at each time over a chunk's draws.</summary>
internal sealed class BandEncoder(CompiledStudy compiled) : ISectionEncoder
{
    private readonly int[] columns = [.. compiled.BandColumns];
    private readonly ColumnSorter sorter = new(compiled.Plan.Size);
    private readonly double[] means = new double[ColumnSorter.Lanes];
    private readonly BandSummary summary = new();

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        for (var first = 0; first < columns.Length; first += ColumnSorter.Lanes)
        {
            var together = columns.AsSpan(first, Math.Min(ColumnSorter.Lanes, columns.Length - first));
            for (var lane = 0; lane < together.Length; lane++)
            {
                sorter.Load(lane, chunk.Block.Result(together[lane]));
            }

            sorter.Sort();
            sorter.Means(means);
            for (var lane = 0; lane < together.Length; lane++)
            {
                summary.Mean = means[lane];
                summary.Failed = EvaluatedChunk.CountFailed(chunk.Block.Failures(together[lane]));
                summary.Quantiles.Summarize(sorter, lane);
                summary.Write(payload);
            }
        }
    }
}
