using Akka.Actor;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Work;

/// <summary>
/// Speaks for one node's compute threads, and ends them when it stops. It answers however long a task takes, so that
/// slow is not taken for dead.
/// </summary>
internal sealed class Worker(ComputePool pool, IdleTimer? idle = null) : Peer
{
    private static readonly object ReportWanted = new();

    private ILink? coordinator;

    protected override void PreStart()
    {
        base.PreStart();
        var self = Self;
        pool.ReportWanted = () => self.Tell(ReportWanted, ActorRefs.NoSender);
    }

    protected override void OnMessage(ILink from, IMessage message)
    {
        idle?.Observe(message);
        pool.Receive(message);
    }

    protected override void OnTick()
    {
        if (pool.Tick())
        {
            Report();
        }
    }

    protected override void OnLocal(object message)
    {
        if (message is UseCoordinator use)
        {
            coordinator = LinkTo(use.Coordinator);
        }

        Report();
    }

    // A restarted actor goes on with the same threads.
    protected override void PreRestart(Exception reason, object message)
    {
    }

    protected override void PostStop()
    {
        pool.Dispose();
        coordinator?.Send(new Goodbye());
    }

    private void Report()
    {
        if (coordinator is null)
        {
            return;
        }

        foreach (var message in pool.Report())
        {
            idle?.Observe(message);
            coordinator.Send(message);
        }
    }
}
