using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Aggregates;

/// <summary>The room that summarizing a column takes. For one thread.</summary>
internal sealed class ColumnSummarizer(int capacity)
{
    private readonly QuantileSummarizer quantiles = new(capacity);
    private readonly double[] room = new double[capacity];

    /// <summary>Replaces <paramref name="summary"/> with that of some of a chunk's scenarios.</summary>
    public void Summarize(
        EvaluatedChunk chunk, int column, Range scenarios, ColumnSummary summary, bool withQuantiles = true)
    {
        var values = chunk.Block.Result(column)[scenarios];
        var known = Spans.WithoutMissing(values, room);
        var first = chunk.Range.First + scenarios.Start.Value;
        summary.Moments = Moments.Of(known);
        summary.ArgMin = known.IsEmpty ? 0 : first + Spans.Find(values, summary.Moments.Min);
        summary.ArgMax = known.IsEmpty ? 0 : first + Spans.Find(values, summary.Moments.Max);
        summary.Failed = EvaluatedChunk.CountFailed(chunk.Block.Failures(column)[scenarios]);
        quantiles.Summarize(withQuantiles ? known : [], summary.Quantiles);
        for (var category = 0; category < summary.Categories.Length; category++)
        {
            summary.Categories[category] = Spans.Compare(known, category).At;
        }
    }
}
