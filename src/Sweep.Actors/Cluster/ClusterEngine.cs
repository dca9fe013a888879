using Akka.Actor;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Cluster;

/// <summary>Submits a run to a cluster, and follows the coordinator from node to node until the run is over.</summary>
internal sealed class ClusterEngine : ActorEngine
{
    private const int TicksToSearch = 3;
    private const int TicksToTell = 6;

    private readonly CancellationTokenSource stop = new();
    private readonly List<Contact> contacts;
    private readonly Network network;
    private readonly Action<string> notice;
    private readonly Task<Contact> connected;
    private Task? following;
    private volatile ResultWindow? window;
    private ClusterClient? client;
    private volatile IActorRef? submitter;
    private string? trouble;

    public ClusterEngine(Contact[] contacts, Network network, Action<string> notice)
        : base(network.Settings.GetByteSize("sweep.window") ?? 0)
    {
        this.contacts = [.. contacts];
        this.network = network;
        this.notice = notice;
        connected = Task.Run(async () =>
        {
            client = new ClusterClient(this.contacts, network);
            return Contact.Parse((await client.ConnectAsync(stop.Token)).View.Coordinator!);
        });
    }

    public override void WaitUntilReady(CancellationToken cancellation) => connected.WaitAsync(cancellation).GetAwaiter().GetResult();

    // Waiting a moment lets the withdrawal out, so that the workers stop at once and not when they miss this process.
    public override void Dispose()
    {
        stop.Cancel();
        Task.WhenAny(following ?? connected).Wait();
        client?.DisposeAsync().AsTask().Wait();
    }

    protected override LoadJob Define(Job job) => new(Guid.NewGuid(), job.Kind, job.Pack());

    protected override void Start(ResultWindow next)
    {
        window = next;
        submitter?.Tell(next);
        following ??= Task.Run(async () => await FollowAsync(await connected));
    }

    protected override void Tell(Submitter.Signal signal) => submitter?.Tell(signal);

    private async Task FollowAsync(Contact coordinator)
    {
        var giveUpAfter = network.Settings.GetTimeSpan("sweep.give-up-after");
        while (true)
        {
            // Akka ends an actor system whose TLS handshake fails, as it does when a node dies in the midst of one.
            if (client!.System.WhenTerminated.IsCompleted)
            {
                client = new ClusterClient(contacts, network);
                submitter = null;
            }

            if (window!.SilentTicks >= TicksToSearch)
            {
                coordinator = (await client.LocateAsync(stop.Token))[^1].Coordinator ?? coordinator;
            }

            var use = new UseCoordinator(Gateway.CoordinatorAt(client.System, coordinator));
            if (submitter is null)
            {
                submitter = client.System.Spawn(() => new Submitter(use));
                submitter.Tell(window);
            }

            submitter.Tell(use);
            Tell(window.SilentTicks >= TicksToTell ? "the coordinator does not answer; waiting for it or for another"
                : window.WorkerlessTicks >= TicksToTell ? "the cluster has no workers; waiting for one to join"
                : null, coordinator);
            if (window.SilentTicks * network.Tick >= giveUpAfter)
            {
                window.Sink.Fail(FormattableString.Invariant($"the cluster has not answered for {giveUpAfter.TotalSeconds:0} s"));
            }

            await Task.Delay(network.Tick, stop.Token);
        }
    }

    private void Tell(string? current, Contact coordinator)
    {
        if (current != trouble)
        {
            notice(current ?? $"continuing with the coordinator at {coordinator}");
        }

        trouble = current;
    }
}
