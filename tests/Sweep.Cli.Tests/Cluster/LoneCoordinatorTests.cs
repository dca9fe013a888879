namespace Sweep.Cli.Tests.Cluster;

public class LoneCoordinatorTests
{
    // One cluster meets every failure in turn, since starting one is most of the cost.
    [LinuxFact]
    public void Runs_end_in_the_same_bytes_when_workers_freeze_or_die_and_when_the_coordinator_restarts()
    {
        using var cluster = new TestCluster(coordinators: 1, secure: false);
        var coordinator = cluster.StartNode(cluster.Contacts[0], workers: 0);
        var workers = Enumerable.Range(0, 3).Select(_ => cluster.StartWorker()).ToArray();
        var survivor = workers[0];
        cluster.AwaitWorkers(workers);

        var computing = cluster.Survive(() =>
        {
            survivor.Signal("STOP");
            cluster.AwaitWorkers(workers[1..]);
        });
        Assert.DoesNotContain(TestCluster.AddressOf(survivor), computing);
        survivor.Signal("CONT");
        cluster.AwaitWorkers(workers);

        // Most of the workers die, and the one that was frozen has to finish.
        computing = cluster.Survive(() => Array.ForEach(workers[1..], worker => worker.Kill()));
        Assert.Equal([TestCluster.AddressOf(survivor)], computing);

        cluster.Survive(() =>
        {
            coordinator.Kill();
            cluster.StartNode(cluster.Contacts[0], workers: 0);
        });

        survivor.Signal("TERM");
        survivor.WaitForExit().Expect(0);
    }
}
