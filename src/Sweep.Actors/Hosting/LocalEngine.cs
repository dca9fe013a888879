using Akka.Actor;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Actors.Hosting;

/// <summary>The coordinator, a worker and the submitter in this process, with no network.</summary>
internal sealed class LocalEngine(int threads) : IEngine
{
    private readonly Task<(ActorSystem System, IActorRef Coordinator)> started = Task.Run(() =>
    {
        var system = ActorSystem.Create(SystemSettings.Name, SystemSettings.Local());
        return (system, system.Spawn(() => new Coordinator()));
    });

    private IActorRef? submitter;

    public bool IsRemote => false;

    public void WaitUntilReady(CancellationToken cancellation) => started.WaitAsync(cancellation).GetAwaiter().GetResult();

    public void Start(Order order, Func<ChunkFunction> functions, IRunListener listener)
    {
        var (system, coordinator) = started.Result;
        var window = new ChunkWindow(order, listener);
        Worker.Start(system, () => new Worker("local", threads, _ => functions), listener.Fail).Tell(new UseCoordinator(coordinator));
        submitter = system.Spawn(() => new Submitter(window));
        submitter.Tell(new UseCoordinator(coordinator));
    }

    public void Nudge() => submitter?.Tell(Submitter.Nudge);

    // Nothing durable lives in the actors, so nobody need wait for them to stop.
    public void Dispose() => started.ContinueWith(done => done.Result.System.Terminate(), TaskContinuationOptions.OnlyOnRanToCompletion);
}
