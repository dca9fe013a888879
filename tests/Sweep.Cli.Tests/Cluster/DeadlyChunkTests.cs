using Sweep.Cli.Tests.Runs;

namespace Sweep.Cli.Tests.Cluster;

public class DeadlyChunkTests
{
    [LinuxFact]
    public void A_chunk_that_kills_each_worker_that_takes_it_ends_the_run()
    {
        using var cluster = new TestCluster(coordinators: 1, secure: false);
        cluster.StartNode(cluster.Contacts[0], workers: 0);
        var living = Enumerable.Range(0, 3).Select(_ => cluster.StartWorker()).ToList();
        cluster.AwaitWorkers([.. living]);

        // One chunk of many minutes. The test does to whoever computes it what the system does to a process out of
        // memory.
        cluster.Scratch.Write(
            "slow.model", $"k = 1\n{SampleStudies.Lines(40, state => $"dx{state}/dt = sin(k*t + x{state})")}");
        var study = cluster.Scratch.Write("deadly.toml", $"""
            model = "slow.model"
            until = 9e6
            solver.method = "rk4"
            solver.step = 1
            grid.k = [{string.Join(", ", Enumerable.Range(1, 8))}]
            outputs.sum = "final({string.Join(" + ", Enumerable.Range(0, 40).Select(state => $"x{state}"))})"
            """);
        var run = cluster.StartRun(study, cluster.Scratch.PathOf("out"));
        while (living.Count > 0)
        {
            run.WaitUntil(() => living.Exists(IsComputing), "a worker takes the chunk");
            var victim = living.First(IsComputing);
            victim.Kill();
            living.Remove(victim);
        }

        Assert.Matches("scenarios 1 to 8 could not be computed in 3 tries. The last time, .* stopped answering",
            run.WaitForExit().Expect(1).Error);
        Assert.Empty(SampleStudies.ResultsIn(cluster.Scratch.PathOf("out")));
    }

    private static bool IsComputing(SweepProcess node) =>
        node.ProcessorTimeOf("sweep worker 0") > TimeSpan.FromMilliseconds(100);
}
