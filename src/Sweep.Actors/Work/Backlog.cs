using Sweep.Actors.Protocol;

namespace Sweep.Actors.Work;

/// <summary>A worker's side of the protocol, free of actors and threads: the chunks it holds, from lease to delivery.</summary>
internal sealed class Backlog(string node, int threads, StudyOpener open)
{
    /// <summary>Results are sent once they reach this size, so that the submitter's window keeps moving.</summary>
    private const int BatchBytes = 2 << 20;

    private readonly Dictionary<Guid, Job> jobs = [];
    private readonly List<(Job Job, ChunkResult Result)> results = [];
    private readonly List<Fault> faults = [];
    private Queue<(Job Job, long Chunk)> waiting = [];
    private long resultBytes;
    private long echo;

    /// <summary>Whether what has finished should be reported without waiting for more.</summary>
    public bool IsUrgent => waiting.Count <= Math.Max(threads, results.Count) || resultBytes >= BatchBytes || faults.Count > 0;

    public void Receive(IMessage message)
    {
        switch (message)
        {
            case Brief brief when !jobs.ContainsKey(brief.Run):
                jobs[brief.Run] = new Job(brief.Run, () => open(brief.Study), threads);
                break;
            case Lease lease when jobs.TryGetValue(lease.Run, out var job):
                foreach (long chunk in lease.Chunks.Where(job.Held.Add))
                {
                    waiting.Enqueue((job, chunk));
                }

                break;
            case Agenda agenda:
                echo = agenda.Stamp;
                KeepOnly(agenda.Runs);
                break;
        }
    }

    public bool TryTake(out (Job Job, long Chunk) work) => waiting.TryDequeue(out work);

    public void Complete(Job job, ChunkResult result)
    {
        results.Add((job, result));
        resultBytes += result.Payload.Length;
    }

    public void Fail(Job job, long chunk, string reason)
    {
        if (!job.Ended.IsCancellationRequested)
        {
            job.Held.Remove(chunk);
            faults.Add(new Fault(job.Run, chunk, reason));
        }
    }

    /// <summary>Hands over what has finished, then says what is still held.</summary>
    public List<IMessage> Report()
    {
        var messages = new List<IMessage>(faults);
        foreach (var finished in results.GroupBy(entry => entry.Job, entry => entry.Result))
        {
            finished.Key.Held.ExceptWith(finished.Select(result => result.Chunk));
            messages.Add(new Delivery(finished.Key.Run, node, [.. finished]));
        }

        faults.Clear();
        results.Clear();
        resultBytes = 0;
        messages.Add(new Pull(node, threads, echo, [.. jobs.Values.Select(job => new Holding(job.Run, [.. job.Held]))]));
        return messages;
    }

    public void KeepOnly(Guid[] runs)
    {
        foreach (var ended in jobs.Values.Where(job => !runs.Contains(job.Run)).ToArray())
        {
            jobs.Remove(ended.Run);
            ended.Dispose();
            waiting = new(waiting.Where(work => work.Job != ended));
        }
    }
}
