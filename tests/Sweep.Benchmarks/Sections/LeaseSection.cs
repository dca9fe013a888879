using System.Diagnostics;
using Akka.Actor;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Actors.Work;
using Sweep.Studies.Jobs;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// What a real coordinator spends on feeding 2,000 one-thread workers that compute nothing and only wait. One machine
/// cannot play them all at full speed, so the cluster runs in slow motion, its ticks too, and the cost is scaled back.
/// </summary>
internal static class LeaseSection
{
    private const int Workers = 2000;
    private const int SlowMotion = 10;

    /// <summary>About the size of a chunk's aggregates.</summary>
    private const int PayloadBytes = 4096;

    /// <summary>A waiting worker wakes no more often than this.</summary>
    private const double MinStepSeconds = 0.05;

    /// <summary>Long enough for one heartbeat to each worker.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2.5 * SlowMotion);

    private static long completed;

    public static void Run(Bench bench)
    {
        Measure(bench, "a small study's", taskSeconds: 0.0125);
        Measure(bench, "a huge study's", taskSeconds: 0.2);
    }

    private static void Measure(Bench bench, string whose, double taskSeconds)
    {
        var settings = bench.Scratch.Write(
            "slow.conf", $"sweep {{ tick = {500 * SlowMotion}ms, connect-timeout = 5m }}");
        using var node = new NodeProcess(bench.Tool, 0, settings: settings);
        var contact = Contact.Parse(node.Address);
        var network = Network.Load(null, settings);
        using var engine = new ClusterEngine([contact], network, Console.Error.WriteLine);
        engine.WaitUntilReady(CancellationToken.None);
        using var workers = network.StartClient();
        for (var count = 0; count < Workers; count++)
        {
            workers.Spawn(() => new WaitingWorker(Gateway.CoordinatorAt(workers, contact), taskSeconds));
        }

        var job = new Job
        {
            Kind = "waiting",
            Name = "waiting",
            Count = long.MaxValue / 2,
            MaxResultBytes = PayloadBytes,
            CreateFunction = null,
            Pack = () => [],
        };
        using var stop = new CancellationTokenSource();
        _ = Task.Run(() => engine.Run(job, _ => { }, () => { }, stop.Token));
        Thread.Sleep(Period * 1.5);
        var before = Volatile.Read(ref completed);
        var cpu = node.CpuSeconds;
        var clock = Stopwatch.StartNew();
        Thread.Sleep(Period);
        var workSeconds = (Volatile.Read(ref completed) - before) * taskSeconds;
        cpu = node.CpuSeconds - cpu;
        var fed = workSeconds * SlowMotion / clock.Elapsed.TotalSeconds;
        stop.Cancel();

        Bench.Show($"kept busy of {Workers:N0}, with {whose} chunks of {1000 * taskSeconds} ms", fed, "workers");
        Bench.Show(
            "the coordinator's CPU, results passed on included", 1e6 * cpu * taskSeconds / workSeconds, "µs a task");
        Bench.Show("each core of the coordinator feeds", workSeconds / cpu, "one-core nodes");
    }

    private sealed class WaitingWorker(IActorRef coordinator, double taskSeconds) : Peer
    {
        private static readonly byte[] Payload = new byte[PayloadBytes];

        private readonly Backlog backlog = new("waiting", 1, null);
        private readonly int tasksPerStep = (int)Math.Ceiling(MinStepSeconds / taskSeconds);

        protected override void PreStart()
        {
            base.PreStart();
            var step = TimeSpan.FromSeconds(tasksPerStep * taskSeconds * SlowMotion);
            Timers.StartPeriodicTimer(nameof(step), nameof(step), step * Random.Shared.NextDouble(), step);
        }

        protected override void OnMessage(ILink from, IMessage message) => backlog.Receive(message);

        protected override void OnTick() => ReportIf(backlog.Tick());

        protected override void OnLocal(object message)
        {
            for (var count = 0; count < tasksPerStep && backlog.TryTake(out var work); count++)
            {
                backlog.Complete(work.Job, new Computed(work.Task, taskSeconds, Payload));
                Interlocked.Increment(ref completed);
            }

            ReportIf(backlog.IsReportDue);
        }

        private void ReportIf(bool isDue)
        {
            if (isDue)
            {
                backlog.Report().ForEach(LinkTo(coordinator).Send);
            }
        }
    }
}
