using Akka.Actor;
using Akka.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Studies;

namespace Sweep.Actors.Cluster;

/// <summary>
/// Decides which cluster a node belongs to. A partition or a race can leave two, which harms no result, so a node
/// founds one readily and moves as soon as a contact shows it a better one.
/// </summary>
internal sealed class Membership(ActorSystem system, NodePlan plan, Seeds seeds, Network network, Action<string> log)
{
    private const int RoundsBeforeFounding = 6;
    private const int RoundsBeforeNotice = 6;
    private const int TicksToBeAdmitted = 60;
    private const int TicksBetweenRounds = 6;

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(system);
    private readonly Discovery discovery = new(system, network);

    public Seeds Seeds { get; private set; } = seeds;

    private Contact Self => Contact.Of(cluster.SelfAddress);

    private TimeSpan Tick => network.Settings.Tick;

    private bool HasRole => cluster.SelfRoles.Contains(Gateway.CoordinatorRole);

    /// <summary>
    /// An actor system cannot take a role once it has started, and a name may list the node only later.
    /// </summary>
    private bool LacksRole => Seeds.MayCoordinate && !HasRole;

    private bool IsSpent => system.WhenTerminated.IsCompleted || cluster.IsTerminated || LacksRole;

    /// <summary>Whether the node became a member. If not, it needs a new actor system.</summary>
    public async Task<bool> JoinAsync(CancellationToken cancellation)
    {
        if (await ChooseAsync(cancellation) is not { } chosen)
        {
            return false;
        }

        var admitted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        cluster.RegisterOnMemberUp(() => admitted.TrySetResult());
        cluster.Join(chosen.AddressIn(system));
        var timeout = Task.Delay(Tick * TicksToBeAdmitted, cancellation);
        await await Task.WhenAny(admitted.Task, system.WhenTerminated, timeout);
        return admitted.Task.IsCompleted;
    }

    /// <summary>Returns, with the reason, when the node should start afresh.</summary>
    public async Task<string> StayAsync(CancellationToken cancellation)
    {
        while (!IsSpent)
        {
            await await Task.WhenAny(Task.Delay(Tick * TicksBetweenRounds, cancellation), system.WhenTerminated);
            Seeds = plan.FindSeeds();
            var own = Gateway.ViewOf(cluster, Seeds.IsAnchored);
            if (IsSpent || Seeds.Others.All(contact => Lists(own, contact)))
            {
                continue;
            }

            var best = Best([new Answer(Self, own), .. await AskOthersAsync(cancellation)]);
            if (best is { View: { } view } && !Lists(view, Self) && !Lists(own, best.Contact))
            {
                return $"{best.Contact} is in another cluster, which takes precedence";
            }
        }

        return LacksRole ? "this node is now among those that may coordinate" : "this node has lost its cluster";
    }

    private static Answer? Best(IEnumerable<Answer> answers) => answers
        .Where(answer => answer.Coordinator is not null)
        .OrderByDescending(answer => answer.View!.Anchored)
        .ThenByDescending(answer => answer.View!.Members.Count(member => member.MayCoordinate && member.Reachable))
        .ThenBy(answer => answer.View!.Coordinator, StringComparer.Ordinal)
        .FirstOrDefault();

    private bool Lists(Welcome view, Contact node) =>
        view.Members.Select(member => member.Address).Contains(discovery.NameOf(node).ToString());

    private Task<Answer[]> AskOthersAsync(CancellationToken cancellation) =>
        Task.WhenAll(Seeds.Others.Select(contact => discovery.AskAsync(contact, cancellation)));

    private async Task<Contact?> ChooseAsync(CancellationToken cancellation)
    {
        string? said = null;
        for (int round = 0; !IsSpent; round++)
        {
            var answers = await AskOthersAsync(cancellation);
            if (Best(answers) is { } best)
            {
                return discovery.NameOf(best.Contact);
            }

            if (Array.Find(answers, answer => answer.IsOtherVersion) is { } foreign)
            {
                throw new RunException($"cannot join {foreign}");
            }

            if (HasRole && MayFound(answers, round))
            {
                return Self;
            }

            string problems = string.Join("; ", answers.AsEnumerable());
            if (round >= RoundsBeforeNotice && problems != said)
            {
                log($"cannot join yet, and will keep trying: {problems}");
                said = problems;
            }

            await Task.Delay(Tick, cancellation);
            Seeds = plan.FindSeeds();
        }

        return null;
    }

    // Members with no coordinator are in the midst of a hand-over, and a senior that answers will found the cluster.
    private bool MayFound(Answer[] answers, int round)
    {
        bool seniorsAreAway = round >= RoundsBeforeFounding && answers.Take(Seeds.Seniors).All(a => a.View is null);
        return !answers.Any(answer => answer.View is { Members: [_, ..] }) && (Seeds.Seniors == 0 || seniorsAreAway);
    }
}
