using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Aggregates;

/// <summary>Summarizes each band's formula at each time over a chunk's draws.</summary>
internal sealed class BandEncoder(CompiledStudy compiled, SeriesRequest series) : ISectionEncoder
{
    private readonly int[] columns = [.. Columns(compiled.Program, series)];
    private readonly ColumnSummarizer summarizer = new(compiled.Plan.Size);
    private readonly ColumnSummary summary = new();

    /// <summary>The result columns of a series, formula by formula.</summary>
    public static IEnumerable<int> Columns(OutputProgram program, SeriesRequest? series) =>
        series?.Formulas.SelectMany((_, formula) => series.Times.Select((_, time) => program.SeriesColumn(formula, time))) ?? [];

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        foreach (var column in columns)
        {
            summarizer.Summarize(chunk, column, ..chunk.Range.Count, summary);
            summary.Write(payload);
        }
    }
}
