using Akka.Actor;
using Akka.Cluster;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Cluster;

/// <summary>A node's front door. It tells callers, and the node's own worker, where the coordinator is.</summary>
internal sealed class Gateway(IActorRef worker, bool anchored, Action<string> notice) : Peer
{
    public const string Name = "gateway";

    /// <summary>The role of the nodes that may hold the singleton, and the name of its manager.</summary>
    public const string CoordinatorRole = "coordinator";

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly HashSet<string> refused = [];
    private IActorRef? coordinator;

    public static IActorRef At(ActorSystem system, Contact node) => Resolve(system, new RootActorPath(node.AddressIn(system)) / "user" / Name);

    public static IActorRef CoordinatorAt(ActorSystem system, Contact node) =>
        Resolve(system, new RootActorPath(node.AddressIn(system)) / "user" / CoordinatorRole / "singleton");

    /// <summary>The singleton lives on the oldest member with the coordinator role.</summary>
    public static Welcome ViewOf(Akka.Cluster.Cluster cluster, bool anchored)
    {
        var state = cluster.State;
        var oldest = state.Members.Where(member => member.Status == MemberStatus.Up && member.HasRole(CoordinatorRole)).Min(Member.AgeOrdering);
        var members = state.Members.Select(member => new MemberView(
            Contact.Of(member.Address).ToString(), member.Status.ToString().ToLowerInvariant(), !state.Unreachable.Contains(member), member.HasRole(CoordinatorRole)));
        return new Welcome(oldest is null || state.Unreachable.Contains(oldest) ? null : Contact.Of(oldest.Address).ToString(), [.. members], anchored);
    }

    protected override void OnMessage(ILink from, IMessage message)
    {
        if (message is Hello)
        {
            from.Send(ViewOf(cluster, anchored));
        }
    }

    protected override void OnTick()
    {
        if (ViewOf(cluster, anchored).Coordinator is { } address && CoordinatorAt(Context.System, Contact.Parse(address)) is var current && !current.Equals(coordinator))
        {
            coordinator = current;
            worker.Tell(new UseCoordinator(current));
        }
    }

    protected override void OnForeignVersion(string foreign)
    {
        if (refused.Add(foreign))
        {
            notice($"refused a peer that runs Sweep {foreign}; a cluster needs one version throughout");
        }
    }

    // A path needs no round trip to resolve, and stays good when the actor behind it is replaced.
    private static IActorRef Resolve(ActorSystem system, ActorPath path) => ((ExtendedActorSystem)system).Provider.ResolveActorRef(path);
}
