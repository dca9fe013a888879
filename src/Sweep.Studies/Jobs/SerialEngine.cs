using System.Diagnostics;

namespace Sweep.Studies.Jobs;

/// <summary>
/// Computes tasks one by one on the calling thread, with no actors. What a task throws is not caught.
/// </summary>
internal sealed class SerialEngine : IEngine
{
    public void WaitUntilReady(CancellationToken cancellation) => cancellation.ThrowIfCancellationRequested();

    public void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation)
    {
        var compute = job.CreateFunction();
        for (long index = job.First; index < job.Count; index++)
        {
            tick();
            cancellation.ThrowIfCancellationRequested();
            long start = Stopwatch.GetTimestamp();
            byte[] payload = compute(index, cancellation);
            store(new TaskResult(index, "local", Stopwatch.GetElapsedTime(start).TotalSeconds, payload));
        }
    }

    public void Dispose()
    {
    }
}
