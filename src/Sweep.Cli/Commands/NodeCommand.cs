using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Actors;
using Sweep.Actors.Cluster;
using Sweep.Actors.Transport;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Cli.Commands;

internal sealed partial class NodeCommand : SweepCommand
{
    /// <summary>A round number below the longest time that .NET's timers take.</summary>
    private const int MaxIdleDays = 30;

    private readonly Option<string> listen = new("--listen")
    {
        HelpName = "HOST:PORT",
        Description = "Where to listen. Port 0 picks a free one.",
        Required = true,
    };

    private readonly Option<string?> join = ClusterOptions.Contacts(
        "--join", "The nodes that may coordinate. This node may if it is in the list, or if there is no list.");

    private readonly Option<string?> workers =
        ClusterOptions.Workers("The threads that compute; one for each processor if not given, 0 only to coordinate.");

    private readonly Option<string?> advertise = new("--advertise")
    {
        HelpName = "HOST[:PORT]",
        Description = "The address by which the others reach this node.",
    };

    private readonly Option<string?> idleExit = new("--idle-exit")
    {
        HelpName = "TIME",
        Description = "Leaves the cluster after this much time without work, such as 30s, 10m or 2h.",
    };

    private readonly ClusterOptions cluster;

    public NodeCommand()
        : base(
            "node",
            "Serves as a node of a cluster until it is stopped.",
            "sweep node --listen 127.0.0.1:7400",
            "sweep node --listen 0.0.0.0:7400 --join head:7400 --certs certs --idle-exit 10m")
    {
        Array.ForEach<Option>([listen, join, workers, advertise, idleExit], Add);
        cluster = new ClusterOptions(this, "Listens beyond loopback without TLS, for anyone who can reach the port.");
    }

    /// <summary>Time to leave the cluster in good order.</summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(12);

    public override ExitCode Run(CommandContext context)
    {
        var threads = ClusterOptions.WorkerCount(context.Get(workers), min: 0);
        var idleLimit = context.Get(idleExit) is { } time ? ParseIdleTime(time) : Timeout.InfiniteTimeSpan;
        var network = cluster.Network(context);
        var address = Contact.Parse(context.Get(listen)!, anyPort: true);
        var contacts = context.Get(join) is { } list ? Contact.ParseList(list) : [];
        var plan = new NodePlan(address, contacts, context.Get(advertise), network.Dialer);
        if (plan.IsExposed && network.Dialer.Certificates is null && !context.Get(cluster.Insecure))
        {
            throw new InputException(
                $"--listen {address} would let other machines use this node. Make certificates with 'sweep certs DIR' "
                + "and pass --certs DIR, or pass --insecure on a network that you trust");
        }

        void Log(string line) => context.Terminal.Error.WriteLine(
            FormattableString.Invariant($"{DateTime.UtcNow:s}Z {line.ReplaceLineEndings(" ")}"));

        void Ready(Contact self, bool mayCoordinate)
        {
            var output = new BestEffortWriter(context.Terminal.Out);
            output.Write($"ready at {self} with {threads} worker{(threads == 1 ? "" : "s")}");
            output.Write(mayCoordinate ? "; may coordinate\n" : "\n");
            output.Flush();
        }

        if (!plan.IsExposed && Uri.CheckHostName(address.Host) == UriHostNameType.Dns && address.Host != "localhost")
        {
            Log($"warning: {address.Host} is {plan.Listen.Address} here, which other machines cannot reach; "
                + $"for them, pass --listen 0.0.0.0:{address.Port}");
        }

        if (threads > 0)
        {
            Engines.WarnOfSlowProcessor(Log);
        }

        var node = new Node(plan, network, threads, JobKinds.Load, Log) { IdleLimit = idleLimit, Ready = Ready };
        node.RunAsync(context.Cancellation).GetAwaiter().GetResult();

        // Being stopped is how a node's work ends, and service managers take any other code for a failure.
        return ExitCode.Done;
    }

    private static TimeSpan ParseIdleTime(string text)
    {
        var parts = NumberAndUnit().Match(text).Groups;
        var unit = parts[2].Value switch
        {
            "ms" => TimeSpan.FromMilliseconds(1),
            "s" or "sec" => TimeSpan.FromSeconds(1),
            "m" or "min" => TimeSpan.FromMinutes(1),
            "h" => TimeSpan.FromHours(1),
            "d" => TimeSpan.FromDays(1),
            _ => TimeSpan.Zero,
        };
        var days = double.TryParse(parts[1].Value, CultureInfo.InvariantCulture, out var n) ? n * unit.TotalDays : 0;
        return days is > 0 and <= MaxIdleDays ? TimeSpan.FromDays(days) : throw new InputException(
            $"--idle-exit must be a time with a unit, such as 30s, 10m or 2h, and at most {MaxIdleDays}d, "
            + $"not {Spelling.Quote(text)}");
    }

    [GeneratedRegex(@"^([0-9]+(?:\.[0-9]+)?) ?([a-z]+)$")]
    private static partial Regex NumberAndUnit();
}
