using Akka.Actor;
using Sweep.Actors.Hosting;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Work;

/// <summary>Speaks for one node's compute threads. It answers each tick however long a chunk takes, so slow is not taken for dead.</summary>
internal sealed class Worker : Peer, IDisposable
{
    private readonly ComputePool pool;
    private ILink? coordinator;

    public Worker(string node, int threads, StudyOpener open)
    {
        var self = Self;
        pool = new ComputePool(node, threads, open, () => self.Tell(ReportWanted.Instance, ActorRefs.NoSender));
    }

    /// <summary>Akka would stop in silence an actor that cannot be made, and a run would wait for it for ever.</summary>
    public static IActorRef Start(ActorSystem system, Func<Worker> make, Action<string> failed) => system.Spawn(() =>
    {
        try
        {
            return make();
        }
        catch (Exception error)
        {
            failed(error.Message);
            throw;
        }
    });

    public void Dispose() => pool.Dispose();

    protected override void OnMessage(ILink from, IMessage message) => pool.Receive(message);

    protected override void OnTick() => Report();

    protected override void OnLocal(object message)
    {
        if (message is UseCoordinator use)
        {
            coordinator = LinkTo(use.Coordinator);
        }

        Report();
    }

    protected override void PostStop()
    {
        Dispose();
        coordinator?.Send(new Goodbye());
    }

    private void Report()
    {
        if (coordinator is not null)
        {
            pool.Report().ForEach(coordinator.Send);
        }
    }

    private sealed class ReportWanted
    {
        public static readonly ReportWanted Instance = new();
    }
}
