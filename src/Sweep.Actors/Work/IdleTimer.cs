using Sweep.Actors.Protocol;

namespace Sweep.Actors.Work;

/// <summary>Expires when a node has been without work for a given time, which may be infinite.</summary>
internal sealed class IdleTimer(TimeSpan limit) : IDisposable
{
    private readonly CancellationTokenSource expired = new(limit);

    public CancellationToken Expired => expired.Token;

    /// <summary>Whether any run on the cluster is work for this node, as it is for one that may coordinate.</summary>
    public bool ServesCluster { get; set; }

    public void Restart() => expired.CancelAfter(limit);

    public bool IsWork(IMessage message) => message switch
    {
        Lease or Delivery => true,
        Pull pull => pull.Holdings.Any(holding => holding.Tasks.Length > 0),
        WorkerHeartbeat heartbeat => heartbeat.IsBusy && ServesCluster,
        _ => false,
    };

    /// <summary>Takes note of a message that the node's worker sends or receives.</summary>
    public void Observe(IMessage message)
    {
        if (IsWork(message))
        {
            Restart();
        }
    }

    // The worker may still call, so the source is left usable and only its timer is stopped.
    public void Dispose() => expired.Cancel();
}
