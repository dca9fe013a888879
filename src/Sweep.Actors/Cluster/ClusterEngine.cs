using Akka.Actor;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Transport;
using Sweep.Models.Text;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Cluster;

/// <summary>
/// Submits a run's jobs to a cluster, and follows the coordinator from node to node until the run is over.
/// </summary>
internal sealed class ClusterEngine : ActorEngine
{
    private const int TicksToSearch = 3;
    private const int TicksToTell = 6;

    private readonly CancellationTokenSource stop = new();
    private readonly ClusterSettings settings;
    private readonly Action<string> notice;
    private readonly Task<ClusterClient> started;
    private readonly Task<IActorRef> submitter;
    private volatile ResultWindow? window;

    public ClusterEngine(Contact[] contacts, Network network, Action<string> notice)
        : base(network.Settings.WindowBytes)
    {
        settings = network.Settings;
        this.notice = notice;
        started = Task.Run(() => new ClusterClient(contacts, network));
        submitter = ConnectAsync();
    }

    public override void WaitUntilReady(CancellationToken cancellation) =>
        submitter.WaitAsync(cancellation).GetAwaiter().GetResult();

    public override void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(submitter);
        if (started.IsCompletedSuccessfully)
        {
            started.Result.Dispose();
        }
    }

    protected override byte[] Pack(Guid id, Job job) => job.Pack();

    protected override void Start(ResultWindow next)
    {
        window = next;
        submitter.Result.Tell(next);
    }

    protected override void Tell(Submitter.Signal signal) => submitter.Result.Tell(signal);

    private async Task<IActorRef> ConnectAsync()
    {
        var client = await started.ConfigureAwait(false);
        var status = await client.ConnectAsync(settings.LaunchTimeout, notice, stop.Token).ConfigureAwait(false);
        var actor = client.System.Spawn(() => new Submitter(new UseCoordinator(client.GatewayAt(status.Contact))));

        // Without its follower a run would wait for ever on a lost cluster.
        _ = FollowAsync(client, actor).ContinueWith(
            failed => window?.Stop(failed.Exception!.GetBaseException().Message),
            TaskContinuationOptions.OnlyOnFaulted);
        return actor;
    }

    private async Task FollowAsync(ClusterClient client, IActorRef actor)
    {
        string? said = null;
        while (true)
        {
            await Task.Delay(settings.Tick, stop.Token);
            int silent = window?.SilentTicks ?? 0;
            int workerless = window?.WorkerlessTicks ?? 0;
            string? trouble =
                silent >= TicksToTell ? "the coordinator does not answer; waiting for it or for another"
                : workerless >= TicksToTell ? "the cluster has no workers; waiting for one to join"
                : null;
            if (Math.Max(silent, workerless) * settings.Tick >= settings.GiveUpAfter)
            {
                string what = silent >= Math.Min(workerless, TicksToTell) ? "has not answered" : "has had no workers";
                window?.Stop($"the cluster {what} for {Spelling.Count(settings.GiveUpAfter.TotalSeconds)} s");
            }

            if (trouble is not null && trouble != said)
            {
                notice(trouble);
            }

            bool hasRecovered = trouble is null && said is not null;
            said = trouble;
            if ((silent >= TicksToSearch || hasRecovered)
                && (await client.LocateAsync(stop.Token))[^1] is { Coordinator: { } coordinator } found)
            {
                actor.Tell(new UseCoordinator(client.GatewayAt(found.Contact)));
                if (hasRecovered)
                {
                    notice($"continuing with the coordinator at {coordinator}");
                }
            }
        }
    }
}
