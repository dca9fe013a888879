using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;

namespace Sweep.Studies.Chunks;

/// <summary>
/// Turns a chunk's index into its payload: rows already formatted, and aggregates. The bytes depend on the study, the
/// row format and the index alone. For one thread.
/// </summary>
internal sealed class ChunkEvaluator
{
    private readonly CompiledStudy compiled;
    private readonly OutputEvaluator evaluator;
    private readonly ScenarioBlock block;
    private readonly Failure[] statuses;
    private readonly int[] columnsThatCanFail;
    private readonly ScenarioTotals totals;
    private readonly ColumnSummarizer summarizer;
    private readonly ISectionEncoder[] sections;
    private readonly ByteWriter payload = new();

    public ChunkEvaluator(CompiledStudy compiled)
    {
        this.compiled = compiled;
        var (study, size) = (compiled.Study, compiled.Plan.Size);
        evaluator = compiled.Program.CreateEvaluator();
        block = compiled.Program.CreateBlock(size);
        statuses = new Failure[size];
        columnsThatCanFail = [.. Enumerable.Range(0, study.Outputs.Count), .. BandEncoder.Columns(compiled.Program, study.Bands?.Series)];
        totals = new ScenarioTotals(compiled.Outputs);
        summarizer = new ColumnSummarizer(size);
        sections = [.. Section.Of(compiled.Plan, compiled.Format).Select(section => section.CreateEncoder(compiled))];
    }

    public byte[] Evaluate(long chunk, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        var range = compiled.Plan.Range(chunk);
        compiled.Inputs.Fill(block, range);
        evaluator.Evaluate(block, cancellation);
        FindStatuses();

        var evaluated = new EvaluatedChunk(range, block, statuses, cancellation);
        payload.Clear();
        payload.Write(chunk);
        totals.Compute(evaluated, ..range.Count, summarizer);
        totals.Write(payload);
        foreach (var section in sections)
        {
            section.Encode(evaluated, payload);
        }

        return payload.ToArray();
    }

    private void FindStatuses()
    {
        Array.Clear(statuses);
        foreach (var column in columnsThatCanFail)
        {
            var failures = block.Failures(column);
            if (EvaluatedChunk.CountFailed(failures) == 0)
            {
                continue;
            }

            for (var i = 0; i < failures.Length; i++)
            {
                statuses[i] = statuses[i] == Failure.None ? failures[i] : statuses[i];
            }
        }
    }
}
