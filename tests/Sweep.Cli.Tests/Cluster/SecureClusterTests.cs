using System.Text.Json.Nodes;
using Sweep.Actors.Transport;
using Sweep.Cli.Tests.Runs;

namespace Sweep.Cli.Tests.Cluster;

public class SecureClusterTests
{
    // One cluster meets every failure in turn, since starting one is most of the cost.
    [LinuxFact]
    public async Task Nodes_with_TLS_refuse_strangers_carry_large_messages_and_outlive_submitter_and_singleton()
    {
        using var cluster = new TestCluster(coordinators: 3, secure: true);
        var nodes = cluster.Contacts.Select(contact => cluster.StartNode(contact, workers: 1)).ToArray();
        cluster.AwaitWorkers(nodes);

        await StrangersGetNothing(cluster);
        StatusShowsTheMembers(cluster);
        DataAndRowsLargerThanAFrameArrive(cluster);
        StoppedRun.AssertContinues(
            "KILL", cluster.Scratch, command => cluster.Start([.. command, "--cluster", cluster.Contacts[0]]));

        // The run knows only the node that is about to die.
        var singleton = cluster.Status().View.Coordinator;
        Assert.DoesNotContain(
            singleton, cluster.Survive(nodes[Array.IndexOf(cluster.Contacts, singleton)].Kill, singleton));
        var heir = cluster.Status().View.Coordinator;
        Assert.NotEqual(singleton, heir);

        var witness = nodes[Array.IndexOf(cluster.Contacts, heir)];
        string[] news = [$"{singleton} joined", $"{singleton} was lost", $"{heir} took over as coordinator", "ended"];
        Array.ForEach(news, witness.WaitFor);
        Assert.Matches(@"(?m)^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ run study \(\w{8}\) was submitted$", witness.Error);
    }

    private static async Task StrangersGetNothing(TestCluster cluster)
    {
        var (ours, foreign) = (Certificates.Load(cluster.Scratch.PathOf("certs")), cluster.Scratch.PathOf("foreign"));
        InProcess.Run("certs", foreign).Expect(0);

        // The last one trusts the node, so it is the node that has to do the refusing.
        Certificates[] strangers = [null, Certificates.Load(foreign),
            Certificates.Load(foreign) with { Authority = ours.Authority }];
        foreach (var stranger in strangers)
        {
            var (name, problem, _) = await Handshake.TryAsync(
                Contact.Parse(cluster.Contacts[0]), new(stranger), CancellationToken.None);
            Assert.Null(name);
            Assert.Contains(stranger is null ? "pass the same --certs" : "the TLS handshake failed", problem);
        }

        var hasty = cluster.Scratch.Write("hasty.conf", "sweep.connect-timeout = 1ms");
        var refused = InProcess.Run(
            "status", "--cluster", cluster.Contacts[0], "--certs", foreign, "--config", hasty).Expect(1);
        Assert.Contains($"cannot reach the cluster. {cluster.Contacts[0]}", refused.Error);
        Assert.Empty(refused.Out);
    }

    private static void StatusShowsTheMembers(TestCluster cluster)
    {
        // Akka alone would drop what is sent to another spelling of a node's address.
        var status = JsonNode.Parse(cluster.Run(
            "status", "--cluster", cluster.Contacts[1].Replace("127.0.0.1", "localhost"), "--json").Expect(0).Out);

        Assert.Contains((string)status["coordinator"], cluster.Contacts);
        Assert.Equal(
            cluster.Contacts.Order(), status["members"].AsArray().Select(member => (string)member["address"]).Order());
        Assert.All(status["members"].AsArray(), member => Assert.True((bool)member["may_coordinate"]));
    }

    private static void DataAndRowsLargerThanAFrameArrive(TestCluster cluster)
    {
        var scratch = cluster.Scratch;
        var data = scratch.Write(
            "cases.csv", "day,cases\n" + SampleStudies.Lines(12_000, day => $"{day / 100.0},{1 + (day / 7.0)}"));
        scratch.Write("table.csv",
            "name,eta\n" + SampleStudies.Lines(200, row => $"{new string('x', 190)}{row},{0.1 + (row / 1000.0)}"));
        var study = scratch.Write("large.toml", $"""
            model = "seihcrd"
            until = 120
            scenarios.file = "table.csv"
            data.file = "cases.csv"
            data.time = "day"
            [outputs]
            misfit = "rmse(I, cases)"
            {SampleStudies.Lines(900, output => $"r{output} = \"eta/{output + 7}\"")}
            """);
        InProcess.Run("run", study, "--out", scratch.PathOf("local"), "--no-report").Expect(0);
        cluster.Run(
            "run", study, "--out", scratch.PathOf("large"), "--no-report", "--cluster", cluster.Contacts[2]).Expect(0);

        var plan = new Studies.Chunks.ChunkPlan(Studies.Study.Load(study));
        Assert.True(new FileInfo(data).Length > 128_000);
        Assert.True(new FileInfo(scratch.PathOf("large/results.csv")).Length / plan.ChunkCount > 128_000);
        SampleStudies.AssertSameResults(SampleStudies.ResultsIn(scratch.PathOf("local")), scratch.PathOf("large"));
    }
}
