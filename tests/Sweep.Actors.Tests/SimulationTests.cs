using Sweep.Actors.Coordination;
using Sweep.Actors.Submission;
using Sweep.Actors.Tests.Support;

namespace Sweep.Actors.Tests;

public class SimulationTests
{
    [Fact]
    public async Task Every_chunk_arrives_once_and_in_order_whatever_is_dropped_repeated_or_reordered()
    {
        for (int seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var cluster = new SimulatedCluster(seed) { Loss = random.NextDouble() * 0.3, Repetition = random.NextDouble() * 0.3, LongestDelay = random.Next(40) };
            void AddWorker() => cluster.AddWorker(random.Next(1, 4), (_, _) => random.Next(1, 8));
            Enumerable.Range(0, random.Next(1, 4)).ToList().ForEach(_ => AddWorker());
            var runs = Enumerable.Range(0, random.Next(1, 4)).Select(_ => cluster.Submit(random.Next(20, 120), first: random.Next(20))).ToList();

            // Two deaths are the most that one chunk is allowed to be present at.
            long[] deaths = [random.Next(400), random.Next(400)], handOvers = [random.Next(400), random.Next(400)];
            cluster.RunUntil(() => runs.TrueForAll(run => run.Ended.IsCompleted), () =>
            {
                if (deaths.Contains(cluster.Step))
                {
                    cluster.Workers[random.Next(cluster.Workers.Count)].Party.Silent = true;
                    AddWorker();
                }

                if (handOvers.Contains(cluster.Step))
                {
                    cluster.ReplaceCoordinator();
                }
            });

            foreach (var run in runs)
            {
                Assert.True(await run.Ended is null, $"Seed {seed}: {await run.Ended}");
                run.AssertEachChunkOnceInOrder();
            }
        }
    }

    [Fact]
    public void On_a_sound_network_nothing_is_computed_twice_and_no_thread_waits()
    {
        var cluster = new SimulatedCluster(1);
        var workers = new[] { cluster.AddWorker(2, (_, _) => 2), cluster.AddWorker(3, (_, _) => 2) };
        var run = cluster.Submit(5000);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.Equal(5000, workers.Sum(worker => worker.Started.Count));
        Assert.InRange(cluster.Step, 2000, 2020);
    }

    [Fact]
    public async Task A_slow_chunk_is_not_taken_for_a_dead_worker()
    {
        var cluster = new SimulatedCluster(1);
        var worker = cluster.AddWorker(1, (_, chunk) => chunk == 3 ? 100 * LeaseLedger.TicksToLoseWorker * SimulatedCluster.StepsPerTick : 1);
        var run = cluster.Submit(10);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.Null(await run.Ended);
        Assert.Equal(10, worker.Started.Count);
    }

    [Fact]
    public void The_lease_of_a_slow_worker_goes_to_another_and_its_late_result_counts_once()
    {
        var cluster = new SimulatedCluster(1);
        var slow = cluster.AddWorker(1, (_, _) => 50 * SimulatedCluster.StepsPerTick);
        cluster.AddWorker(1, (_, _) => 1);
        var run = cluster.Submit(40);
        cluster.RunUntil(() => run.Ended.IsCompleted);
        Assert.InRange(cluster.Step, 0, 10 * SimulatedCluster.StepsPerTick);

        cluster.RunTicks(120);
        Assert.NotEmpty(slow.Started);
        run.AssertEachChunkOnceInOrder();
    }

    [Fact]
    public void Runs_share_the_time_evenly_whatever_their_chunks_cost_and_whenever_they_start()
    {
        var cluster = new SimulatedCluster(1);
        var cheap = cluster.Submit(1_000_000);
        cluster.AddWorker(4, (run, _) => run == cheap.Order.Submit.Run ? 1 : 10);
        cluster.RunTicks(50);
        int before = cheap.Arrivals.Count;

        var dear = cluster.Submit(1_000_000);
        cluster.RunTicks(50);
        Near.Relative(cheap.Arrivals.Count - before, 10 * dear.Arrivals.Count, 0.1);
    }

    [Fact]
    public async Task A_chunk_that_kills_every_worker_ends_the_run_and_is_named()
    {
        var cluster = new SimulatedCluster(1);
        for (int count = 0; count < 8; count++)
        {
            cluster.AddWorker(1, (_, _) => 1).DiesOf = chunk => chunk == 70;
        }

        var run = cluster.Submit(500);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.Matches("^scenarios 701 to 710 could not be computed in 3 tries.*stopped answering", await run.Ended);
        Assert.Equal(RunAccount.StrikesAllowed, cluster.Workers.Count(worker => worker.Party.Silent));
    }

    [Fact]
    public async Task A_chunk_that_keeps_killing_the_coordinator_ends_the_run()
    {
        var cluster = new SimulatedCluster(1);
        var run = cluster.Submit(100);
        cluster.RunUntil(() => run.Ended.IsCompleted, () =>
        {
            if (cluster.Workers.All(worker => worker.Party.Silent))
            {
                cluster.ReplaceCoordinator();
                cluster.AddWorker(1, (_, _) => 1).DiesOf = chunk => chunk == 7;
            }
        });

        Assert.Contains($"the coordinator was lost {ChunkWindow.CoordinatorsAllowed} times", await run.Ended);
    }

    [Fact]
    public async Task Workers_that_die_one_after_another_are_not_counted_against_one_chunk()
    {
        var cluster = new SimulatedCluster(1);
        var workers = Enumerable.Range(0, 6).Select(_ => cluster.AddWorker(1, (_, _) => 3)).ToList();
        var run = cluster.Submit(2000);
        foreach (var worker in workers.Take(5))
        {
            cluster.RunTicks(1);
            worker.Party.Silent = true;
        }

        cluster.RunUntil(() => run.Ended.IsCompleted);
        Assert.Null(await run.Ended);
        run.AssertEachChunkOnceInOrder();
    }

    [Fact]
    public async Task One_broken_worker_among_sound_ones_does_not_end_the_run()
    {
        var cluster = new SimulatedCluster(1);
        cluster.AddWorker(4, (_, _) => 1).ThrowsOn = _ => true;
        cluster.AddWorker(1, (_, _) => 3);
        var run = cluster.Submit(300);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.Null(await run.Ended);
        run.AssertEachChunkOnceInOrder();
    }

    [Fact]
    public void A_stalled_disk_stops_the_workers_within_the_window()
    {
        var cluster = new SimulatedCluster(1);
        var worker = cluster.AddWorker(2, (_, _) => 1);
        var run = cluster.Submit(1_000_000);
        run.Stalled = true;
        cluster.RunTicks(100);

        Assert.Equal(2 * ChunkWindow.MostChunksPerThread, worker.Started.Count);
    }
}
