using Akka.Actor;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Cluster;

/// <summary>Asks one question, again each tick, until it is answered.</summary>
internal sealed class Request(IActorRef target, IMessage question, TaskCompletionSource<object> answer) : Peer
{
    /// <summary>The answering message, or the version of a peer that refuses ours.</summary>
    public static async Task<object> AskAsync(
        ActorSystem system, IActorRef target, IMessage question, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
        IActorRef request;
        try
        {
            request = system.Spawn(() => new Request(target, question, answer));
        }
        catch (InvalidOperationException error)
        {
            throw new OperationCanceledException("The actor system is stopping.", error);
        }

        try
        {
            return await answer.Task.WaitAsync(cancellation);
        }
        finally
        {
            request.Tell(PoisonPill.Instance);
        }
    }

    protected override void PreStart()
    {
        base.PreStart();
        OnTick();
    }

    protected override void OnTick() => LinkTo(target).Send(question);

    protected override void OnMessage(ILink from, IMessage message) => answer.TrySetResult(message);

    protected override void OnForeignVersion(string foreign) => answer.TrySetResult(foreign);
}
