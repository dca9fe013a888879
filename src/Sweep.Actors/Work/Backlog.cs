using Sweep.Actors.Protocol;

namespace Sweep.Actors.Work;

/// <summary>A worker's side of the protocol, free of actors and threads: its tasks, from lease to delivery.</summary>
internal sealed class Backlog(string node, int threads, JobLoader load)
{
    /// <summary>Results are sent once they reach this size, so that the submitter's window keeps moving.</summary>
    private const int BatchBytes = 2 << 20;

    private readonly Dictionary<Guid, LoadedJob> jobs = [];
    private readonly List<(LoadedJob Job, Computed Result)> results = [];
    private readonly List<TaskFailed> failures = [];
    private Queue<(LoadedJob Job, long Task)> waiting = [];
    private long resultBytes;
    private double resultSeconds;
    private int silentTicks;
    private long echo;
    private Pace pace = Pace.Quickest;

    /// <summary>Whether what has finished should be reported without waiting for more.</summary>
    public bool IsReportDue => failures.Count > 0 || (results.Count > 0 && (
        waiting.Count <= Math.Max(threads, results.Count)
        || resultBytes >= BatchBytes
        || resultSeconds >= threads * pace.BatchSeconds));

    /// <summary>Counts a tick, and tells whether the coordinator should hear that this worker is alive.</summary>
    public bool Tick() => ++silentTicks >= pace.Stretch;

    public void Receive(IMessage message)
    {
        switch (message)
        {
            case LoadJob definition:
                jobs.TryAdd(definition.Id, new LoadedJob(definition, load, threads));
                break;
            case Lease lease when jobs.TryGetValue(lease.Job, out var job):
                foreach (long task in lease.Tasks.Where(job.Held.Add))
                {
                    waiting.Enqueue((job, task));
                }

                break;
            case WorkerHeartbeat heartbeat:
                echo = heartbeat.Stamp;
                pace = new Pace(heartbeat.Stretch);
                KeepOnly(heartbeat.Jobs);
                break;
        }
    }

    public bool TryTake(out (LoadedJob Job, long Task) work) => waiting.TryDequeue(out work);

    public void Complete(LoadedJob job, Computed result)
    {
        results.Add((job, result));
        resultBytes += result.Payload.Length;
        resultSeconds += result.Seconds;
    }

    public void Fail(LoadedJob job, long task, string reason)
    {
        if (!job.Ended.IsCancellationRequested)
        {
            job.Held.Remove(task);
            failures.Add(new TaskFailed(job.Id, task, reason));
        }
    }

    /// <summary>Hands over what has finished, then says what is still held.</summary>
    public List<IMessage> Report()
    {
        var messages = new List<IMessage>(failures);
        foreach (var finished in results.GroupBy(entry => entry.Job, entry => entry.Result))
        {
            finished.Key.Held.ExceptWith(finished.Select(result => result.Index));
            messages.Add(new Delivery(finished.Key.Id, node, [.. finished]));
        }

        failures.Clear();
        results.Clear();
        resultBytes = 0;
        resultSeconds = 0;
        silentTicks = 0;
        messages.Add(new Pull(node, threads, echo, [.. jobs.Values.Select(job => new Holding(job.Id, [.. job.Held]))]));
        return messages;
    }

    public void KeepOnly(Guid[] wanted)
    {
        foreach (var ended in jobs.Values.Where(job => !wanted.Contains(job.Id)).ToArray())
        {
            jobs.Remove(ended.Id);
            ended.Dispose();
            waiting = new(waiting.Where(work => work.Job != ended));
        }
    }
}
