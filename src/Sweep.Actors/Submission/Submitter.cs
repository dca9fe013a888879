using Sweep.Actors.Protocol;

namespace Sweep.Actors.Submission;

/// <summary>
/// The actor around a run's present <see cref="ResultWindow"/>. A finished job is withdrawn only when the next has been
/// submitted, so that the cluster lists the run throughout.
/// </summary>
internal sealed class Submitter(UseCoordinator first) : Peer
{
    private UseCoordinator current = first;
    private ResultWindow? window;

    public enum Signal
    {
        /// <summary>More has been stored, so more may be asked for.</summary>
        Stored,

        /// <summary>The job is no longer wanted.</summary>
        Abandoned,
    }

    private ILink Coordinator => LinkTo(current.Coordinator);

    protected override void OnMessage(ILink from, IMessage message) => window?.Receive(Coordinator, message);

    protected override void OnTick() => window?.Tick(Coordinator);

    protected override void OnLocal(object message)
    {
        switch (message)
        {
            case UseCoordinator use:
                current = use;
                window?.Ask(Coordinator);
                break;
            case ResultWindow next when next != window:
                Replace(next);
                break;
            case Signal.Abandoned:
                Replace(null);
                break;
            case Signal.Stored:
                window?.Slide(Coordinator);
                break;
        }
    }

    protected override void PostStop() => Replace(null);

    private void Replace(ResultWindow? next)
    {
        next?.Submit(Coordinator);
        window?.Withdraw(Coordinator);
        window = next;
    }
}
