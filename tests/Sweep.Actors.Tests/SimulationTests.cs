using CsCheck;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Tests.Support;

namespace Sweep.Actors.Tests;

public class SimulationTests
{
    private const int MaxHarmlessDeaths = JobAccount.MaxTries - 1;

    [Fact]
    public void Every_task_arrives_once_and_in_order_whatever_is_dropped_repeated_or_reordered()
    {
        var networks = Gen.Select(Gen.Int, Gen.Double[0, 0.3], Gen.Double[0, 0.3], Gen.Int[0, 40]);
        var workers = Gen.Select(Gen.Int[1, 3], Gen.Int[1, 7]).Array[1, 3];
        var jobs = Gen.Select(Gen.Int[20, 120], Gen.Int[0, 19]).Array[1, 3];

        // A third death beside one task would end its job. Faults are timed by progress, so they land in mid-run.
        var faults = Gen.Double[0, 0.9].Array[0, MaxHarmlessDeaths];
        Gen.Select(networks, workers, jobs, faults, faults).Check(400, schedule =>
        {
            var ((seed, loss, repetition, delay), machines, sizes, deaths, handOvers) = schedule;
            var cluster = new SimulatedCluster(seed) { Loss = loss, Repetition = repetition, LongestDelay = delay };
            void AddWorker((int Threads, int Steps) machine) =>
                cluster.AddWorker(machine.Threads, (_, task) => 1 + (int)(task % machine.Steps));
            Array.ForEach(machines, AddWorker);
            var runs = Array.ConvertAll(sizes, size => cluster.Submit(size.Item1, first: size.Item2));
            long tasks = sizes.Sum(size => size.Item1 - size.Item2);

            var plan = deaths.Select(at => (At: at, IsDeath: true)).Concat(handOvers.Select(at => (at, false)));
            foreach (var (at, isDeath) in plan.Order())
            {
                cluster.RunUntil(() => cluster.Workers.Sum(worker => worker.Started.Count) > at * tasks);
                if (isDeath)
                {
                    cluster.Workers.First(worker => !worker.Party.Silent).Party.Silent = true;
                    AddWorker(machines[0]);
                }
                else
                {
                    cluster.ReplaceCoordinator();
                }
            }

            cluster.RunUntil(() => runs.All(run => run.Ended.IsCompleted));
            Assert.All(runs, run => run.AssertEachTaskOnceInOrder());
        });
    }

    [Fact]
    public void A_job_of_few_tasks_is_spread_over_the_workers()
    {
        var cluster = new SimulatedCluster(1);
        var workers = Enumerable.Range(0, 4).Select(_ => cluster.AddWorker(2, (_, _) => 30)).ToList();
        cluster.RunTicks(1);
        var run = cluster.Submit(8);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.All(workers, worker => Assert.Equal(2, worker.Started.Count));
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
    public void Two_thousand_workers_are_kept_busy_with_few_messages()
    {
        const int Workers = 2000, StepsPerTask = 5, Ticks = 3;
        var cluster = new SimulatedCluster(1);
        var workers = Enumerable.Range(0, Workers).Select(_ => cluster.AddWorker(1, (_, _) => StepsPerTask)).ToList();
        cluster.Submit(long.MaxValue / 20);
        cluster.RunTicks(4);
        long started = workers.Sum(worker => worker.Started.Count);
        long sent = cluster.Sent;
        cluster.RunTicks(Ticks);

        double possible = Workers * Ticks * SimulatedCluster.StepsPerTick / StepsPerTask;
        Assert.InRange((workers.Sum(worker => worker.Started.Count) - started) / possible, 0.99, 1.01);

        // At the pace of a small cluster each worker would cause sixteen messages a tick.
        Assert.InRange((double)(cluster.Sent - sent) / Workers / Ticks, 1, 5);
    }

    [Fact]
    public void When_a_large_cluster_dwindles_no_living_worker_is_taken_for_lost()
    {
        const int Workers = 1700, Survivors = 20;
        var cluster = new SimulatedCluster(1);
        var workers = Enumerable.Range(0, Workers).Select(_ => cluster.AddWorker(1, (_, _) => 1)).ToList();
        cluster.RunTicks(2);
        workers[Survivors..].ForEach(worker => worker.Party.Silent = true);
        cluster.RunTicks(100);

        Assert.Equal(Workers - Survivors, cluster.Log.Count(line => line.Contains("stopped answering")));
    }

    [Fact]
    public async Task A_slow_task_is_not_taken_for_a_dead_worker()
    {
        var cluster = new SimulatedCluster(1);
        var worker = cluster.AddWorker(
            1, (_, task) => task == 3 ? 100 * Pace.Quickest.TicksToLoseWorker * SimulatedCluster.StepsPerTick : 1);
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
        run.AssertEachTaskOnceInOrder();
    }

    [Fact]
    public void Runs_share_the_time_evenly_whatever_their_tasks_cost_and_whenever_they_start()
    {
        var cluster = new SimulatedCluster(1);
        var cheap = cluster.Submit(1_000_000);
        cluster.AddWorker(4, (run, _) => run == cheap.Id ? 1 : 10);
        cluster.RunTicks(50);
        int before = cheap.Arrivals.Count;

        var dear = cluster.Submit(1_000_000);
        cluster.RunTicks(50);
        Near.Relative(cheap.Arrivals.Count - before, 10 * dear.Arrivals.Count, 0.1);
    }

    [Fact]
    public async Task A_task_that_kills_every_worker_ends_the_run_and_is_named()
    {
        var cluster = new SimulatedCluster(1);
        for (int count = 0; count < 8; count++)
        {
            cluster.AddWorker(1, (_, _) => 1).DiesOf = task => task == 70;
        }

        var run = cluster.Submit(500);
        cluster.RunUntil(() => run.Ended.IsCompleted);

        Assert.Matches("^scenarios 701 to 710 could not be computed in 3 tries.*stopped answering", await run.Ended);
        Assert.Equal(JobAccount.MaxTries, cluster.Workers.Count(worker => worker.Party.Silent));
    }

    [Fact]
    public async Task A_task_that_keeps_killing_the_coordinator_ends_the_run()
    {
        var cluster = new SimulatedCluster(1);
        var run = cluster.Submit(100);
        cluster.RunUntil(() => run.Ended.IsCompleted, () =>
        {
            if (cluster.Workers.All(worker => worker.Party.Silent))
            {
                cluster.ReplaceCoordinator();
                cluster.AddWorker(1, (_, _) => 1).DiesOf = task => task == 7;
            }
        });

        Assert.Contains($"the coordinator was lost {ResultWindow.MaxCoordinatorsLost} times", await run.Ended);
    }

    [Fact]
    public async Task Workers_that_die_one_after_another_are_not_counted_against_one_task()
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
        run.AssertEachTaskOnceInOrder();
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
        run.AssertEachTaskOnceInOrder();
    }

    [Fact]
    public void A_stalled_disk_stops_the_workers_within_the_window()
    {
        var cluster = new SimulatedCluster(1);
        var worker = cluster.AddWorker(2, (_, _) => 1);
        var run = cluster.Submit(1_000_000);
        run.Stalled = true;
        cluster.RunTicks(100);

        Assert.Equal(2 * ResultWindow.MaxTasksPerThread, worker.Started.Count);
    }
}
