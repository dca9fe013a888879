using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>What the coordinator knows of one worker: its leases, and how fast it is at each job.</summary>
internal sealed class WorkerAccount(ILink link, string node, int threads, Func<Pace> pace)
{
    /// <summary>No task counts as quicker than this, which bounds the length of a lease.</summary>
    private const double MinTaskSeconds = 1e-5;

    /// <summary>Less room than this is what rounding leaves of a full queue.</summary>
    private const double NegligibleSeconds = 1e-9;

    private readonly Dictionary<JobAccount, Assignment> assignments = [];
    private long delivered;

    public ILink Link => link;

    public string Node => node;

    public int Threads => threads;

    public long HeardAt { get; set; }

    /// <summary>Whether it is among those that wait for tasks to come free.</summary>
    public bool IsWaiting { get; set; }

    public WorkerView View => new(node, threads, delivered);

    public int Held => assignments.Values.Sum(assignment => assignment.LeasedAt.Count);

    public bool HasRoom => RoomSeconds > NegligibleSeconds;

    private double QueueSeconds => pace().QueueSeconds;

    private double RoomSeconds =>
        (threads * QueueSeconds) - assignments.Sum(entry => entry.Value.LeasedAt.Count * WeightOf(entry.Key));

    /// <summary>The tasks of a job that it holds, with the tick at which each was leased.</summary>
    public Dictionary<long, long> LeasesOf(JobAccount job) => assignments.GetValueOrDefault(job)?.LeasedAt ?? [];

    /// <summary>Seconds that a task of this job takes here; a guess until the first one is back.</summary>
    public double CostOf(JobAccount job) => assignments.GetValueOrDefault(job)?.Cost ?? QueueSeconds / 2;

    /// <summary>How many more tasks of this job would fill the worker's queue.</summary>
    public long RoomFor(JobAccount job) => HasRoom ? (long)Math.Ceiling(RoomSeconds / WeightOf(job)) : 0;

    public void Grant(JobAccount job, IReadOnlyList<long> tasks, long now)
    {
        if (tasks.Count == 0)
        {
            return;
        }

        if (assignments.TryAdd(job, new Assignment(now)))
        {
            link.Send(job.Definition);
        }

        var leases = LeasesOf(job);
        foreach (long task in tasks)
        {
            leases.Add(task, now);
            job.Hold(task);
        }

        link.Send(new Lease(job.Definition.Id, [.. tasks]));
    }

    /// <summary>Ends the lease of a task; false if the worker had none.</summary>
    public bool Release(JobAccount job, long task)
    {
        bool leased = LeasesOf(job).Remove(task);
        if (leased)
        {
            job.Release(task);
        }

        return leased;
    }

    public void ReleaseAll(JobAccount job)
    {
        foreach (long task in LeasesOf(job).Keys)
        {
            job.Release(task);
        }

        assignments.Remove(job);
    }

    public void Settle(JobAccount job, Computed[] results)
    {
        delivered += results.Length;
        if (results.Length > 0 && assignments.TryGetValue(job, out var assignment))
        {
            double cost = Math.Max(results.Average(result => result.Seconds), MinTaskSeconds);
            assignment.Cost = ((assignment.Cost ?? cost) + cost) / 2;
        }

        foreach (var result in results)
        {
            Release(job, result.Index);
        }
    }

    /// <summary>
    /// Takes back what the worker should hold by now, but does not: the lease, job or result was lost.
    /// </summary>
    public void Reconcile(Pull pull)
    {
        foreach (var (job, assignment) in assignments)
        {
            var holding = Array.Find(pull.Holdings, holding => holding.Job == job.Definition.Id);
            if (holding is null && assignment.LoadedAt < pull.Echo)
            {
                ReleaseAll(job);
                continue;
            }

            HashSet<long>? held = null;
            foreach (var (task, stamp) in assignment.LeasedAt)
            {
                if (stamp < pull.Echo && !(held ??= [.. holding?.Tasks ?? []]).Contains(task))
                {
                    Release(job, task);
                }
            }
        }
    }

    // However slow the tasks, each thread has one in hand and one waiting.
    private double WeightOf(JobAccount job) => Math.Min(CostOf(job), QueueSeconds / 2);

    private sealed record Assignment(long LoadedAt)
    {
        public Dictionary<long, long> LeasedAt { get; } = [];

        public double? Cost { get; set; }
    }
}
