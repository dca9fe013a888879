using Sweep.Cli.Tests.Runs;

namespace Sweep.Cli.Tests.Cluster;

public class LoneCoordinatorTests
{
    // One cluster meets every failure in turn, since starting one is most of the cost.
    [LinuxFact]
    public void Runs_end_in_the_same_bytes_when_workers_freeze_or_die_and_when_the_coordinator_restarts()
    {
        using var cluster = new TestCluster(coordinators: 1, secure: false);
        var coordinator = cluster.StartNode(cluster.Contacts[0], workers: 0);
        var workers = Enumerable.Range(0, 4).Select(_ => cluster.StartWorker()).ToArray();
        cluster.AwaitWorkers(workers);

        cluster.Survive(_ => workers[0].Signal("KILL"));
        cluster.AwaitWorkers(workers[1..]);

        cluster.Survive(_ =>
        {
            workers[3].Signal("STOP");
            cluster.AwaitWorkers(workers[1], workers[2]);
            workers[3].Signal("CONT");
        });
        cluster.AwaitWorkers(workers[1..]);

        // Most of the workers die. They are stopped first, so that however fast they are, the one that was frozen has to finish.
        Array.ForEach(workers[1..3], worker => worker.Signal("STOP"));
        var folder = cluster.Survive(_ => Array.ForEach(workers[1..3], worker => worker.Signal("KILL")));
        Assert.Contains(TestCluster.AddressOf(workers[3]), SampleStudies.Provenance(folder)["nodes"].AsArray().Select(node => (string)node["name"]));

        cluster.Survive(_ =>
        {
            coordinator.Signal("KILL");
            coordinator.WaitForExit();
            cluster.StartNode(cluster.Contacts[0], workers: 0);
        });
        cluster.AwaitWorkers(workers[3]);

        workers[3].Signal("TERM");
        workers[3].WaitForExit().Expect(0);
    }
}
