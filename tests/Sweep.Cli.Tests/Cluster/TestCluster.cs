using System.Text.RegularExpressions;
using Sweep.Actors.Cluster;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Transport;
using Sweep.Cli.Tests.Runs;
using Sweep.Studies;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Cluster;

/// <summary>Real node processes on loopback, and runs on them.</summary>
internal sealed partial class TestCluster : IDisposable
{
    /// <summary>Only a hang may end the wait for a cluster, however loaded the machine is.</summary>
    public const string PatientSettings = "sweep.connect-timeout = 3m\n";

    /// <summary>
    /// Each question about the status opens a connection, so asking without a pause would take a core from the nodes.
    /// </summary>
    private const int StatusPause = 200;

    private readonly List<SweepProcess> processes = [];
    private readonly string[] options;
    private readonly Network network;
    private readonly ClusterClient client;
    private int runs;

    public TestCluster(int coordinators, bool secure)
    {
        Contacts = [.. Enumerable.Range(0, coordinators).Select(_ => $"127.0.0.1:{InProcessNode.FreePort()}")];
        var settings = Scratch.Write("patient.conf", PatientSettings + FaultingEngine.Settings);
        var certificates = secure ? Scratch.PathOf("certs") : null;
        options = secure ? ["--config", settings, "--certs", certificates] : ["--config", settings];
        if (secure)
        {
            InProcess.Run("certs", certificates).Expect(0);
        }

        network = Network.Load(certificates, settings);
        client = new ClusterClient([.. Contacts.Select(contact => Contact.Parse(contact))], network);
    }

    public ScratchFolder Scratch { get; } = new();

    public string[] Contacts { get; }

    /// <summary>The options for a command that uses a node, however loaded the machine is.</summary>
    public static string[] Options(ScratchFolder scratch, object node, string settings = "") =>
        ["--cluster", $"{node}", "--config", scratch.Write($"{Guid.NewGuid():N}.conf", PatientSettings + settings)];

    public static string AddressOf(SweepProcess node)
    {
        node.WaitFor("ready at");
        return ReadyLine().Match(node.Out).Groups[1].Value;
    }

    public SweepProcess StartNode(string listen, int workers) =>
        Start(["node", "--listen", listen, "--workers", $"{workers}", .. listen == Contacts[0]
            && Contacts.Length == 1 ? [] : (string[])["--join", string.Join(',', Contacts)]]);

    public SweepProcess StartWorker() => StartNode("127.0.0.1:0", 1);

    public SweepProcess StartRun(string study, string folder, string contact = null) =>
        Start(["run", study, "--out", folder, "--no-report", "--cluster", contact ?? string.Join(',', Contacts)]);

    public CliResult Run(params string[] arguments) => InProcess.Run([.. arguments, .. options]);

    public ClusterStatus Status() => client.ConnectAsync(CancellationToken.None).GetAwaiter().GetResult();

    /// <summary>Waits until these nodes are members, and are the only ones that the coordinator leases to.</summary>
    public void AwaitWorkers(params SweepProcess[] nodes)
    {
        var wanted = nodes.Select(AddressOf).Order().ToList();
        nodes[0].WaitUntil(
            () => Status() is var (_, view, activity)
                && activity.Workers.Select(worker => worker.Node).Order().SequenceEqual(wanted)
                && !wanted.Except(view.Members.Where(
                    member => member is { State: "up", Reachable: true }).Select(member => member.Address)).Any(),
            $"the workers are {string.Join(", ", wanted)}",
            StatusPause);
    }

    /// <summary>
    /// Does something to the cluster in the midst of a run, which must still end in the bytes of a local one.
    /// </summary>
    /// <returns>The nodes that computed tasks which the run asked for only after the fault.</returns>
    public HashSet<string> Survive(Action fault, string contact = null)
    {
        var folder = Scratch.PathOf($"long-{++runs}");
        var contacts = Contact.ParseList(contact ?? string.Join(',', Contacts));
        using var engine = new FaultingEngine(new ClusterEngine(contacts, network, _ => { }), fault);
        using var hang = new CancellationTokenSource(2 * SweepProcess.Patience);
        var target = new RunTarget(folder, false, RowFormat.Csv);
        new StudyRun(Study.Parse(SampleStudies.Long()), target, engine, new RunHooks()).Execute(hang.Token);

        Assert.NotEmpty(engine.NodesAfterFault);
        SampleStudies.AssertLongResults(folder);
        return engine.NodesAfterFault;
    }

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        client.Dispose();
        Scratch.Dispose();
    }

    [GeneratedRegex(@"ready at (\S+)")]
    private static partial Regex ReadyLine();

    public SweepProcess Start(string[] arguments)
    {
        // These processes end before optimizing Akka's code would pay, and it takes a third of their processor time.
        processes.Add(new SweepProcess([.. arguments, .. options], "", ("DOTNET_TC_CallCounting", "0")));
        return processes[^1];
    }
}
