using Akka.Actor;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Work;
using Sweep.Studies;

namespace Sweep.Actors.Cluster;

/// <summary>A cluster node. An actor system that has been downed cannot return, so the node goes through as many as it needs.</summary>
internal sealed class Node(NodePlan plan, Network network, int threads, JobLoader load, Action<string> notice)
{
    private const int BindAttempts = 20;

    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(10);

    /// <summary>Serves until cancelled, calling <paramref name="ready"/> each time the node becomes a member.</summary>
    public async Task RunAsync(Action<Contact> ready, CancellationToken cancellation)
    {
        var binding = plan.Binding;
        for (bool first = true; !cancellation.IsCancellationRequested; first = false)
        {
            var system = await StartAsync(binding, first ? 1 : BindAttempts);
            var membership = new Membership(system, plan, network, notice);
            binding = binding with { Port = membership.Self.Port };
            var worker = Populate(system, membership.Self);
            try
            {
                if (await membership.JoinAsync(cancellation))
                {
                    ready(membership.Self);
                    notice($"{await membership.StayAsync(cancellation)}; joining again");
                }
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                return;
            }
            finally
            {
                // The worker goes first, so that its leases move on while the node is still leaving.
                worker.Tell(PoisonPill.Instance);
                await Task.WhenAny(system.Terminate(), Task.Delay(LeavingTime, CancellationToken.None));
            }
        }
    }

    // The last actor system may be slow to let go of the port.
    private async Task<ActorSystem> StartAsync(Binding binding, int attempts)
    {
        var roles = ConfigurationFactory.ParseString($"akka.cluster.roles = [{(plan.MayCoordinate ? Gateway.CoordinatorRole : "")}]");
        while (true)
        {
            try
            {
                return network.Start(binding, "cluster", roles);
            }
            catch (RunException) when (--attempts > 0)
            {
                await Task.Delay(network.Tick);
            }
        }
    }

    private IActorRef Populate(ActorSystem system, Contact self)
    {
        if (plan.MayCoordinate)
        {
            system.Settings.InjectTopLevelFallback(ClusterSingleton.DefaultConfig());
            var settings = ClusterSingletonManagerSettings.Create(system);
            system.ActorOf(ClusterSingletonManager.Props(Spawning.PropsOf(() => new Coordinator()), settings), Gateway.CoordinatorRole);
        }

        var pool = new ComputePool(self.ToString(), threads, load);
        var worker = threads == 0 ? ActorRefs.Nobody : system.Spawn(() => new Worker(pool));
        system.Spawn(() => new Gateway(worker, plan.Anchored, notice), Gateway.Name);
        return worker;
    }
}
