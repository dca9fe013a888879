using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;

namespace Sweep.Studies.Chunks;

/// <summary>Computes the scenarios of any chunk. For one thread.</summary>
internal sealed class ChunkEvaluator(CompiledStudy compiled)
{
    private readonly OutputEvaluator evaluator = compiled.Program.CreateEvaluator();
    private readonly ScenarioBlock block = compiled.Program.CreateBlock(compiled.Plan.Size);
    private readonly Failure[] statuses = new Failure[compiled.Plan.Size];
    private readonly int[] columnsThatCanFail =
        [.. Enumerable.Range(0, compiled.Study.Outputs.Count), .. compiled.BandColumns];

    /// <summary>The result is good until the next call.</summary>
    public EvaluatedChunk Evaluate(long chunk, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var range = compiled.Plan.Range(chunk);
        block.Reset(range.Count);
        for (var input = 0; input < compiled.Inputs.Count; input++)
        {
            compiled.Inputs.Fill(input, range.First, compiled.Varied(block, input));
        }

        compiled.FillAdjusted(block);
        evaluator.Evaluate(block, cancellation);
        FindStatuses();
        return new EvaluatedChunk(range, block, statuses, cancellation);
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
                if (statuses[i] == Failure.None)
                {
                    statuses[i] = failures[i];
                }
            }
        }
    }
}
