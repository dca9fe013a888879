using System.Diagnostics;
using Akka.Actor;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Actors.Work;
using Sweep.Studies.Jobs;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// How many leases a real coordinator serves over loopback to workers that compute nothing and only wait for the next.
/// </summary>
internal static class LeaseSection
{
    private const int Workers = 64;

    /// <summary>What a real one-thread node returns at a time, and about the size of a chunk's aggregates.</summary>
    private const int ChunksPerLease = 8;
    private const int PayloadBytes = 4096;

    private static long granted;

    public static void Run(Bench bench)
    {
        using var node = new NodeProcess(bench.Tool, 0);
        var (contact, network) = (Contact.Parse(node.Address), Network.Load(null, null));
        using var workers = network.StartClient();
        using var engine = new ClusterEngine([contact], network, Console.Error.WriteLine);
        engine.WaitUntilReady(CancellationToken.None);

        for (var count = 0; count < Workers; count++)
        {
            workers.Spawn(() => new WaitingWorker(Gateway.CoordinatorAt(workers, contact)));
        }

        var job = new Job { Kind = "waiting", Name = "waiting", Count = long.MaxValue / 2,
            MaxResultBytes = PayloadBytes, CreateFunction = null, Pack = () => [] };
        using var stop = new CancellationTokenSource();
        _ = Task.Run(() => engine.Run(job, _ => { }, () => { }, stop.Token));
        Thread.Sleep(TimeSpan.FromSeconds(5));
        var (leases, cpu, clock) = (Volatile.Read(ref granted), node.CpuSeconds, Stopwatch.StartNew());
        Thread.Sleep(TimeSpan.FromSeconds(5));
        var served = Volatile.Read(ref granted) - leases;
        stop.Cancel();

        var rate = served / clock.Elapsed.TotalSeconds;
        Bench.Show($"served to {Workers} workers, which share its cores", rate, "leases/s");
        Bench.Show(
            "the coordinator's CPU, results passed on included", 1e6 * (node.CpuSeconds - cpu) / served, "µs a lease");
        Bench.Show($"that feeds, if each is a node that asks every {ComputePool.BatchTime.TotalMilliseconds} ms",
            rate * ComputePool.BatchTime.TotalSeconds, "cores");
    }

    private sealed class WaitingWorker(IActorRef coordinator) : Peer
    {
        private static readonly byte[] Payload = new byte[PayloadBytes];

        private readonly Backlog backlog = new("waiting", 1, null);

        protected override void OnTick() => backlog.Report().ForEach(LinkTo(coordinator).Send);

        protected override void OnMessage(ILink from, IMessage message)
        {
            backlog.Receive(message);
            if (message is Lease)
            {
                Interlocked.Increment(ref granted);
                while (backlog.TryTake(out var work))
                {
                    backlog.Complete(work.Job,
                        new Computed(work.Task, Actors.Coordination.WorkerAccount.Horizon / ChunksPerLease, Payload));
                }

                OnTick();
            }
        }
    }
}
