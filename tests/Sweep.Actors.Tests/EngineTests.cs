using Sweep.Actors.Cluster;
using Sweep.Actors.Tests.Support;
using Sweep.Studies;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Tests;

/// <summary>The engines, on a job that is no study: counting primes.</summary>
public class EngineTests
{
    private const int Block = 1000;

    [Fact]
    public void A_local_engine_runs_jobs_one_after_another()
    {
        using var engine = new LocalEngine(threads: 3);
        AssertCountsPrimes(engine);
    }

    [Fact]
    public void The_serial_engine_runs_them_too() => AssertCountsPrimes(new SerialEngine());

    [Fact]
    public async Task A_cluster_opens_each_job_from_its_bytes()
    {
        await using var node = new InProcessNode(new() { Threads = 2, Load = job => Open(job.Packed) });
        using var engine = new ClusterEngine([await node.Address], InProcessNode.Patient(), _ => { });
        AssertCountsPrimes(engine);
    }

    [Fact]
    public void A_failed_job_leaves_the_engine_fit_for_the_next()
    {
        using var engine = new LocalEngine(threads: 1);
        var failing = Recorder.JobOf(9, (task, _) => task < 5 ? [] : throw new InvalidOperationException("no cheese"));
        var stored = new List<long>();

        var fault = Assert.Throws<RunException>(
            () => engine.Run(failing, r => stored.Add(r.Index), () => { }, default));
        Assert.EndsWith("no cheese", fault.Message);
        Assert.Equal([0, 1, 2, 3, 4], stored);
        AssertCountsPrimes(engine);
    }

    [Fact]
    public async Task Cancelling_a_job_cancels_the_task_in_hand()
    {
        using var engine = new LocalEngine(threads: 1);
        using var stop = new CancellationTokenSource();
        var cancelled = new TaskCompletionSource();
        var endless = Recorder.JobOf(1000, (_, cancellation) =>
        {
            stop.Cancel();
            cancellation.WaitHandle.WaitOne();
            cancelled.TrySetResult();
            return [];
        });

        Assert.Throws<OperationCanceledException>(() => engine.Run(endless, _ => { }, () => { }, stop.Token));
        await cancelled.Task.WaitAsync(InProcessNode.Patience);
    }

    [Fact]
    public void An_engine_whose_threads_cannot_start_fails_and_does_not_wait()
    {
        using var engine = new LocalEngine(threads: -1);
        Assert.Throws<ArgumentOutOfRangeException>(() => AssertCountsPrimes(engine));
    }

    // The second job depends on the first one's results, as the rounds of a fit do, and starts part of the way in.
    private static void AssertCountsPrimes(IEngine engine)
    {
        int below100000 = CountPrimes(engine, start: 0, first: 0, blocks: 100);
        Assert.Equal(9592, below100000);
        Assert.Equal(1229 - 168, CountPrimes(engine, start: below100000 - 9592, first: 1, blocks: 10));
        Assert.Equal(17_984 - 9592, CountPrimes(engine, start: 100_000, first: 0, blocks: 100));
        Assert.Equal(0, CountPrimes(engine, start: 0, first: 7, blocks: 7));
    }

    private static int CountPrimes(IEngine engine, int start, long first, long blocks)
    {
        var job = new Job
        {
            Kind = "primes",
            Name = "primes",
            First = first,
            Count = blocks,
            MaxResultBytes = sizeof(int),
            CreateFunction = Open(BitConverter.GetBytes(start)),
            Pack = () => BitConverter.GetBytes(start),
        };
        var results = new List<TaskResult>();
        using var hang = new CancellationTokenSource(InProcessNode.Patience);
        engine.Run(job, results.Add, () => { }, hang.Token);

        Assert.Equal(Enumerable.Range((int)first, (int)(blocks - first)), results.Select(result => (int)result.Index));
        return results.Sum(result => BitConverter.ToInt32(result.Payload));
    }

    private static Func<TaskFunction> Open(byte[] packed) => () => (block, _) =>
        BitConverter.GetBytes(
            Enumerable.Range(BitConverter.ToInt32(packed) + ((int)block * Block), Block).Count(IsPrime));

    private static bool IsPrime(int number) =>
        number > 1 && Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0);
}
