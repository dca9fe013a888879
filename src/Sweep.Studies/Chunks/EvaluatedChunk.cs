using System.Runtime.InteropServices;
using Sweep.Analysis.Scenarios;

namespace Sweep.Studies.Chunks;

/// <summary>A worker's view of one chunk.</summary>
/// <param name="Range">Its scenarios.</param>
/// <param name="Block">Their inputs and results.</param>
/// <param name="Statuses">From its start, each scenario's first failure.</param>
/// <param name="Cancellation">For a part that evaluates more.</param>
internal sealed record EvaluatedChunk(
    ScenarioRange Range, ScenarioBlock Block, Failure[] Statuses, CancellationToken Cancellation)
{
    public ReadOnlySpan<Failure> Status => Statuses.AsSpan(0, Range.Count);

    public static int CountFailed(ReadOnlySpan<Failure> failures) =>
        failures.Length - MemoryMarshal.AsBytes(failures).Count((byte)Failure.None);
}
