using Sweep.Actors.Protocol;
using Sweep.Actors.Tests.Support;
using Sweep.Cli.Runs;
using Sweep.Cli.Tests.Runs;
using Sweep.Studies.Jobs;

namespace Sweep.Cli.Tests.Cluster;

/// <summary>Every kind of work has the same bytes on a cluster as here.</summary>
public sealed class SameBytesTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task An_indexed_model_with_tables_and_events_travels_to_nodes_that_lack_its_files()
    {
        string[] tables =
        [
            scratch.Write("ages.csv", "age,people\nyoung,3000\nadult,5000\n75+,2000\n"),
            scratch.Write("contacts.csv", "8,3,1\n2,6,1\n1,2,3\n"),
            scratch.Write("mobility.csv", "day,share\n0,1\n20,0.7\n60,0.9\n"),
            scratch.Write("ages.model", """
                index i, j = table("ages.csv", age)
                S[i] -> I[i]: q*open*series("mobility.csv", day, share)*S[i]*sum(j, C[i, j]*I[j]/N[j])
                I[i] -> R[i]: gamma*I[i]
                every 30: S[i] = (1 - p)*S[i], R[i] = R[i] + p*S[i]
                when sum(I) > 300: open = 0.6
                N[i] = table("ages.csv", people)
                C[i, j] = table("contacts.csv")
                q = 0.05
                open = 1
                gamma = 0.2
                p = 0.1
                I[i](0) = 1
                S[i](0) = N[i] - 1
                """),
        ];
        var study = scratch.Write("ages.toml", """
            model = "ages.model"
            until = 120
            [grid]
            q = { from = 0.02, to = 0.08, points = 30 }
            p = { from = 0, to = 0.5, points = 20 }
            [solver]
            method = "rk4"
            step = 0.02
            [outputs]
            R0 = "R0"
            ill = "peak(sum(I))"
            old = "final(R['75+'])"
            """);
        var local = Run("run", study, "local");

        // The nodes share this disk, so the files are gone before either opens the job.
        Func<TaskFunction> Load(LoadJob job)
        {
            Array.ForEach(tables, File.Delete);
            return JobKinds.Load(job);
        }

        await using var head = new InProcessNode(new() { Load = Load });
        await using var worker = new InProcessNode(new() { Load = Load, Join = $"{await head.Address}" });
        SampleStudies.AssertSameResults(SampleStudies.ResultsIn(local), Run("run", study, "far", await worker.Address));
        Assert.False(File.Exists(tables[0]));
        Assert.True(
            File.ReadLines(Path.Combine(local, "results.csv")).DistinctBy(row => row.Split(',')[4]).Count() > 300);
    }

    [Fact]
    public async Task A_fit_that_is_cancelled_in_a_later_round_continues_on_the_cluster_to_the_same_bytes()
    {
        // These counts are made up.
        int[] ill = [3, 4, 11, 17, 42, 71, 139, 190, 268, 281, 250, 224, 161, 130];
        scratch.Write("ill.csv", "day,ill\n" + SampleStudies.Lines(ill.Length, day => $"{day + 1},{ill[day]}"));
        scratch.Write("outbreak.model", """
            S -> I: beta*S*I/1000
            I -> R: gamma*I
            S(0) = 999
            I(0) = 1
            beta = 1
            gamma = 0.4
            """);
        var fit = scratch.Write("outbreak.toml", """
            model = "outbreak.model"
            data = { file = "ill.csv", time = "day" }
            fit.beta = { from = 0.1, to = 5, scale = "log" }
            fit.gamma = { from = 0.05, to = 2, scale = "log" }
            observe.ill = "poisson(I)"
            outputs.R0 = "R0"
            posterior.draws = 400
            """);
        var local = Run("fit", fit, "local");

        // The third round waits to be cancelled, so the fit cannot end before that.
        var rounds = 0;
        var stalled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        byte[] Stall(long task, CancellationToken cancellation)
        {
            stalled.TrySetResult();
            cancellation.WaitHandle.WaitOne();
            throw new OperationCanceledException(cancellation);
        }

        await using var node = new InProcessNode(new()
        {
            Threads = 2,
            Load = job => Interlocked.Increment(ref rounds) == 3 ? () => Stall : JobKinds.Load(job),
        });
        var address = await node.Address;
        var first = InProcess.Start(["fit", fit, "--out", scratch.PathOf("far"), "--no-report", .. On(address)]);
        await stalled.Task.WaitAsync(SweepProcess.Patience);
        Assert.StartsWith("Cancelled outbreak", InProcess.Run(["cancel", "outbreak", .. On(address)]).Expect(0).Out);
        Assert.Contains("was cancelled", (await first).Expect(1).Error);

        var far = Run("fit", fit, "far", address);
        Assert.Equal(2, SampleStudies.Starts(far).Length);
        Assert.All(
            ["fit.json", "fitted.csv", "profiles.csv", "posterior.csv", "forecast.csv", "fitted.model"],
            name => Assert.Equal(File.ReadAllText($"{local}/{name}"), File.ReadAllText($"{far}/{name}")));
    }

    private string[] On(object node) => node is null ? [] : TestCluster.Options(scratch, node);

    private string Run(string command, string file, string folder, object node = null)
    {
        InProcess.Run([command, file, "--out", scratch.PathOf(folder), "--no-report", .. On(node)]).Expect(0);
        return scratch.PathOf(folder);
    }
}
