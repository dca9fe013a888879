using System.CommandLine;
using Sweep.Actors.Cluster;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;

namespace Sweep.Cli.Commands;

internal sealed class NodeCommand : SweepCommand
{
    private readonly Option<string> listen = new("--listen") { HelpName = "HOST:PORT", Description = "Where to listen. Port 0 picks a free one.", Required = true };
    private readonly Option<string?> join = ClusterOptions.Contacts("--join", "The nodes that may coordinate. This one may if it is listed, or if none is.");
    private readonly Option<string?> workers = ClusterOptions.Workers("The threads that compute; one for each processor if not given, 0 only to coordinate.");
    private readonly Option<string?> advertise = new("--advertise") { HelpName = "HOST", Description = "The host by which the others reach this node." };
    private readonly ClusterOptions cluster;

    public NodeCommand()
        : base(
            "node",
            "Serves as a node of a cluster until it is stopped.",
            "sweep node --listen 127.0.0.1:7400",
            "sweep node --listen 0.0.0.0:7400 --join head:7400 --certs certs")
    {
        Array.ForEach<Option>([listen, join, workers, advertise], Add);
        cluster = new ClusterOptions(this, "Listens beyond loopback without TLS: anyone who can reach the port can use the node.");
    }

    /// <summary>Time to leave the cluster in good order.</summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(12);

    public override ExitCode Run(CommandContext context)
    {
        var threads = ClusterOptions.WorkerCount(context.Get(workers), min: 0);
        var network = cluster.Network(context);
        var plan = NodePlan.Of(
            Contact.Parse(context.Get(listen)!, anyPort: true),
            context.Get(join) is { } contacts ? Contact.ParseList(contacts) : [],
            context.Get(advertise),
            mayBeExposed: network.Certificates is not null || context.Get(cluster.Insecure));

        void Ready(Contact self)
        {
            context.Terminal.Out.WriteLine($"ready at {self} with {threads} worker{(threads == 1 ? "" : "s")}{(plan.MayCoordinate ? "; may coordinate" : "")}");
            context.Terminal.Out.Flush();
        }

        var node = new Node(plan, network, threads, JobKinds.Load, line => context.Terminal.Error.WriteLine("sweep: " + line));
        node.RunAsync(Ready, context.Cancellation).GetAwaiter().GetResult();

        // Being stopped is how a node's work ends, and service managers take any other code for a failure.
        return ExitCode.Done;
    }
}
