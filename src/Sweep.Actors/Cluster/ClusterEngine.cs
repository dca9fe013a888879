using Akka.Actor;
using Sweep.Actors.Hosting;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Actors.Cluster;

/// <summary>Submits a run to a cluster, and follows the coordinator from node to node until the run is over.</summary>
internal sealed class ClusterEngine : IEngine
{
    private const int TicksToSearch = 3;
    private const int TicksToTell = 6;

    private readonly CancellationTokenSource stop = new();
    private readonly List<Contact> contacts;
    private readonly Network network;
    private readonly Action<string> notice;
    private readonly Task<Contact> connected;
    private Task following = Task.CompletedTask;
    private ClusterClient? client;
    private volatile IActorRef? submitter;
    private string? trouble;

    public ClusterEngine(Contact[] contacts, Network network, Action<string> notice)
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

    public bool IsRemote => true;

    public void WaitUntilReady(CancellationToken cancellation) => connected.WaitAsync(cancellation).GetAwaiter().GetResult();

    public void Start(Order order, Func<ChunkFunction> functions, IRunListener listener) => following = Task.Run(async () =>
    {
        try
        {
            await FollowAsync(new ChunkWindow(order, listener), await connected);
        }
        catch (Exception error)
        {
            listener.Fail(error.Message);
        }
    });

    public void Nudge() => submitter?.Tell(Submitter.Nudge);

    // Waiting a moment lets the withdrawal out, so that the workers stop at once and not when they miss this process.
    public void Dispose()
    {
        stop.Cancel();
        Task.WhenAny(Task.WhenAll(connected, following)).Wait();
        client?.DisposeAsync().AsTask().Wait();
    }

    private async Task FollowAsync(ChunkWindow window, Contact coordinator)
    {
        var giveUpAfter = network.Settings.GetTimeSpan("sweep.give-up-after");
        for (int idleTicks = 0; window.SilentTicks * network.Tick < giveUpAfter; idleTicks = window.Threads == 0 ? idleTicks + 1 : 0)
        {
            // Akka ends an actor system whose TLS handshake fails, as it does when a node dies in the midst of one.
            if (client!.System.WhenTerminated.IsCompleted)
            {
                (client, submitter) = (new ClusterClient(contacts, network), null);
            }

            submitter ??= client.System.Spawn(() => new Submitter(window));
            if (window.SilentTicks >= TicksToSearch)
            {
                coordinator = (await client.LocateAsync(stop.Token))[^1].Coordinator ?? coordinator;
            }

            submitter.Tell(new UseCoordinator(Gateway.CoordinatorAt(client.System, coordinator)));
            Tell(window.SilentTicks >= TicksToTell ? "the coordinator does not answer; waiting for it or for another"
                : idleTicks >= TicksToTell ? "the cluster has no workers; waiting for one to join"
                : null, coordinator);
            await Task.Delay(network.Tick, stop.Token);
        }

        throw new Studies.RunException(FormattableString.Invariant($"the cluster has not answered for {giveUpAfter.TotalSeconds:0} s"));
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
