using Sweep.Studies;
using Sweep.Studies.Jobs;

namespace Sweep.Cli.Tests.Runs;

/// <summary>An engine that fails before a given task, which stops a run at a known place.</summary>
internal sealed class StoppingEngine(long tasks) : IEngine
{
    private readonly SerialEngine inner = new();

    public void WaitUntilReady(CancellationToken cancellation) => inner.WaitUntilReady(cancellation);

    public void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation)
    {
        inner.Run(job with { Count = Math.Min(job.Count, tasks) }, store, tick, cancellation);
        if (tasks < job.Count)
        {
            throw new RunException("stopped here");
        }
    }

    public void Dispose() => inner.Dispose();
}
