using Sweep.Actors.Protocol;

namespace Sweep.Actors.Submission;

/// <summary>The actor around a <see cref="ChunkWindow"/>. Any local message makes it say again what it lacks.</summary>
internal sealed class Submitter(ChunkWindow window) : Peer
{
    private ILink? coordinator;

    /// <summary>Tells the submitter that more has been stored.</summary>
    public static object Nudge { get; } = new();

    protected override void OnMessage(ILink from, IMessage message) => window.Receive(coordinator ?? from, message);

    protected override void OnTick()
    {
        if (coordinator is not null)
        {
            window.Tick(coordinator);
        }
    }

    protected override void OnLocal(object message)
    {
        if (message is UseCoordinator use)
        {
            coordinator = LinkTo(use.Coordinator);
        }

        if (coordinator is not null)
        {
            window.Ask(coordinator);
        }
    }

    protected override void PostStop()
    {
        if (coordinator is not null)
        {
            window.Leave(coordinator);
        }
    }
}
