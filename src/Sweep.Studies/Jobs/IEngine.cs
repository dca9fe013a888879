namespace Sweep.Studies.Jobs;

/// <summary>What a task returned, the node that computed it, and the time that one thread spent on it.</summary>
internal readonly record struct TaskResult(long Index, string Node, double Seconds, byte[] Payload);

/// <summary>Where the jobs of one run are computed, one job after another.</summary>
internal interface IEngine : IDisposable
{
    /// <summary>Returns once a job can be run, or throws a <see cref="RunException"/> that says why none can.</summary>
    void WaitUntilReady(CancellationToken cancellation);

    /// <summary>Computes a job. Both callbacks run on the calling thread, and may block or throw.</summary>
    /// <param name="job">What to compute.</param>
    /// <param name="store">Takes each result exactly once, in the order of the indices.</param>
    /// <param name="tick">Called at the start and a few times a second, for progress and checkpoints.</param>
    /// <param name="cancellation">Stops the job between two results.</param>
    /// <exception cref="RunException">A task kept failing, the cluster was lost, or it cancelled the run.</exception>
    void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation);
}
