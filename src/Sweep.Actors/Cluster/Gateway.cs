using Akka.Actor;
using Akka.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Cluster;

/// <summary>
/// A node's front door. It follows the members and the coordinator, and passes on what clients have for the
/// coordinator, so that a client needs to reach only one port.
/// </summary>
internal sealed class Gateway(IActorRef worker, Func<bool> isAnchored, Action<string> log) : Peer
{
    public const string Name = "gateway";

    /// <summary>The role of the nodes that may hold the singleton, and the name of its manager.</summary>
    public const string CoordinatorRole = "coordinator";

    /// <summary>A living submitter speaks every tick.</summary>
    private const int TicksToForgetClient = 120;

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly HashSet<string> refusedVersions = [];
    private readonly Dictionary<ILink, (IActorRef Relay, long HeardAt)> clients = [];
    private Member? coordinatingMember;
    private IActorRef coordinator = ActorRefs.Nobody;

    public static IActorRef At(ActorSystem system, Contact node) => Resolve(system, node, Name);

    public static IActorRef CoordinatorAt(ActorSystem system, Contact node) =>
        Resolve(system, node, CoordinatorRole + "/singleton");

    public static Welcome ViewOf(Akka.Cluster.Cluster cluster, bool isAnchored)
    {
        var state = cluster.State;
        var members = state.Members.Select(member => new MemberView(
            NameOf(member),
            member.Status.ToString().ToLowerInvariant(),
            !state.Unreachable.Contains(member),
            member.HasRole(CoordinatorRole)));
        return new Welcome(CoordinatorOf(state) is { } oldest ? NameOf(oldest) : null, [.. members], isAnchored);
    }

    protected override void PreStart()
    {
        base.PreStart();
        cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent));
    }

    protected override void OnMessage(ILink from, IMessage message)
    {
        if (message is Hello)
        {
            FollowCoordinator();
            from.Send(ViewOf(cluster, isAnchored()));
            return;
        }

        var relay = clients.TryGetValue(from, out var client) ? client.Relay : Context.Spawn(() => new Relay(from));
        clients[from] = (relay, Ticks);
        LinkTo(coordinator, replyTo: relay).Send(message);
    }

    protected override void OnTick()
    {
        FollowCoordinator();
        foreach (var (link, client) in clients.Where(entry => Ticks - entry.Value.HeardAt > TicksToForgetClient))
        {
            Context.Stop(client.Relay);
            clients.Remove(link);
        }
    }

    protected override void OnLocal(object message)
    {
        string? news = message switch
        {
            ClusterEvent.MemberUp up => $"{NameOf(up.Member)} joined",
            ClusterEvent.UnreachableMember lost => $"{NameOf(lost.Member)} is unreachable",
            ClusterEvent.ReachableMember back => $"{NameOf(back.Member)} is reachable again",
            ClusterEvent.MemberRemoved { PreviousStatus: MemberStatus.Down } gone => $"{NameOf(gone.Member)} was lost",
            ClusterEvent.MemberExited left => $"{NameOf(left.Member)} left",
            _ => null,
        };
        if (news is not null)
        {
            log(news);
        }

        FollowCoordinator();
    }

    protected override void OnForeignVersion(string foreign)
    {
        if (refusedVersions.Add(foreign))
        {
            log($"refused a peer that runs Sweep {foreign}; a cluster needs one version throughout");
        }
    }

    private static string NameOf(Member member) => Contact.Of(member.Address).ToString();

    /// <summary>The singleton lives on the oldest member with the coordinator role.</summary>
    private static Member? CoordinatorOf(ClusterEvent.CurrentClusterState state)
    {
        var candidates = state.Members.Where(m => m.Status == MemberStatus.Up && m.HasRole(CoordinatorRole));
        return candidates.Min(Member.AgeOrdering) is { } oldest && !state.Unreachable.Contains(oldest) ? oldest : null;
    }

    // A path needs no round trip to resolve, and stays good when the actor behind it is replaced.
    private static IActorRef Resolve(ActorSystem system, Contact node, string path) =>
        ((ExtendedActorSystem)system).Provider.ResolveActorRef(
            new RootActorPath(node.AddressIn(system)) / "user" / path.Split('/'));

    private void FollowCoordinator()
    {
        if (CoordinatorOf(cluster.State) is not { } current)
        {
            return;
        }

        if (!current.Equals(coordinatingMember))
        {
            log($"{NameOf(current)} {(coordinatingMember is null ? "is the" : "took over as")} coordinator");
            coordinatingMember = current;
        }

        // On its own node the path resolves to the singleton only once that has started.
        if (CoordinatorAt(Context.System, Contact.Of(current.Address)) is var actor && !actor.Equals(coordinator))
        {
            coordinator = actor;
            worker.Tell(new UseCoordinator(actor));
        }
    }

    /// <summary>Stands for one client, so that the coordinator's answers come back through this node.</summary>
    private sealed class Relay(ILink client) : Peer
    {
        protected override void OnMessage(ILink from, IMessage message) => client.Send(message);
    }
}
