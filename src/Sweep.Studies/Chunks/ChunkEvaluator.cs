using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;

namespace Sweep.Studies.Chunks;

/// <summary>Computes the scenarios of any chunk. For one thread.</summary>
internal sealed class ChunkEvaluator(CompiledStudy compiled)
{
    /// <summary>
    /// A trajectory writes one value to every column of the bands. In a whole chunk each of those is on a memory page
    /// of its own, so bands are computed in slices that fit the cache. This size fills vectors of any width.
    /// </summary>
    private const int SliceScenarios = 48;

    private readonly OutputEvaluator evaluator = compiled.Program.CreateEvaluator();
    private readonly ScenarioBlock block = compiled.Program.CreateBlock(compiled.Plan.Size);
    private readonly ScenarioBlock? slice = compiled.Study.Bands is not null && compiled.Plan.Size > 2 * SliceScenarios
        ? compiled.Program.CreateBlock(SliceScenarios)
        : null;
    private readonly Failure[] statuses = new Failure[compiled.Plan.Size];
    private readonly int[] columnsThatCanFail =
        [.. Enumerable.Range(0, compiled.Study.Outputs.Count), .. compiled.BandColumns];

    /// <summary>The result is good until the next call.</summary>
    public EvaluatedChunk Evaluate(long chunk, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var range = compiled.Plan.Range(chunk);
        compiled.Inputs.Fill(block, range);
        if (slice is null)
        {
            evaluator.Evaluate(block, cancellation);
        }
        else
        {
            EvaluateInSlices(slice, cancellation);
        }

        FindStatuses();
        return new EvaluatedChunk(range, block, statuses, cancellation);
    }

    private void EvaluateInSlices(ScenarioBlock part, CancellationToken cancellation)
    {
        var results = part.Results.Length / part.Capacity;
        for (var first = 0; first < block.Count; first += part.Count)
        {
            part.Reset(Math.Min(part.Capacity, block.Count - first));
            for (var input = 0; input < compiled.Inputs.Count; input++)
            {
                block.Input(input).Slice(first, part.Count).CopyTo(part.Input(input));
            }

            evaluator.Evaluate(part, cancellation);
            for (var column = 0; column < results; column++)
            {
                part.Result(column).CopyTo(block.Result(column)[first..]);
                if (EvaluatedChunk.CountFailed(part.Failures(column)) > 0)
                {
                    part.Failures(column).CopyTo(block.Failures(column)[first..]);
                }
            }
        }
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
