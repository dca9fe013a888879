using Akka.Actor;
using Sweep.Actors.Protocol;
using Sweep.Studies;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace Sweep.Actors.Cluster;

/// <summary>A process outside a cluster that looks for its coordinator: a submitter, or a status query.</summary>
internal sealed class ClusterClient : IAsyncDisposable
{
    private readonly Network network;
    private readonly Survey survey;
    private readonly List<Contact> contacts;

    /// <summary>The contacts grow by every node that may coordinate, so that a run outlives the node it was given.</summary>
    public ClusterClient(List<Contact> contacts, Network network)
    {
        this.contacts = contacts;
        this.network = network;
        System = network.StartClient();
        survey = new Survey(System, network);
    }

    public ActorSystem System { get; }

    /// <summary>The members and the coordinator's activity.</summary>
    public static async Task<(Welcome View, Activity Activity)> StatusAsync(Contact[] contacts, Network network, CancellationToken cancellation)
    {
        await using var client = new ClusterClient([.. contacts], network);
        return await client.ConnectAsync(cancellation);
    }

    /// <summary>Tries until the coordinator answers, since the nodes may be starting too, and then says why it did not.</summary>
    public async Task<(Welcome View, Activity Activity)> ConnectAsync(CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            var answers = await LocateAsync(cancellation);
            if (answers[^1] is { Coordinator: { } coordinator, View: { } view } last)
            {
                if (await TryActivityAsync(coordinator, cancellation) is { } activity)
                {
                    return (view, activity);
                }

                answers[^1] = last with { Problem = $"its coordinator, {coordinator}, does not answer from here" };
            }

            if (answers.Exists(answer => answer.IsOtherVersion) || Stopwatch.GetElapsedTime(start) > network.Settings.GetTimeSpan("sweep.connect-timeout"))
            {
                throw new RunException($"cannot reach the cluster. {string.Join("; ", answers)}");
            }

            await Task.Delay(network.Tick, cancellation);
        }
    }

    /// <summary>One round of asking. If a coordinator was found, the last answer names it.</summary>
    public async Task<List<Answer>> LocateAsync(CancellationToken cancellation)
    {
        var answers = await survey.FindCoordinatorAsync(contacts, cancellation);
        var candidates = answers.SelectMany(answer => answer.View?.Members ?? []).Where(member => member.MayCoordinate);
        contacts.AddRange([.. candidates.Select(member => Contact.Parse(member.Address)).Except(contacts.Select(survey.NameOf))]);
        return answers;
    }

    public async ValueTask DisposeAsync() => await Task.WhenAny(System.Terminate(), Task.Delay(network.Tick));

    private async Task<Activity?> TryActivityAsync(Contact coordinator, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Survey.Patience);
        try
        {
            return await Inquiry.AskAsync(System, Gateway.CoordinatorAt(System, coordinator), new ActivityWanted(), patience.Token) as Activity;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
