using Akka.Actor;
using Akka.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Studies;

namespace Sweep.Actors.Cluster;

/// <summary>
/// Decides which cluster a node belongs to. A partition or a race can leave two, which harms no result, so a node
/// founds one readily and moves as soon as a contact shows it a better one.
/// </summary>
internal sealed class Membership(ActorSystem system, NodePlan plan, Network network, Action<string> notice)
{
    private const int RoundsBeforeFounding = 6;
    private const int RoundsBeforeNotice = 6;
    private const int TicksToBeAdmitted = 60;
    private const int TicksBetweenSurveys = 6;

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(system);
    private readonly Survey survey = new(system, network);

    public Contact Self => Contact.Of(cluster.SelfAddress);

    private bool IsOut => system.WhenTerminated.IsCompleted || cluster.IsTerminated;

    /// <summary>Whether the node became a member. If not, this actor system is spent.</summary>
    public async Task<bool> JoinAsync(CancellationToken cancellation)
    {
        if (await ChooseAsync(cancellation) is not { } chosen)
        {
            return false;
        }

        cluster.Join(chosen.AddressIn(system));
        var step = network.Tick / 10;
        for (int waited = 0; waited < TicksToBeAdmitted * 10 && !IsOut; waited++)
        {
            if (cluster.SelfMember.Status == MemberStatus.Up)
            {
                return true;
            }

            await Task.Delay(step, cancellation);
        }

        return false;
    }

    /// <summary>Returns, with the reason, when the node should start afresh.</summary>
    public async Task<string> StayAsync(CancellationToken cancellation)
    {
        while (!IsOut)
        {
            await await Task.WhenAny(Task.Delay(network.Tick * TicksBetweenSurveys, cancellation), system.WhenTerminated);
            var own = Gateway.ViewOf(cluster, plan.Anchored);
            if (IsOut || plan.Others.All(contact => Lists(own, survey.NameOf(contact))))
            {
                continue;
            }

            var best = Best([new Answer(Self, own, null), .. await survey.AskAllAsync(plan.Others, cancellation)]);
            if (best is { View: { } view } && !Lists(view, Self) && !Lists(own, survey.NameOf(best.Contact)))
            {
                return $"{best.Contact} is in another cluster, which takes precedence";
            }
        }

        return "this node has lost its cluster";
    }

    private static bool Lists(Welcome view, Contact node) => Array.Exists(view.Members, member => member.Address == node.ToString());

    private static Answer? Best(IEnumerable<Answer> answers) => answers
        .Where(answer => answer.Coordinator is not null)
        .OrderByDescending(answer => answer.View!.Anchored)
        .ThenByDescending(answer => answer.View!.Members.Count(member => member is { MayCoordinate: true, Reachable: true }))
        .ThenBy(answer => answer.View!.Coordinator, StringComparer.Ordinal)
        .FirstOrDefault();

    private async Task<Contact?> ChooseAsync(CancellationToken cancellation)
    {
        string? said = null;
        for (int round = 0; !IsOut; round++)
        {
            var answers = await survey.AskAllAsync(plan.Others, cancellation);
            if (Best(answers) is { } best)
            {
                return survey.NameOf(best.Contact);
            }

            if (Array.Find(answers, answer => answer.IsOtherVersion) is { } foreign)
            {
                throw new RunException($"cannot join {foreign}");
            }

            if (plan.MayCoordinate && MayFound(answers, round))
            {
                return Self;
            }

            if (round >= RoundsBeforeNotice && string.Join("; ", answers.AsEnumerable()) is var problems && problems != said)
            {
                notice($"cannot join yet, and will keep trying: {said = problems}");
            }

            await Task.Delay(network.Tick, cancellation);
        }

        return null;
    }

    // Members with no coordinator are in the midst of a hand-over, and a senior that answers will found the cluster itself.
    private bool MayFound(Answer[] answers, int round) =>
        !Array.Exists(answers, answer => answer.View is { Members.Length: > 0 })
        && (plan.Seniors == 0 || (round >= RoundsBeforeFounding && answers.Take(plan.Seniors).All(answer => answer.View is null)));
}
