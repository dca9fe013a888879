using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>Tells which events may fire at one moment, and refuses those whose order a list cannot keep.</summary>
/// <param name="file">The file, for messages.</param>
/// <param name="reader">What has read the events.</param>
/// <param name="events">The events in the order in which they will run.</param>
internal sealed class EventOrder(SbmlFile file, EventReader reader, List<SbmlEvent> events)
{
    private const string Advice = "give the events different numbers as priorities, or merge them";

    private readonly HashSet<string> written = [.. events.SelectMany(change => change.Writes)];

    /// <summary>The events that may run before one, at the same moment.</summary>
    public List<SbmlEvent> Before(SbmlEvent change)
    {
        var earlier = events.TakeWhile(other => other != change).Where(other => MayCoincide(change, other)).ToList();
        return FaultOf(change, earlier) is { } fault ? throw file.Unsupported(change.Element, fault, Advice) : earlier;
    }

    /// <summary>A trigger itself, and the difference of the two sides of each comparison in it.</summary>
    private static HashSet<Expr> Levels(Expr trigger)
    {
        var comparisons = ExprGraph.InOrder([trigger]).Where(node => node.Op is Op.Less or Op.LessOrEqual or Op.Equal);
        return [trigger, .. comparisons.Select(comparison => comparison[0] - comparison[1])];
    }

    /// <summary>Triggers meet only by design: at the start, after a jump, at one time, or at one level.</summary>
    private bool MayCoincide(SbmlEvent a, SbmlEvent b)
    {
        var first = reader.TimeOf(a.Trigger);
        var second = reader.TimeOf(b.Trigger);
        if (first is { IsConstant: true } && second is { IsConstant: true })
        {
            return first.Value == second.Value;
        }

        return (a.FiresAtStart && b.FiresAtStart)
            || (a.TriggerReads.Overlaps(written) && b.TriggerReads.Overlaps(written))
            || (a.TriggerReads.Contains("t") && b.TriggerReads.Contains("t"))
            || Levels(a.Trigger).Overlaps(Levels(b.Trigger));
    }

    private string? FaultOf(SbmlEvent change, List<SbmlEvent> earlier)
    {
        var rivals = earlier.FindAll(other => (change.Priority ?? other.Priority) is not null);
        rivals.RemoveAll(other => !change.ConflictsWith(other));
        if (rivals.Count > 0 && rivals.Append(change).Any(each => each.Priority is { IsConstant: false }))
        {
            return "events whose order depends on a priority that is a formula";
        }

        if (rivals.Exists(other => other.Rank == change.Rank))
        {
            return "events of equal priority, whose order is random";
        }

        // An event that another sets off runs here after all that wait, and in SBML before those of lower priority.
        bool IsSetOff(SbmlEvent urgent) => earlier.Exists(
            cause => !cause.Trigger.Equals(urgent.Trigger) && urgent.TriggerReads.Overlaps(cause.Writes));
        if (change.Priority is not null
            && events.Exists(urgent => urgent.Rank > change.Rank && urgent.ConflictsWith(change) && IsSetOff(urgent)))
        {
            return "an event that must wait for one which another event sets off";
        }

        // Triggers are looked at here after all the events of a moment, and in SBML after each.
        var flips =
            from other in events
            from name in other.Writes
            where other != change && change.TriggerReads.Contains(name)
            select (other.Trigger, name);
        return flips.CountBy(flip => flip).Any(flip => flip.Value > 1)
            ? "a trigger that several events of one moment may turn off and on"
            : null;
    }
}
