using Akka.Actor;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Models.Text;
using Sweep.Studies;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace Sweep.Actors.Cluster;

/// <summary>A process outside a cluster that talks to its coordinator: a submitter, or an operator's command.</summary>
internal sealed class ClusterClient : IDisposable
{
    private const int TicksBeforeNotice = 6;

    private readonly Network network;
    private readonly Discovery discovery;

    /// <summary>
    /// These grow by every node that may coordinate, so that a run outlives the node that it was given.
    /// </summary>
    private readonly List<Contact> contacts;

    public ClusterClient(Contact[] contacts, Network network)
    {
        this.contacts = [.. contacts];
        this.network = network;
        System = network.StartClient();
        discovery = new Discovery(System, network);
    }

    public ActorSystem System { get; }

    private ClusterSettings Settings => network.Settings;

    public IActorRef GatewayAt(Contact contact) => Gateway.At(System, discovery.NameOf(contact));

    public Task<ClusterStatus> ConnectAsync(CancellationToken cancellation) =>
        ConnectAsync(Settings.ConnectTimeout, _ => { }, cancellation);

    /// <summary>Tries until the coordinator answers, and otherwise says why it did not.</summary>
    /// <param name="launchTime">How long to try while some node may still be starting.</param>
    /// <param name="notice">Told once, if this takes a while.</param>
    /// <param name="cancellation">Stops trying.</param>
    public async Task<ClusterStatus> ConnectAsync(
        TimeSpan launchTime, Action<string> notice, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        for (int round = 1; ; round++)
        {
            var answers = await LocateAsync(cancellation);
            if (answers[^1] is { Coordinator: { } coordinator, View: { } view } last)
            {
                if (await discovery.RequestAsync(last.Contact, new ActivityWanted(), cancellation) is Activity activity)
                {
                    return new ClusterStatus(last.Contact, view, activity);
                }

                answers[^1] = last with { Problem = $"its coordinator, {coordinator}, does not answer" };
            }

            var limit = answers.TrueForAll(answer => answer.Refused) ? Settings.ConnectTimeout : launchTime;
            if (answers.Exists(answer => answer.IsOtherVersion) || Stopwatch.GetElapsedTime(start) > limit)
            {
                throw new RunException($"cannot reach the cluster. {string.Join("; ", answers)}");
            }

            if (round == TicksBeforeNotice)
            {
                string seconds = Spelling.Count(limit.TotalSeconds);
                notice($"waiting up to {seconds} s for the cluster. {string.Join("; ", answers)}");
            }

            await Task.Delay(Settings.Tick, cancellation);
        }
    }

    /// <summary>One round of asking. If a coordinator was found, the last answer is from the best way to it.</summary>
    public async Task<List<Answer>> LocateAsync(CancellationToken cancellation)
    {
        // Answers are taken as they come, since a dead contact must not hold up a live one.
        var answers = new List<Answer>();
        var nodes = contacts.SelectMany(contact => network.Dialer.Expand(contact)).Distinct();
        Task<Answer>[] questions = [.. nodes.Select(node => discovery.AskAsync(node, cancellation))];
        await foreach (var asked in Task.WhenEach(questions))
        {
            answers.Add(await asked);
            if (answers[^1] is { Coordinator: { } coordinator, View: { } view } found)
            {
                var candidates = view.Members.Where(m => m.MayCoordinate).Select(m => Contact.Parse(m.Address));
                contacts.AddRange([.. candidates.Except(contacts.Select(discovery.NameOf))]);
                answers[^1] = await ShortcutAsync(found, coordinator, cancellation);
                break;
            }
        }

        return answers;
    }

    /// <summary>Has a run stopped, and waits until its submitter has withdrawn it or is taken for lost.</summary>
    public async Task CancelAsync(Contact contact, Guid run, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            var reply = await discovery.RequestAsync(contact, new Cancel(run), cancellation);
            bool isOverdue = Stopwatch.GetElapsedTime(start) > Settings.ConnectTimeout;
            if (reply is not Activity activity)
            {
                contact = (await ConnectAsync(cancellation)).Contact;
            }
            else if (activity.Runs.All(view => view.Run != run) || isOverdue)
            {
                return;
            }

            await Task.Delay(Settings.Tick / 4, cancellation);
        }
    }

    // Waiting a moment lets a withdrawal out, so that the workers stop at once and not when they miss this process.
    public void Dispose() => Task.WaitAny([System.Terminate()], Settings.Tick);

    /// <summary>
    /// Results need not pass through a third node if the coordinator's own answers. From beyond a forwarded port its
    /// address would lead nowhere, or to another machine.
    /// </summary>
    private async Task<Answer> ShortcutAsync(Answer found, Contact coordinator, CancellationToken cancellation)
    {
        var name = discovery.NameOf(found.Contact);
        bool isInside = name.Port == found.Contact.Port
            && network.Dialer.Resolve(name).Intersect(network.Dialer.Resolve(found.Contact)).Any();
        if (name == coordinator || !isInside)
        {
            return found;
        }

        var direct = await discovery.AskAsync(coordinator, cancellation);
        return direct.Coordinator is null ? found : direct;
    }
}
