using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Sections;

/// <summary>Summarizes each band's formula at each time over a chunk's draws.</summary>
internal sealed class BandEncoder(CompiledStudy compiled) : ISectionEncoder
{
    private readonly int[] columns = [.. compiled.BandColumns];
    private readonly ColumnSummarizer summarizer = new(compiled.Plan.Size);
    private readonly ColumnSummary summary = new();

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        foreach (var column in columns)
        {
            summarizer.Summarize(chunk, column, ..chunk.Range.Count, summary);
            summary.Write(payload);
        }
    }
}
