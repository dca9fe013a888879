using Sweep.Actors.Protocol;

namespace Sweep.Actors.Submission;

/// <summary>What a submitter asks for: the chunks of a study from <c>First</c> up to <c>Count</c>.</summary>
internal sealed record Order(Submit Submit, long First, long Count, long MostChunkBytes, Func<long, long> ScenariosBefore);

/// <summary>A chunk's result and the node that computed it.</summary>
internal readonly record struct Arrival(string Node, ChunkResult Result);

/// <summary>What a submitter has to tell the one who started the run.</summary>
internal interface IRunListener
{
    /// <summary>Every chunk before this one has been written, and its memory is free.</summary>
    long Stored { get; }

    /// <summary>The next chunks in index order, each exactly once.</summary>
    void Take(IReadOnlyList<Arrival> chunks);

    void Fail(string reason);
}
