using System.CommandLine;
using Sweep.Actors.Cluster;
using Sweep.Actors.Transport;
using Sweep.Cli.Shell;

namespace Sweep.Cli.Runs;

/// <summary>The options of a command that only talks to a cluster.</summary>
internal sealed class ClientOptions
{
    private readonly Option<string?> contacts =
        ClusterOptions.Contacts("--cluster", "Nodes of the cluster; one that answers is enough.");

    private readonly ClusterOptions cluster;

    public ClientOptions(Command command)
    {
        contacts.Required = true;
        command.Add(contacts);
        cluster = new ClusterOptions(command);
    }

    public ClusterClient Start(CommandContext context) =>
        new(Contact.ParseList(context.Get(contacts)!), cluster.Network(context));
}
