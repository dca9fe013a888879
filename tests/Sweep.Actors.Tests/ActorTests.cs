using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Work;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Tests;

public class ActorTests : TestKit
{
    private const string Settings = """
        sweep { tick = 50ms, version = test }
        akka { loglevel = OFF, test.single-expect-default = 2m }
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly UseCoordinator coordinator;

    public ActorTests()
        : base(ConfigurationFactory.ParseString(Settings)) =>
        coordinator = new UseCoordinator(Sys.Spawn(() => new Coordinator(_ => { })));

    [Fact]
    public async Task Workers_compute_on_their_own_threads_and_results_come_in_order()
    {
        AddWorker(3, (task, _) => Thread.CurrentThread.IsThreadPoolThread ? throw new InvalidOperationException(
            "On the pool.") : Recorder.Payload(task));
        var run = Submit(1000);

        Assert.Null(await run.Ended.WaitAsync(Patience));
        run.AssertEachTaskOnceInOrder();
    }

    [Fact]
    public async Task A_task_that_throws_once_is_tried_again()
    {
        int tries = 0;
        AddWorker(2, (task, _) => task == 17
            && Interlocked.Increment(ref tries) == 1 ? throw new InvalidOperationException() : Recorder.Payload(task));
        var run = Submit(50);

        Assert.Null(await run.Ended.WaitAsync(Patience));
        run.AssertEachTaskOnceInOrder();
        Assert.Equal(2, tries);
    }

    [Fact]
    public async Task A_task_that_always_throws_ends_the_run_with_its_message()
    {
        AddWorker(
            2, (task, _) => task == 17 ? throw new InvalidOperationException("out of cheese") : Recorder.Payload(task));

        Assert.Equal(
            "scenarios 171 to 180 could not be computed in 3 tries. The last time, node reported: out of cheese",
            await Submit(50).Ended.WaitAsync(Patience));
    }

    [Fact]
    public async Task The_lease_of_a_silent_worker_goes_to_another()
    {
        var run = Submit(50);
        await AwaitAssertAsync(
            async () =>
            {
                coordinator.Coordinator.Tell(new Pull("silent", 1, 0, []), TestActor);
                await FishForMessageAsync(message => message is Lease, TimeSpan.FromSeconds(1));
            },
            Patience);
        AddWorker(1, (task, _) => Recorder.Payload(task));

        Assert.Null(await run.Ended.WaitAsync(Patience));
        run.AssertEachTaskOnceInOrder();
    }

    [Fact]
    public async Task A_run_that_is_withdrawn_cancels_the_task_in_hand()
    {
        var (started, cancelled) = (new TaskCompletionSource(), new TaskCompletionSource());
        AddWorker(1, (_, cancellation) =>
        {
            started.TrySetResult();
            cancellation.WaitHandle.WaitOne();
            cancelled.TrySetResult();
            throw new OperationCanceledException(cancellation);
        });
        var run = new Recorder(5);
        var submitter = Sys.Spawn(() => new Submitter(coordinator));
        submitter.Tell(run.CreateWindow());
        await started.Task.WaitAsync(Patience);

        Sys.Stop(submitter);
        await cancelled.Task.WaitAsync(Patience);
        coordinator.Coordinator.Tell(new ActivityWanted(), TestActor);
        Assert.Empty((await ExpectMsgAsync<Activity>()).Runs);
    }

    private void AddWorker(int threads, TaskFunction compute) =>
        Sys.Spawn(() => new Worker(new ComputePool("node", threads, _ => () => compute))).Tell(coordinator);

    private Recorder Submit(long tasks)
    {
        var run = new Recorder(tasks);
        Sys.Spawn(() => new Submitter(coordinator)).Tell(run.CreateWindow());
        return run;
    }
}
