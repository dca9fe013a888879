using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Submission;

/// <summary>
/// A submitter's side of the protocol, free of actors and files. It puts results in order, and asks only for a
/// bounded window beyond what is stored, so memory stays flat however slow the disk or one worker.
/// </summary>
internal sealed class ChunkWindow(Order order, IRunListener listener)
{
    private const long UsualBytes = 32 << 20;
    public const int CoordinatorsAllowed = 4;

    /// <summary>The window grows past its usual size to keep many threads busy, but never past this.</summary>
    private const long MostBytes = 512 << 20;
    public const int MostChunksPerThread = 256;
    private const int LeastChunksPerThread = 3;

    private readonly Dictionary<long, Arrival> early = [];

    /// <summary>The coordinators that have been given the study since the last result arrived in order.</summary>
    private readonly HashSet<Guid> fruitless = [];
    private long next = order.First;
    private long limit = order.First;
    private long sequence;
    private long submittedAfter = -1;
    private long echo;
    private double? chunkBytes;

    /// <summary>The cluster's threads, as the coordinator last said.</summary>
    public int Threads { get; private set; }

    public int SilentTicks { get; private set; }

    public void Receive(ILink coordinator, IMessage message)
    {
        SilentTicks = 0;
        switch (message)
        {
            // An answer to a demand from before the study was sent says nothing of whether it arrived.
            case StudyWanted wanted when wanted.Sequence > submittedAfter:
                submittedAfter = sequence;
                echo = 0;
                Count(wanted.Coordinator);
                coordinator.Send(order.Submit);
                Ask(coordinator);
                break;
            case Receipt receipt:
                (echo, Threads) = (receipt.Stamp, receipt.Threads);
                Ask(coordinator);
                break;
            case Delivery delivery when delivery.Run == order.Submit.Run:
                Sort(delivery);
                break;
            case Abandoned abandoned:
                listener.Fail($"{Describe(abandoned.Chunk)} could not be computed in {RunAccount.StrikesAllowed} tries. The last time, {abandoned.Reason}");
                break;
        }
    }

    public void Tick(ILink coordinator)
    {
        SilentTicks++;
        Ask(coordinator);
    }

    public void Ask(ILink coordinator)
    {
        long stored = listener.Stored;
        limit = Math.Max(limit, Math.Min(order.Count, stored + Size()));
        coordinator.Send(new Demand(
            order.Submit.Run, ++sequence, echo, next, limit, [.. early.Keys], order.ScenariosBefore(stored), order.ScenariosBefore(order.Count)));
    }

    public void Leave(ILink coordinator) => coordinator.Send(new Withdraw(order.Submit.Run));

    private long Size()
    {
        double threads = Math.Max(Threads, 1);
        double bytes = Math.Max(chunkBytes ?? order.MostChunkBytes, 1);
        double wanted = Math.Clamp(UsualBytes / bytes, threads * LeastChunksPerThread, threads * MostChunksPerThread);
        return (long)Math.Min(wanted, Math.Max(MostBytes / bytes, LeastChunksPerThread));
    }

    // A chunk that kills the coordinator's own node takes the record of its failures with it, so those are counted here.
    private void Count(Guid coordinator)
    {
        if (next < order.Count && fruitless.Add(coordinator) && fruitless.Count > CoordinatorsAllowed)
        {
            listener.Fail($"{Describe(next)} could not be computed: the coordinator was lost {CoordinatorsAllowed} times in a row with no progress");
        }
    }

    private void Sort(Delivery delivery)
    {
        foreach (var result in delivery.Results.Where(result => result.Chunk >= next && result.Chunk < limit))
        {
            early.TryAdd(result.Chunk, new Arrival(delivery.Node, result));
            chunkBytes = Math.Max(result.Payload.Length, 0.95 * (chunkBytes ?? 0));
        }

        var ready = new List<Arrival>();
        for (; early.Remove(next, out var arrival); next++)
        {
            ready.Add(arrival);
        }

        if (ready.Count > 0)
        {
            fruitless.Clear();
            listener.Take(ready);
        }
    }

    private string Describe(long chunk) =>
        FormattableString.Invariant($"scenarios {order.ScenariosBefore(chunk) + 1:N0} to {order.ScenariosBefore(chunk + 1):N0}");
}
