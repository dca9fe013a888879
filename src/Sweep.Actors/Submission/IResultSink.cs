using Sweep.Studies.Jobs;

namespace Sweep.Actors.Submission;

/// <summary>Takes what a submitter has for the one who started a job.</summary>
internal interface IResultSink
{
    /// <summary>Every result before this one has been stored, and its memory is free.</summary>
    long Stored { get; }

    /// <summary>The next results in the order of their indices, each exactly once.</summary>
    void Take(IReadOnlyList<TaskResult> results);

    void Fail(string reason);
}
