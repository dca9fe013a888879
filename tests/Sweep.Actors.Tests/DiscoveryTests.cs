using Akka.Actor;
using Akka.Remote;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Transport;
using Sweep.Studies;

namespace Sweep.Actors.Tests;

/// <summary>Nodes and clients find each other, over loopback and with names of the test's own.</summary>
public class DiscoveryTests
{
    [LinuxFact]
    public async Task Nodes_behind_one_name_form_one_cluster_though_the_name_lists_one_of_them_late()
    {
        int port = InProcessNode.FreePort();
        string listed = "127.0.0.3 127.0.0.2";
        var network = InProcessNode.Patient(hosts: _ => listed);
        InProcessNode Start(int host) =>
            new(new() { Listen = $"127.0.0.{host}:{port}", Join = $"service:{port}", Network = network });
        await using InProcessNode first = Start(2), second = Start(3), late = Start(4);
        await late.Address;
        listed += " 127.0.0.4";

        await AwaitMembers(new("service", port), network, 3, member => member.MayCoordinate);
    }

    [LinuxFact(NeedsIPv6 = true)]
    public async Task A_name_with_only_an_IPv6_address_is_reached()
    {
        var network = InProcessNode.Patient(hosts: _ => "::1");
        await using var head = new InProcessNode(new() { Listen = "six:0", Advertise = "six", Network = network });
        var address = await head.Address;
        await using var worker = new InProcessNode(
            new() { Listen = "[::1]:0", Join = $"{address}", Network = network });

        await AwaitMembers(address, network, 2);
        Assert.Equal("six", address.Host);
    }

    [Fact]
    public async Task A_node_is_reached_by_the_port_that_it_advertises()
    {
        int port = InProcessNode.FreePort();
        using var published = new ForwardedPort(port);
        string outer = $"{published.Contact}";
        await using var head = new InProcessNode(
            new() { Listen = $"127.0.0.1:{port}", Advertise = outer, Join = outer });
        await using var worker = new InProcessNode(new() { Join = outer });

        var status = await AwaitMembers(await worker.Address, InProcessNode.Patient(), 2);
        Assert.Equal(outer, status.View.Coordinator);
    }

    [Fact]
    public async Task A_job_needs_only_one_forwarded_port_to_any_node_and_outlives_its_breaking()
    {
        // The client cannot resolve the name by which the nodes know each other.
        var inside = new InProcessNode.Options
        {
            Advertise = "inside",
            Network = InProcessNode.Patient(hosts: _ => "127.0.0.1"),
        };
        await using var head = new InProcessNode(inside);
        await using var worker = new InProcessNode(inside with { Join = $"{await head.Address}", Threads = 0 });
        using var tunnel = new ForwardedPort((await worker.Address).Port);
        var outside = InProcessNode.Patient("sweep.window = 1B");

        await AwaitMembers(tunnel.Contact, outside, 2);
        using var engine = new ClusterEngine([tunnel.Contact], outside, _ => { });
        AssertRuns(engine, afterFirstResult: tunnel.Cut);
    }

    [Fact]
    public async Task A_run_waits_for_nodes_that_start_late()
    {
        var address = new Contact("127.0.0.1", InProcessNode.FreePort());
        var waiting = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        var network = InProcessNode.Patient("sweep { connect-timeout = 1ms, launch-timeout = 3m, tick = 100ms }");
        using var engine = new ClusterEngine([address], network, line => waiting.TrySetResult(line));
        Assert.StartsWith(
            $"waiting up to 180 s for the cluster. {address}: ", await waiting.Task.WaitAsync(InProcessNode.Patience));

        await using var node = new InProcessNode(new() { Listen = $"{address}" });
        AssertRuns(engine);
        Assert.Equal(TimeSpan.FromMinutes(5), ClusterSettings.Load(null).LaunchTimeout);
    }

    [Fact]
    public async Task A_run_gives_up_on_a_cluster_that_has_no_workers()
    {
        await using var node = new InProcessNode(new() { Threads = 0 });
        var network = InProcessNode.Patient("sweep.give-up-after = 2s");
        using var engine = new ClusterEngine([await node.Address], network, _ => { });

        // On a starved machine the coordinator may fall silent first.
        Assert.Matches("^the cluster has (had no workers|not answered) for 2 s",
            Assert.Throws<RunException>(() => AssertRuns(engine)).Message);
    }

    [Fact]
    public async Task Dialling_a_node_with_other_certificates_harms_nothing_else()
    {
        using var scratch = new ScratchFolder();
        Network Secure(string folder)
        {
            CertificateFolder.Create(scratch.PathOf(folder), DateTimeOffset.UtcNow);
            return InProcessNode.Patient() with { Dialer = new(Certificates.Load(scratch.PathOf(folder))) };
        }

        var ours = Secure("ours");
        await using var node = new InProcessNode(new() { Network = ours });
        await using var stranger = new InProcessNode(new() { Network = Secure("theirs") });
        using var client = new ClusterClient([await node.Address], ours);

        // A member dials a dead peer's address in just this way, with no handshake of Sweep's before it.
        using var inbox = Inbox.Create(client.System);
        client.System.EventStream.Subscribe(inbox.Receiver, typeof(AssociationErrorEvent));
        client.GatewayAt(await stranger.Address).Tell(Fragment.Split([0]).Single(), ActorRefs.NoSender);
        Assert.IsType<AssociationErrorEvent>(await inbox.ReceiveAsync(InProcessNode.Patience));

        Assert.Single((await client.ConnectAsync(CancellationToken.None)).View.Members);
        Assert.Null(CoordinatedShutdown.Get(client.System).ShutdownReason);
    }

    private static void AssertRuns(ClusterEngine engine, Action afterFirstResult = null)
    {
        var results = new List<long>();
        using var hang = new CancellationTokenSource(InProcessNode.Patience);
        engine.Run(Recorder.JobOf(20), Store, () => { }, hang.Token);
        Assert.Equal(Enumerable.Range(0, 20).Select(index => (long)index), results);

        void Store(Studies.Jobs.TaskResult result)
        {
            results.Add(BitConverter.ToInt64(result.Payload));
            if (result.Index == 0)
            {
                afterFirstResult?.Invoke();
            }
        }
    }

    private static async Task<ClusterStatus> AwaitMembers(
        Contact contact, Network network, int count, Func<MemberView, bool> counts = null)
    {
        using var client = new ClusterClient([contact], network);
        ClusterStatus status = null;
        await InProcessNode.UntilAsync(
            async () =>
            {
                status = await client.ConnectAsync(CancellationToken.None);
                return status.View.Members.Count(
                    member => member.State == "up" && counts?.Invoke(member) != false) == count;
            },
            () => $"The members are {string.Join(", ", status.View.Members.AsEnumerable())}.");
        return status;
    }
}
