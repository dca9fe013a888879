using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>
/// What the coordinator knows of one job: which tasks of its window are free, leased, passed on or failed.
/// </summary>
internal sealed class JobAccount(Submit submit, ILink submitter)
{
    /// <summary>One failure may be the worker's fault, and two a coincidence.</summary>
    public const int MaxTries = 3;

    private readonly SortedSet<long> returned = [];
    private readonly Dictionary<long, int> holders = [];
    private readonly Dictionary<long, long> relayedAt = [];
    private readonly SortedDictionary<long, List<WorkerAccount>> failedOn = [];
    private readonly HashSet<long> held = [];
    private Demand demand = new(submit.Job.Id, -1, 0, 0, 0, [], 0);

    /// <summary>No task from here on has been leased.</summary>
    private long frontier;

    public LoadJob Definition => submit.Job;

    public ILink Submitter { get; set; } = submitter;

    public long HeardAt { get; set; }

    /// <summary>Seconds of work leased, on a clock that all jobs share. The job with the least goes next.</summary>
    public double VirtualTime { get; set; }

    /// <summary>What tells the submitter why the job was halted, if it was.</summary>
    public IMessage? Halted { get; private set; }

    public long Window => demand.Limit - demand.Next;

    public RunView View => new(Definition.Run, Definition.Name, demand.Done, submit.Total, submit.Units);

    public bool HasFree => Halted is null && (returned.Count > 0 || frontier < demand.Limit);

    public bool Needs(long task) => task >= demand.Next && !relayedAt.ContainsKey(task) && !held.Contains(task);

    public int HoldersOf(long task) => holders.GetValueOrDefault(task);

    public int FailuresOf(long task) => failedOn.GetValueOrDefault(task)?.Count ?? 0;

    public bool IsOnLastTry(long task) => FailuresOf(task) == MaxTries - 1;

    public void Apply(Demand newer)
    {
        if (newer.Sequence <= demand.Sequence)
        {
            return;
        }

        demand = newer;
        frontier = Math.Max(frontier, newer.Next);
        if (newer.Held is null)
        {
            return;
        }

        held.Clear();
        held.UnionWith(newer.Held);
        foreach (var (task, stamp) in relayedAt)
        {
            if (task < newer.Next || held.Contains(task) || stamp < newer.Echo)
            {
                relayedAt.Remove(task);
                Requeue(task);
            }
        }
    }

    /// <summary>Takes up to this many tasks that nobody holds and that have never failed, lowest first.</summary>
    public List<long> TakeFree(long count)
    {
        var taken = new List<long>();
        while (taken.Count < count && HasFree)
        {
            long task = returned.Count > 0 ? returned.Min : frontier++;
            returned.Remove(task);
            if (IsUnheld(task) && !failedOn.ContainsKey(task))
            {
                taken.Add(task);
            }
        }

        return taken;
    }

    /// <summary>The tasks that have failed and that nobody holds, with the workers on which they failed.</summary>
    public IEnumerable<KeyValuePair<long, List<WorkerAccount>>> Retries() =>
        failedOn.Count == 0 || Halted is not null ? [] : failedOn.Where(entry => IsUnheld(entry.Key));

    public void Hold(long task) => holders[task] = HoldersOf(task) + 1;

    public void Release(long task)
    {
        if (--holders[task] == 0)
        {
            holders.Remove(task);
            Requeue(task);
        }
    }

    /// <summary>Whether a result is the first for its task, and so is to be passed on.</summary>
    public bool Accept(long task, long now)
    {
        if (!Needs(task))
        {
            return false;
        }

        relayedAt[task] = now;
        failedOn.Remove(task);
        return true;
    }

    public void CountFailure(long task, WorkerAccount worker, string reason)
    {
        if (!Needs(task))
        {
            return;
        }

        failedOn.TryAdd(task, []);
        failedOn[task].Add(worker);
        if (FailuresOf(task) >= MaxTries)
        {
            Halt(new JobFailed(Definition.Id, task, reason));
        }
    }

    public void Halt(IMessage reason)
    {
        if (Halted is null)
        {
            Halted = reason;
            Submitter.Send(reason);
        }
    }

    private bool IsUnheld(long task) => Needs(task) && HoldersOf(task) == 0;

    private void Requeue(long task)
    {
        if (task < frontier && IsUnheld(task))
        {
            returned.Add(task);
        }
    }
}
