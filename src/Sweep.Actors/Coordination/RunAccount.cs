using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>What the coordinator knows of one run: which chunks of its window are free, leased, passed on or suspect.</summary>
internal sealed class RunAccount(Submit submit, ILink submitter)
{
    public const int StrikesAllowed = 3;

    private readonly SortedSet<long> returned = [];
    private readonly Dictionary<long, int> holders = [];
    private readonly Dictionary<long, long> relayedAt = [];
    private readonly SortedDictionary<long, List<WorkerAccount>> blame = [];
    private HashSet<long> held = [];
    private Demand demand = new(submit.Run, -1, 0, 0, 0, [], 0, 0);

    /// <summary>No chunk from here on has been leased.</summary>
    private long frontier;

    public Guid Id => submit.Run;

    public byte[] Study => submit.Study;

    public ILink Submitter { get; set; } = submitter;

    public long HeardAt { get; set; }

    /// <summary>Seconds of work leased, on a clock that all runs share. The run with the least goes next.</summary>
    public double Service { get; set; }

    public Abandoned? Failure { get; private set; }

    public long Window => demand.Limit - demand.Next;

    public RunView View => new(Id, submit.Name, demand.Done, demand.Scenarios);

    public bool HasFree => Failure is null && (returned.Count > 0 || frontier < demand.Limit);

    public bool Needs(long chunk) => chunk >= demand.Next && !relayedAt.ContainsKey(chunk) && !held.Contains(chunk);

    public int HoldersOf(long chunk) => holders.GetValueOrDefault(chunk);

    public int StrikesOf(long chunk) => blame.TryGetValue(chunk, out var blamed) ? blamed.Count : 0;

    public void Apply(Demand newer)
    {
        if (newer.Sequence <= demand.Sequence)
        {
            return;
        }

        demand = newer;
        held = [.. newer.Held];
        frontier = Math.Max(frontier, newer.Next);
        foreach (var (chunk, stamp) in relayedAt)
        {
            if (chunk < newer.Next || held.Contains(chunk) || stamp < newer.Echo)
            {
                relayedAt.Remove(chunk);
                Reoffer(chunk);
            }
        }
    }

    /// <summary>Takes up to this many chunks that nobody holds and nothing is known against, lowest first.</summary>
    public List<long> TakeFree(long count)
    {
        var taken = new List<long>();
        while (taken.Count < count && HasFree)
        {
            long chunk = returned.Count > 0 ? returned.Min : frontier++;
            returned.Remove(chunk);
            if (Needs(chunk) && HoldersOf(chunk) == 0 && !blame.ContainsKey(chunk))
            {
                taken.Add(chunk);
            }
        }

        return taken;
    }

    /// <summary>The chunks that nobody holds and that have failed before, with the workers on which they did.</summary>
    public KeyValuePair<long, List<WorkerAccount>>[] Suspects() =>
        blame.Count == 0 || Failure is not null ? [] : [.. blame.Where(entry => Needs(entry.Key) && HoldersOf(entry.Key) == 0)];

    public void Hold(long chunk) => holders[chunk] = HoldersOf(chunk) + 1;

    public void Release(long chunk)
    {
        if (--holders[chunk] == 0)
        {
            holders.Remove(chunk);
            Reoffer(chunk);
        }
    }

    /// <summary>Whether a result is the first for its chunk, and so is to be passed on.</summary>
    public bool Accept(long chunk, long now)
    {
        if (!Needs(chunk))
        {
            return false;
        }

        relayedAt[chunk] = now;
        blame.Remove(chunk);
        return true;
    }

    public void Strike(long chunk, WorkerAccount worker, string reason)
    {
        if (!Needs(chunk))
        {
            return;
        }

        blame.TryAdd(chunk, []);
        blame[chunk].Add(worker);
        if (blame[chunk].Count >= StrikesAllowed && Failure is null)
        {
            Failure = new Abandoned(chunk, reason);
            Submitter.Send(Failure);
        }
    }

    private void Reoffer(long chunk)
    {
        if (chunk < frontier && Needs(chunk) && HoldersOf(chunk) == 0)
        {
            returned.Add(chunk);
        }
    }
}
