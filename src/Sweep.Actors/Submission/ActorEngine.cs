using System.Diagnostics;
using Sweep.Actors.Protocol;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Submission;

/// <summary>Runs jobs through a <see cref="Submitter"/>, and hands their results to the calling thread.</summary>
internal abstract class ActorEngine(long windowBytes) : IEngine
{
    /// <summary>Often enough for a progress bar to look alive.</summary>
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(200);

    private readonly Guid run = Guid.NewGuid();

    public abstract void WaitUntilReady(CancellationToken cancellation);

    public void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation)
    {
        WaitUntilReady(cancellation);
        var queue = new ResultQueue(job.First);
        var id = Guid.NewGuid();
        var definition = new LoadJob(id, run, job.Name, job.Kind, Pack(id, job));
        var submit = new Submit(definition, job.Units, job.UnitsBefore(job.Count));
        Start(new ResultWindow(submit, job, queue, windowBytes));
        try
        {
            for (long tickedAt = 0; queue.Stored < job.Count; cancellation.ThrowIfCancellationRequested())
            {
                if (Stopwatch.GetElapsedTime(tickedAt) >= TickInterval)
                {
                    tickedAt = Stopwatch.GetTimestamp();
                    tick();
                }

                if (queue.Drain(TickInterval) is [.., var last] results)
                {
                    Array.ForEach(results, store);
                    queue.Stored = last.Index + 1;
                    Tell(Submitter.Signal.Stored);
                }
            }
        }
        catch
        {
            Tell(Submitter.Signal.Abandoned);
            throw;
        }
    }

    public abstract void Dispose();

    /// <summary>What this engine's workers need to open a job.</summary>
    protected abstract byte[] Pack(Guid id, Job job);

    protected abstract void Start(ResultWindow window);

    protected abstract void Tell(Submitter.Signal signal);
}
