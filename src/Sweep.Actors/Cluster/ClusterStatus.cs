using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Cluster;

/// <summary>A cluster as one contact shows it. Its coordinator has answered through that contact.</summary>
internal sealed record ClusterStatus(Contact Contact, Welcome View, Activity Activity)
{
    /// <summary>What keeps the cluster from being healthy.</summary>
    public string[] Problems =>
    [
        .. Activity.Workers.Length == 0 ? ["it has no worker"] : Array.Empty<string>(),
        .. View.Members.Where(member => !member.Reachable).Select(member => $"{member.Address} is unreachable"),
    ];
}
