using System.Diagnostics;
using Akka.Actor;
using Sweep.Actors.Cluster;
using Sweep.Actors.Hosting;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Benchmarks.Sections;

/// <summary>How many leases a real coordinator serves over loopback to workers that compute nothing and only wait for the next.</summary>
internal static class LeaseSection
{
    private const int Workers = 64;

    /// <summary>What a real one-thread node returns at a time, and about the size of a chunk's aggregates.</summary>
    private const int ChunksPerLease = 8;
    private const int PayloadBytes = 4096;

    public static void Run(Bench bench)
    {
        using var node = new NodeProcess(bench.Tool, 0);
        var (contact, network) = (Contact.Parse(node.Address), Network.Load(null, null));
        using var workers = network.StartClient();
        using var engine = new ClusterEngine([contact], network, Console.Error.WriteLine);
        engine.WaitUntilReady(CancellationToken.None);

        var tally = new Tally(engine);
        for (var count = 0; count < Workers; count++)
        {
            workers.Spawn(() => new WaitingWorker(Gateway.CoordinatorAt(workers, contact), tally));
        }

        engine.Start(new Order(new Submit(Guid.NewGuid(), "waiting", []), 0, long.MaxValue / 2, PayloadBytes, chunk => chunk), null, tally);
        Thread.Sleep(TimeSpan.FromSeconds(5));
        var (leases, cpu, clock) = (tally.Leases, node.CpuSeconds, Stopwatch.StartNew());
        Thread.Sleep(TimeSpan.FromSeconds(5));
        var served = tally.Leases - leases;

        var rate = served / clock.Elapsed.TotalSeconds;
        Bench.Show($"served to {Workers} workers, which share its cores", rate, "leases/s");
        Bench.Show("the coordinator's CPU, results passed on included", 1e6 * (node.CpuSeconds - cpu) / served, "µs a lease");
        Bench.Show($"that feeds, if each is a node that asks every {ComputePool.BatchTime.TotalMilliseconds} ms", rate * ComputePool.BatchTime.TotalSeconds, "cores");
    }

    private sealed class Tally(IEngine engine) : IRunListener
    {
        private long leases;

        public long Leases => Volatile.Read(ref leases);

        public long Stored { get; private set; }

        public void CountLease() => Interlocked.Increment(ref leases);

        public void Take(IReadOnlyList<Arrival> chunks)
        {
            Stored += chunks.Count;
            engine.Nudge();
        }

        public void Fail(string reason)
        {
        }
    }

    private sealed class WaitingWorker(IActorRef coordinator, Tally tally) : Peer
    {
        private static readonly byte[] Payload = new byte[PayloadBytes];

        private readonly Backlog backlog = new("waiting", 1, null);

        protected override void OnTick() => backlog.Report().ForEach(LinkTo(coordinator).Send);

        protected override void OnMessage(ILink from, IMessage message)
        {
            backlog.Receive(message);
            if (message is Lease)
            {
                tally.CountLease();
                while (backlog.TryTake(out var work))
                {
                    backlog.Complete(work.Job, new ChunkResult(work.Chunk, Actors.Coordination.WorkerAccount.Horizon / ChunksPerLease, Payload));
                }

                OnTick();
            }
        }
    }
}
