using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>
/// The infected states and new infections of a model: what it states, completed by what its flows show.
/// </summary>
internal sealed class Infection
{
    private readonly Lazy<TermMatching> matching;
    private readonly Lazy<Drivers> drivers;

    /// <param name="states">The states.</param>
    /// <param name="written">The flows, and the terms of equations as flows with one end.</param>
    /// <param name="valueOf">The declared value of a variable that is no state.</param>
    public Infection(IReadOnlyList<StatedState> states, IReadOnlyList<Movement> written, Func<Expr, double> valueOf)
    {
        States = states;
        Symbols = [.. states.Select(state => state.Symbol)];
        matching = new(() => new TermMatching(Symbols, written, valueOf, state => states[state].IsInfected));
        drivers = new(() => new Drivers(Symbols, Matching.Movements.Select(movement => movement.Rate), valueOf));
        Entered = Having(state => state.NewInfections is not null);
        Infected = Having(state => state.IsInfected);
        AreStatesStated = !Infected.IsEmpty;
        if (!AreStatesStated)
        {
            // A 'new' line rules out the candidates without its state, and settles a doubt about the first.
            var (candidates, isSure) = new InfectedStates(Symbols, Matching, drivers.Value).Find();
            Candidates = candidates.FindAll(candidate => (Entered - candidate).IsEmpty);
            if (Candidates.Count > 0 && (AreFlowsStated || (isSure && FlowsInto(Candidates[0]).Count > 0)))
            {
                Infected = Candidates[0];
            }
        }

        if (!AreFlowsStated && !Infected.IsEmpty)
        {
            InferredFlows = FlowsInto(Infected);
            InferredTerms = Matching.AsWritten(InferredFlows);
        }

        var rates = InferredTerms.ToLookup(term => term.To, term => term.Rate);
        NewInfections = [.. states.Select((state, number) => state.NewInfections ?? Expr.Sum(rates[number]))];
    }

    public IReadOnlyList<StatedState> States { get; }

    public IReadOnlyList<Expr> Symbols { get; }

    public StateSet Infected { get; }

    /// <summary>The states that have a <c>new</c> line.</summary>
    public StateSet Entered { get; }

    /// <summary>The sets of states that could be the infected ones, where the model does not say.</summary>
    public List<StateSet> Candidates { get; } = [];

    /// <summary>The flows that were inferred to bring new infections.</summary>
    public List<Movement> InferredFlows { get; } = [];

    /// <summary>The same, with the pieces of a term put together again.</summary>
    public List<Movement> InferredTerms { get; } = [];

    /// <summary>The new infections of each state.</summary>
    public IReadOnlyList<Expr> NewInfections { get; }

    public bool AreStatesStated { get; }

    public bool AreFlowsStated => !Entered.IsEmpty;

    /// <summary>Whether there are infected states and new infections, as R0 needs.</summary>
    public bool IsKnown => !Infected.IsEmpty && (AreFlowsStated || InferredFlows.Count > 0);

    public bool IsInferred => IsKnown && !(AreStatesStated && AreFlowsStated);

    public TermMatching Matching => matching.Value;

    /// <summary>The flows that bring new infections, whether those are stated or inferred.</summary>
    public List<Movement> InfectingFlows() =>
        AreFlowsStated ? FlowsInto(Infected).FindAll(flow => Entered.Has(flow.To)) : InferredFlows;

    public bool IsContact(Movement movement) => drivers.Value.IsContact(movement.Rate);

    private StateSet Having(Predicate<StatedState> property) =>
        StateSet.Of(Enumerable.Range(0, States.Count).Where(state => property(States[state])));

    /// <summary>
    /// The flows from uninfected to infected states, and those that enter by contact with the infected.
    /// </summary>
    private List<Movement> FlowsInto(StateSet infected)
    {
        bool IsDrivenByInfected(Movement inflow) => drivers.Value.Of(inflow.Rate).Meets(infected);
        bool IsByContact(Movement inflow) =>
            IsContact(inflow) && IsDrivenByInfected(inflow) && !(drivers.Value.Of(inflow.Rate) - infected).IsEmpty;

        var inflows = Matching.Movements.FindAll(movement => infected.Has(movement.To));
        var found = inflows.FindAll(inflow => inflow.IsTransfer ? !infected.Has(inflow.From) : IsByContact(inflow));

        // Infection of N - I has the form of logistic growth. It is growth in a state that is filled in another way.
        var reduced = inflows.FindAll(inflow => Matching.IsIntoRemainder(inflow) && IsDrivenByInfected(inflow));
        var filled = StateSet.Of(inflows.Except(reduced).Select(inflow => inflow.To));
        return [.. found.Union(reduced.Where(inflow => found.Count == 0 || !filled.Has(inflow.To)))];
    }
}
