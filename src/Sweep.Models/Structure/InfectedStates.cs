using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>
/// Works out which states are infected: those on a cycle that runs from being infected by contact to being the source
/// of such contact. The susceptible are kept off it, because contact takes them but does not make more of them.
/// </summary>
internal sealed class InfectedStates
{
    private readonly Drivers drivers;
    private readonly TermMatching matching;

    /// <summary>For each state, those that drive its inflows, leaving out the susceptible of each contact.</summary>
    private readonly StateSet[] sources;

    /// <summary>The contacts by which one state loses what another gains.</summary>
    private readonly List<Contact> transfers = [];

    /// <summary>The contacts by which a state gains at a rate that no state loses.</summary>
    private readonly List<Contact> unmatched = [];

    /// <summary>The contacts whose susceptible are written as what is left of a total, as in N - I.</summary>
    private readonly List<Contact> reduced = [];

    /// <summary>The states with a steady inflow, which are never empty.</summary>
    private readonly StateSet steady;

    public InfectedStates(IReadOnlyList<Expr> states, TermMatching matching, Drivers drivers)
    {
        this.drivers = drivers;
        this.matching = matching;
        sources = new StateSet[states.Count];
        var inflows = matching.Movements.FindAll(movement => movement.To != Movement.Nowhere);
        var births = inflows.Where(inflow => !inflow.IsTransfer && drivers.IsSteady(inflow.Rate));
        steady = StateSet.Of(births.Select(inflow => inflow.To));
        var meetings = new List<Movement>();
        foreach (var inflow in inflows)
        {
            var driving = drivers.Of(inflow.Rate);
            var donor = StateSet.Of(inflow.From);
            if (inflow.IsTransfer && drivers.IsContact(inflow.Rate) && !(driving - donor).IsEmpty)
            {
                Add(transfers, new Contact(inflow.To, donor, driving - donor));
            }
            else if (!inflow.IsTransfer && drivers.IsContact(inflow.Rate))
            {
                meetings.Add(inflow);
            }
            else if (matching.IsIntoRemainder(inflow))
            {
                Add(reduced, new Contact(inflow.To, default, driving));
            }
            else if (inflow.IsTransfer || !driving.Has(inflow.To))
            {
                sources[inflow.To] |= inflow.IsTransfer ? donor : driving;
            }
        }

        AddMeetings(meetings);
    }

    /// <summary>
    /// The sets of states that could be the infected ones, and whether the first is the one sensible answer.
    /// </summary>
    public (List<StateSet> Candidates, bool IsSure) Find()
    {
        var found = OnCycles(transfers);
        if (!found.IsEmpty)
        {
            // What also grows by eating the infected is a predator or an immune response, and no second strain.
            var feeding = unmatched.Where(contact => (contact.Susceptible | contact.Infectious).Meets(found));
            var excluded = found | Targets(feeding);
            var rivals = OnCycles(unmatched.FindAll(contact => !excluded.Has(contact.To)));
            found |= Spillover(found);
            return rivals.IsEmpty ? ([found], IsClosed(found)) : ([found, found | rivals], false);
        }

        // One state that grows by contact, at a rate that nobody loses, is as likely a predator.
        found = OnCycles(unmatched);
        if (!found.IsEmpty)
        {
            return ([found], found.Count > 1 && IsClosed(found));
        }

        // Logistic growth has the form of an infection too, but nobody recovers from it.
        found = OnCycles(reduced);
        var hasExit = found.Members.All(state => matching.Movements.Exists(movement => movement.From == state));
        return found.IsEmpty || !hasExit ? ([], false) : ([found], IsClosed(found));
    }

    private void Add(List<Contact> kind, Contact contact)
    {
        kind.Add(contact);
        sources[contact.To] |= contact.Infectious;
    }

    /// <summary>
    /// Where no state loses a term, the susceptible are the drivers that its gainer does not lead to.
    /// </summary>
    private void AddMeetings(List<Movement> meetings)
    {
        var open = (StateSet[])sources.Clone();
        meetings.ForEach(meeting => open[meeting.To] |= drivers.Of(meeting.Rate) - steady);
        var successors = meetings.Count > 0 ? StateSet.Transpose(open) : [];
        foreach (var meeting in meetings)
        {
            var driving = drivers.Of(meeting.Rate);
            var infectious = (driving & StateSet.Of(meeting.To).Closure(successors)) - steady;
            Add(unmatched, new Contact(meeting.To, driving - infectious, infectious));
        }
    }

    /// <summary>
    /// The states from the targets of contacts to their sources, for the contacts that keep each other going.
    /// </summary>
    private StateSet OnCycles(List<Contact> contacts)
    {
        var successors = StateSet.Transpose(sources);
        while (true)
        {
            var infectious = StateSet.Union(contacts.Select(contact => contact.Infectious));
            var found = Targets(contacts).Closure(successors) & infectious.Closure(sources);
            var live = contacts.FindAll(contact => found.Has(contact.To) && contact.Infectious.Meets(found));

            // A contact that takes the infected, as superinfection and immunity do, is of second order.
            var kept = live.Count < contacts.Count ? live : live.FindAll(contact => !contact.Susceptible.Meets(found));
            if (kept.Count == contacts.Count)
            {
                return found;
            }

            contacts = kept;
        }
    }

    /// <summary>Another population that the infected infect, though it passes nothing on.</summary>
    private StateSet Spillover(StateSet infected)
    {
        var infecting = transfers.Where(contact => infected.Has(contact.To));
        var hosts = infected | StateSet.Union(infecting.Select(contact => contact.Susceptible));
        var related = hosts.Closure(StateSet.Transpose(sources)) | Targets(unmatched);
        var fromInfected = transfers.Where(contact => (contact.Infectious - infected).IsEmpty);
        return Targets(fromInfected.Where(contact => !contact.Susceptible.Meets(related)));
    }

    /// <summary>Whether nothing enters the states while they are empty, so that they can stay so.</summary>
    private bool IsClosed(StateSet infected)
    {
        bool NeedsInfected(Expr rate) =>
            !drivers.IsSteady(rate) && (drivers.Of(rate).IsEmpty || drivers.Of(rate).Meets(infected));

        var entering = matching.Movements.Where(movement => infected.Has(movement.To) && !infected.Has(movement.From));
        return entering.All(movement => NeedsInfected(movement.Rate));
    }

    private static StateSet Targets(IEnumerable<Contact> contacts) => StateSet.Of(contacts.Select(each => each.To));

    /// <summary>An inflow to a state that takes some states' meeting with others.</summary>
    private sealed record Contact(int To, StateSet Susceptible, StateSet Infectious);
}
