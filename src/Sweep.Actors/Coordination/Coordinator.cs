using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>The actor around the <see cref="LeaseLedger"/>; in a cluster, the singleton.</summary>
internal sealed class Coordinator(Action<string> log) : Peer
{
    private readonly LeaseLedger ledger = new(log);

    protected override void OnMessage(ILink from, IMessage message) => ledger.Receive(from, message);

    protected override void OnTick() => ledger.Tick();
}
