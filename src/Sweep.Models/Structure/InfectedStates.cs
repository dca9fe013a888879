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
    private readonly List<Contact> transfers = [];
    private readonly List<Contact> unmatched = [];
    private readonly List<Contact> reduced = [];
    private readonly StateSet steady;

    public InfectedStates(IReadOnlyList<Symbolic.Expr> states, TermMatching matching, Drivers drivers)
    {
        this.drivers = drivers;
        this.matching = matching;
        sources = new StateSet[states.Count];
        var inflows = matching.Movements.FindAll(movement => movement.To != Movement.Nowhere);
        steady = StateSet.Of(
            inflows.Where(m => !m.IsTransfer && drivers.IsSteady(m.Rate)).Select(movement => movement.To));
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
            else if (NewInfections.IsIntoRemainder(inflow, states, matching))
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
            var rivals = OnCycles(unmatched.FindAll(c => !found.Has(c.To) && !unmatched.Exists(
                other => other.To == c.To && (other.Susceptible | other.Infectious).Meets(found))));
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
        foreach (var meeting in meetings)
        {
            var driving = drivers.Of(meeting.Rate);
            var infectious = (driving & Downstream(StateSet.Of(meeting.To), open)) - steady;
            Add(unmatched, new Contact(meeting.To, driving - infectious, infectious));
        }
    }

    /// <summary>
    /// The states from the targets of contacts to their sources, for the contacts that keep each other going.
    /// </summary>
    private StateSet OnCycles(List<Contact> contacts)
    {
        while (true)
        {
            var found = Downstream(StateSet.Of(contacts.Select(contact => contact.To)), sources)
                & Upstream(StateSet.Union(contacts.Select(contact => contact.Infectious)));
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
        var hosts = StateSet.Union(
            transfers.Where(contact => infected.Has(contact.To)).Select(contact => contact.Susceptible));
        var reached = Downstream(infected | hosts, sources);
        return StateSet.Of(transfers
            .Where(contact => (contact.Infectious - infected).IsEmpty && !contact.Susceptible.Meets(reached)
                && !unmatched.Exists(other => contact.Susceptible.Has(other.To)))
            .Select(contact => contact.To));
    }

    /// <summary>
    /// Whether nothing enters the states while they are empty, so that there is a disease-free state.
    /// </summary>
    private bool IsClosed(StateSet infected) => matching.Movements.TrueForAll(
        movement => !infected.Has(movement.To) || infected.Has(movement.From)
            || (!drivers.IsSteady(movement.Rate) && drivers.Of(movement.Rate) is var driving
                && (driving.IsEmpty || driving.Meets(infected))));

    private static StateSet Downstream(StateSet start, StateSet[] sources)
    {
        for (var before = default(StateSet); before != start;)
        {
            before = start;
            for (var state = 0; state < sources.Length; state++)
            {
                if (sources[state].Meets(start))
                {
                    start |= StateSet.Of(state);
                }
            }
        }

        return start;
    }

    private StateSet Upstream(StateSet start)
    {
        for (var added = start; !added.IsEmpty; start |= added)
        {
            added = StateSet.Union(added.Members.Select(state => sources[state])) - start;
        }

        return start;
    }

    /// <summary>An inflow to a state that takes some states' meeting with others.</summary>
    private sealed record Contact(int To, StateSet Susceptible, StateSet Infectious);
}
