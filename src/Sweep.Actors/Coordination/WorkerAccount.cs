using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>What the coordinator knows of one worker: its leases, and how fast it is at each run.</summary>
internal sealed class WorkerAccount(ILink link, string node, int threads)
{
    /// <summary>Seconds of work kept queued for each thread: many round trips, yet little to redo.</summary>
    public const double Horizon = 0.25;

    private readonly Dictionary<RunAccount, Assignment> assignments = [];

    public ILink Link => link;

    public string Node => node;

    public int Threads => threads;

    public long HeardAt { get; set; }

    public WorkerView View => new(node, threads, Delivered);

    public IReadOnlyDictionary<RunAccount, Assignment> Assignments => assignments;

    public int Held => assignments.Values.Sum(assignment => assignment.LeasedAt.Count);

    private long Delivered { get; set; }

    public int HeldOf(RunAccount run) => assignments.TryGetValue(run, out var assignment) ? assignment.LeasedAt.Count : 0;

    /// <summary>Seconds that a chunk of this run takes here; a guess until the first one is back.</summary>
    public double CostOf(RunAccount run) => assignments.GetValueOrDefault(run)?.Cost ?? Horizon / 2;

    /// <summary>How many more chunks of this run would fill the worker's queue.</summary>
    public long RoomFor(RunAccount run)
    {
        double room = threads * Horizon;
        foreach (var (other, assignment) in assignments)
        {
            room -= assignment.LeasedAt.Count * WeightOf(other);
        }

        return room <= 1e-9 ? 0 : (long)Math.Ceiling(room / WeightOf(run));
    }

    public void Grant(RunAccount run, IReadOnlyList<long> chunks, long now)
    {
        if (chunks.Count == 0)
        {
            return;
        }

        if (!assignments.TryGetValue(run, out var assignment))
        {
            assignments[run] = assignment = new Assignment(now);
            link.Send(new Brief(run.Id, run.Study));
        }

        foreach (long chunk in chunks)
        {
            assignment.LeasedAt.Add(chunk, now);
            run.Hold(chunk);
        }

        link.Send(new Lease(run.Id, [.. chunks]));
    }

    /// <summary>Ends the lease of a chunk; false if the worker had none.</summary>
    public bool Release(RunAccount run, long chunk)
    {
        bool leased = assignments.TryGetValue(run, out var assignment) && assignment.LeasedAt.Remove(chunk);
        if (leased)
        {
            run.Release(chunk);
        }

        return leased;
    }

    public void ReleaseAll(RunAccount run)
    {
        if (assignments.Remove(run, out var assignment))
        {
            foreach (long chunk in assignment.LeasedAt.Keys)
            {
                run.Release(chunk);
            }
        }
    }

    public void Settle(RunAccount run, ChunkResult[] results)
    {
        Delivered += results.Length;
        if (results.Length > 0 && assignments.TryGetValue(run, out var assignment))
        {
            double cost = Math.Max(results.Average(result => result.Seconds), 1e-5);
            assignment.Cost = ((assignment.Cost ?? cost) + cost) / 2;
        }

        foreach (var result in results)
        {
            Release(run, result.Chunk);
        }
    }

    /// <summary>Takes back what the worker should by now hold, but does not: the lease, the study or the result was lost.</summary>
    public void Reconcile(Pull pull)
    {
        foreach (var (run, assignment) in assignments)
        {
            var holding = Array.Find(pull.Holdings, holding => holding.Run == run.Id);
            if (holding is null && assignment.BriefedAt < pull.Echo)
            {
                ReleaseAll(run);
                continue;
            }

            var held = new HashSet<long>(holding?.Chunks ?? []);
            foreach (var (chunk, stamp) in assignment.LeasedAt)
            {
                if (stamp < pull.Echo && !held.Contains(chunk))
                {
                    Release(run, chunk);
                }
            }
        }
    }

    // However slow the chunks, each thread has one in hand and one waiting.
    private double WeightOf(RunAccount run) => Math.Min(CostOf(run), Horizon / 2);

    internal sealed class Assignment(long briefedAt)
    {
        public long BriefedAt => briefedAt;

        public Dictionary<long, long> LeasedAt { get; } = [];

        public double? Cost { get; set; }
    }
}
