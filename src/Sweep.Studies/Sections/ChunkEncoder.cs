using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Sections;

/// <summary>
/// Turns a chunk's index into its payload: rows already formatted, and aggregates. The bytes depend on the plan, the
/// sections and the index alone. For one thread.
/// </summary>
internal sealed class ChunkEncoder(CompiledStudy compiled, IEnumerable<Section> sections)
{
    private readonly ChunkEvaluator evaluator = new(compiled);
    private readonly ScenarioTotals totals = new(compiled.Plan.Outputs);
    private readonly ColumnSummarizer summarizer = new(compiled.Plan.Size);
    private readonly ISectionEncoder[] encoders = [.. sections.Select(section => section.CreateEncoder(compiled))];
    private readonly ByteWriter payload = new();

    public byte[] Encode(long chunk, CancellationToken cancellation = default)
    {
        var evaluated = evaluator.Evaluate(chunk, cancellation);
        payload.Clear();
        payload.Write(chunk);
        totals.Compute(evaluated, ..evaluated.Range.Count, summarizer);
        totals.Write(payload);
        foreach (var encoder in encoders)
        {
            encoder.Encode(evaluated, payload);
        }

        return payload.ToArray();
    }
}
