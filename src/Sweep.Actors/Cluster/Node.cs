using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Actors.Work;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Cluster;

/// <summary>
/// A cluster node. An actor system that was downed cannot return, so a node goes through as many as it needs.
/// </summary>
internal sealed class Node(NodePlan plan, Network network, int threads, JobLoader load, Action<string> log)
{
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(10);

    private Guid lastRun;

    /// <summary>The node leaves after this long without work.</summary>
    public TimeSpan IdleLimit { get; init; } = Timeout.InfiniteTimeSpan;

    /// <summary>Called each time the node becomes a member, with its name and whether it may coordinate.</summary>
    public required Action<Contact, bool> Ready { get; init; }

    /// <summary>Serves until it is cancelled or idle.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var listener = Endpoint.Listen(plan.Listen);
        using var idle = new IdleTimer(IdleLimit);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, idle.Expired);
        while (!stop.IsCancellationRequested)
        {
            await ServeAsync(listener, idle, stop.Token);
        }

        log(cancellation.IsCancellationRequested ? "stopped" : "stopped, having been idle for --idle-exit");
    }

    private async Task ServeAsync(Socket listener, IdleTimer idle, CancellationToken cancellation)
    {
        var seeds = plan.FindSeeds();
        var self = plan.NameFor(seeds, ((IPEndPoint)listener.LocalEndPoint!).Port);
        using var pool = new ComputePool(self.ToString(), threads, Load);
        var system = Start(new Endpoint(self, network.Dialer, listener), seeds.MayCoordinate);
        var membership = new Membership(system, plan, seeds, network, log);
        idle.ServesCluster = seeds.MayCoordinate || threads == 0;
        var worker = system.Spawn(() => new Worker(pool, idle));
        system.Spawn(() => new Gateway(worker, () => membership.Seeds.IsAnchored, log), Gateway.Name);
        try
        {
            if (await membership.JoinAsync(cancellation))
            {
                idle.Restart();
                Ready(self, seeds.MayCoordinate);
                log($"{await membership.StayAsync(cancellation)}; joining again");
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Being stopped is how a node's work ends.
        }
        finally
        {
            // The worker goes first, so that its leases move on while the node is still leaving.
            worker.Tell(PoisonPill.Instance);
            await Task.WhenAny(system.Terminate(), Task.Delay(LeavingTime, CancellationToken.None));
        }
    }

    private ActorSystem Start(Endpoint endpoint, bool mayCoordinate)
    {
        string role = mayCoordinate ? Gateway.CoordinatorRole : "";
        var roles = ConfigurationFactory.ParseString($"akka.cluster.roles = [{role}]");
        var system = network.Start(endpoint, "cluster", roles);
        if (mayCoordinate)
        {
            system.Settings.InjectTopLevelFallback(ClusterSingleton.DefaultConfig());
            var coordinator = Spawning.PropsOf(() => new Coordinator(log));
            var manager = ClusterSingletonManager.Props(coordinator, ClusterSingletonManagerSettings.Create(system));
            system.ActorOf(manager, Gateway.CoordinatorRole);
        }

        return system;
    }

    private Func<TaskFunction> Load(LoadJob job)
    {
        if (job.Run != lastRun)
        {
            lastRun = job.Run;
            log($"computing for run {RunView.Label(job.Run, job.Name)}");
        }

        return load(job);
    }
}
