using Akka.Actor;
using Sweep.Actors.Cluster;
using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;
using Sweep.Studies.Jobs;

namespace Sweep.Actors;

/// <summary>The coordinator, a worker and the submitter in this process, with no network.</summary>
internal sealed class LocalEngine : ActorEngine
{
    private const long WindowBytes = 32 << 20;

    private readonly Task<(ActorSystem System, IActorRef Submitter)> started;
    private volatile Tuple<Guid, Job>? current;

    /// <summary>The actors start in the background, while the caller reads and compiles its work.</summary>
    public LocalEngine(int threads)
        : base(WindowBytes) => started = Task.Run(() => StartActors(threads));

    public override void WaitUntilReady(CancellationToken cancellation) =>
        started.WaitAsync(cancellation).GetAwaiter().GetResult();

    // Nothing durable lives in the actors, so nobody need wait for them to stop.
    public override void Dispose() =>
        started.ContinueWith(done => done.Result.System.Terminate(), TaskContinuationOptions.OnlyOnRanToCompletion);

    protected override byte[] Pack(Guid id, Job job)
    {
        current = Tuple.Create(id, job);
        return [];
    }

    protected override void Start(ResultWindow window) => started.Result.Submitter.Tell(window);

    protected override void Tell(Submitter.Signal signal) => started.Result.Submitter.Tell(signal);

    private (ActorSystem, IActorRef) StartActors(int threads)
    {
        var pool = new ComputePool("local", threads, Open);
        var system = ActorSystem.Create(SystemSettings.Name, SystemSettings.Local());
        var coordinator = new UseCoordinator(system.Spawn(() => new Coordinator(log: _ => { })));
        system.Spawn(() => new Worker(pool)).Tell(coordinator);
        return (system, system.Spawn(() => new Submitter(coordinator)));
    }

    private Func<TaskFunction> Open(LoadJob wanted) =>
        current is var (id, job) && id == wanted.Id ? job.CreateFunction : throw new OperationCanceledException();
}
