using System.Runtime.Intrinsics.X86;
using System.Text.Json.Nodes;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Work;
using Sweep.Cli.Runs;
using Sweep.Cli.Tests.Runs;
using Sweep.Studies.Jobs;

namespace Sweep.Cli.Tests.Cluster;

public sealed class OperatingTests : IDisposable
{
    private const int ChunksBeforeStall = 3;

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_cancelled_run_stops_and_continues_to_the_same_bytes_while_its_namesake_goes_on()
    {
        await using var node = new InProcessNode(new() { Threads = 4, Load = Stalling });
        var cluster = On(await node.Address);
        var study = scratch.Write("beds.toml", SampleStudies.Long());
        string[] Command(string folder) => ["run", study, "--out", scratch.PathOf(folder), "--no-report"];
        Task<CliResult> Start(string folder) => InProcess.Start([.. Command(folder), .. cluster]);
        JsonArray Runs() =>
            JsonNode.Parse(InProcess.Run(["status", "--json", .. cluster]).Expect(0).Out)["runs"].AsArray();
        Task Until(Func<JsonArray, bool> holds) =>
            InProcessNode.UntilAsync(() => Task.FromResult(holds(Runs())), () => "The runs were not listed.");

        var first = Start("first");
        await Until(runs => runs is [var run] && (long)run["done"] > 0);
        var id = ((string)Runs()[0]["id"])[..8];
        var second = Start("second");
        await Until(runs => runs.Count == 2);

        Assert.Contains($"beds ({id})", InProcess.Run(["cancel", "beds", .. cluster]).Expect(2).Error);
        Assert.Contains("has no run 'bed'", InProcess.Run(["cancel", "bed", .. cluster]).Expect(2).Error);
        Assert.StartsWith($"Cancelled beds ({id})", InProcess.Run(["cancel", id, .. cluster]).Expect(0).Out);
        Assert.Contains("was cancelled", (await first).Expect(1).Error);
        Assert.False(second.IsCompleted);
        InProcess.Run(["cancel", "beds", .. cluster]).Expect(0);
        (await second).Expect(1);

        Assert.Contains("resuming after", InProcess.Run(Command("first")).Expect(0).Error);
        SampleStudies.AssertLongResults(scratch.PathOf("first"));
    }

    [Fact]
    public async Task The_health_check_wants_a_worker_and_no_unreachable_member()
    {
        await using var head = new InProcessNode(new() { Threads = 0 });
        string[] check = ["status", "--check", .. On(await head.Address)];
        Assert.Contains("it has no worker", InProcess.Run(check).Expect(1).Error);

        await using var worker = new InProcessNode(new() { Join = $"{await head.Address}" });
        await InProcessNode.UntilAsync(
            () => Task.FromResult(InProcess.Run(check).ExitCode == 0), () => "Never healthy.");

        var view = new Welcome("a:1", [new("a:1", "up", true, true), new("b:1", "up", false, false)], true);
        Assert.Equal(["b:1 is unreachable"], new ClusterStatus(null, view, new([new("a:1", 1, 0)], [])).Problems);
    }

    [LinuxFact]
    public void An_idle_node_leaves_though_it_cannot_print()
    {
        using var node = SweepProcess.InShell(
            "exec \"$@\" >/dev/full 2>&1", "node", "--listen", "127.0.0.1:0", "--idle-exit", "3s");

        node.WaitForExit().Expect(0);
    }

    [Fact]
    public void A_long_task_is_work_and_another_node_s_run_is_work_only_for_a_node_that_serves_the_cluster()
    {
        using var worker = new IdleTimer(Timeout.InfiniteTimeSpan);
        using var standby = new IdleTimer(Timeout.InfiniteTimeSpan) { ServesCluster = true };
        IMessage[] messages =
        [
            new Pull("a:1", 1, 0, [new(Guid.Empty, [7])]),
            new Pull("a:1", 1, 0, [new(Guid.Empty, [])]),
            new WorkerHeartbeat(0, [], IsBusy: true, 1),
            new WorkerHeartbeat(0, [], IsBusy: false, 1),
        ];

        Assert.Equal([true, false, false, false], messages.Select(worker.IsWork));
        Assert.Equal([true, false, true, false], messages.Select(standby.IsWork));
    }

    [Fact]
    public async Task Akka_s_log_stays_out_of_the_JSON()
    {
        await using var node = new InProcessNode(new());
        var chatty = On(await node.Address, "akka { loglevel = INFO, stdout-loglevel = INFO }");
        var status = SweepProcess.Run(["status", "--json", .. chatty]).Expect(0);

        Assert.Equal($"{await node.Address}", (string)JsonNode.Parse(status.Out)["coordinator"]);
        Assert.Contains("[INFO]", status.Error);
    }

    [Fact]
    public void A_processor_without_FMA_gets_a_warning()
    {
        string[] command = ["run", scratch.Write("s.toml", SampleStudies.Small), "--no-report", "--overwrite"];
        var masked = SweepProcess.Run(command, scratch.Root, ("DOTNET_EnableAVX", "0")).Expect(0);
        var usual = InProcess.Run([.. command, "--out", scratch.PathOf("usual")]).Expect(0);

        Assert.Equal(X86Base.IsSupported, masked.Error.Contains("(FMA)"));
        Assert.Equal(X86Base.IsSupported && !Fma.IsSupported, usual.Error.Contains("(FMA)"));
    }

    /// <summary>Computes the first chunks and then waits to be cancelled, so that a run cannot end by itself.</summary>
    private static Func<TaskFunction> Stalling(LoadJob job)
    {
        var create = JobKinds.Load(job);
        return () => (chunk, cancellation) =>
        {
            if (chunk >= ChunksBeforeStall)
            {
                cancellation.WaitHandle.WaitOne();
            }

            return create()(chunk, cancellation);
        };
    }

    private string[] On(object node, string settings = "") => TestCluster.Options(scratch, node, settings);
}
