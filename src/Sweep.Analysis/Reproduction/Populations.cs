using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Tells apart the populations of a model, such as hosts and vectors, and cures their initial infected. Nothing here
/// depends on the order of the model's lines.
/// </summary>
internal sealed class Populations
{
    // States are equally susceptible if their rates of infection differ by no more than rounding.
    private const double Tie = 1e-12;

    private readonly ModelFamily family;
    private readonly IReadOnlyList<State> states;
    private readonly Dictionary<State, int> places;
    private readonly DisjointSets populations;

    private Populations(ModelFamily family)
    {
        this.family = family;
        states = family.Model.States;
        places = states.Index().ToDictionary(state => state.Item, state => state.Index);
        populations = new DisjointSets(states.Count);
        foreach (var flow in family.Model.Flows.Where(flow => flow is { From.IsTally: false, To.IsTally: false }))
        {
            populations.Join(places[flow.From!], places[flow.To!]);
        }
    }

    /// <summary>
    /// Each state's initial value once the infected have returned to where the initial values took them from, or else
    /// to the most susceptible state of their population. Those who have neither, such as a pathogen in water, leave.
    /// </summary>
    public static Expr[] WithoutInfection(ModelFamily family) => new Populations(family).Cure();

    private static Expr StartOf(State state) => Expr.Variable(state.InitialName);

    private Expr[] Cure()
    {
        var start = states.Select(state => state.IsInfected ? Expr.Zero : StartOf(state)).ToArray();
        void Move(Expr amount, List<(int State, Expr Weight)> targets)
        {
            var total = Expr.Sum(targets.Select(target => target.Weight));
            targets.ForEach(
                target => start[target.State] += targets.Count == 1 ? amount : amount * target.Weight / total);
        }

        int[] seeded =
            [.. Enumerable.Range(0, states.Count).Where(i => states[i].IsInfected && !family.Initial[i].IsZero)];
        var susceptibilities = Susceptibilities(seeded);
        var sources = seeded.Zip(Sources(seeded), (state, from) => (State: state, From: from)).ToList();
        foreach (var (state, from) in sources)
        {
            Move(StartOf(states[state]), from);
        }

        var withoutSource = sources.Where(source => source.From.Count == 0);
        foreach (var population in withoutSource.GroupBy(source => populations.SetOf(source.State)))
        {
            Move(
                Expr.Sum(population.Select(source => StartOf(states[source.State]))),
                MostSusceptible([.. susceptibilities[population.Key]]));
        }

        return start;
    }

    // By population, each state that infection drains, with that rate when every state holds one individual.
    private ILookup<int, (int State, Expr Rate)> Susceptibilities(int[] seeded)
    {
        var infections =
            family.Model.Flows.Where(flow => flow is { From.IsInfected: false, To.IsInfected: true }).ToList();
        var ones = states.ToDictionary(state => state.Symbol, _ => Expr.One);
        ones[Expr.Time] = Expr.Zero;
        var rates = infections.Zip(ExprGraph.Substitute([.. infections.Select(flow => flow.Rate)], ones))
            .GroupBy(
                flow => places[flow.First.From!],
                (state, flows) => (State: state, Rate: Expr.Sum(flows.Select(flow => flow.Second))))
            .ToList();

        // Terms can balance without matching one by one. A total that the infected share with others still shows it.
        var covered = rates.Select(rate => populations.SetOf(rate.State)).ToHashSet();
        var uncovered = seeded.Where(i => !covered.Contains(populations.SetOf(i))).ToList();
        foreach (var law in uncovered.Count == 0 || states.Count > SteadyStateSystem.MaxStates ? [] : GeneralLaws())
        {
            var members =
                Enumerable.Range(0, states.Count).Where(i => !law.Weights[i].IsZero && !states[i].IsTally).ToList();
            if (members.Exists(uncovered.Contains))
            {
                members.ForEach(i => populations.Join(i, members[0]));
                rates.AddRange(
                    [.. members.Where(i => !states[i].IsInfected && !rates.Exists(rate => rate.State == i))
                        .Select(i => (i, Expr.Zero))]);
            }
        }

        return rates.ToLookup(rate => populations.SetOf(rate.State));
    }

    private ConservationLaw[] GeneralLaws() =>
        Conservation.Of(
            family,
            [.. states.Select(s => s.Symbol)],
            Products.Expand([.. states.Select(s => s.IsTally ? Expr.Zero : s.Rate)])).General;

    // States that tie share the infected in proportion to their initial values, or evenly if they are all empty.
    private List<(int State, Expr Weight)> MostSusceptible(List<(int State, Expr Rate)> candidates)
    {
        var most = candidates.Select(candidate => candidate.Rate).DefaultIfEmpty(Expr.Zero).Aggregate(Expr.Max);
        var leads = candidates.ConvertAll(candidate => Expr.If(candidate.Rate < most - (Tie * Expr.Abs(most)), 0, 1));
        var occupied = candidates.Zip(leads, (candidate, lead) => lead * StartOf(states[candidate.State])).ToList();
        var isOccupied = Expr.Sum(occupied) > 0;
        return [.. candidates.Select((candidate, k) => (candidate.State, Expr.If(isOccupied, occupied[k], leads[k])))];
    }

    // For each infected state, the states whose initial values fall as its own rises, and how fast. They may name its
    // initial value, as S(0) = N - I(0) does, or a parameter that sets it and adds to nobody else.
    private List<List<(int State, Expr Weight)>> Sources(int[] seeded)
    {
        Expr[] formulas = [.. seeded.Select(i => states[i].Initial)];
        Expr[] causes = [.. seeded.Select(i => StartOf(states[i])).Union(ExprGraph.Variables(formulas))];
        var changes = Calculus.SparseJacobian([.. UninfectedStarts(), .. formulas], causes)
            .SelectMany((row, at) => row.Select(entry => (At: at, Cause: causes[entry.Key], Change: entry.Value)))
            .ToList();
        var declared = new ModelFamily(family.Model, new Dictionary<string, double>(), [])
            .Bind([.. changes.Select(entry => entry.Change)]);
        var effects = changes.Zip(declared, (entry, value) => (entry.At, entry.Cause, entry.Change, value.Value))
            .ToList();
        var onUninfected = effects.Where(effect => effect.At < states.Count)
            .ToLookup(effect => (populations.SetOf(effect.At), effect.Cause));
        var raising = effects.Where(effect => effect.At >= states.Count && effect.Value > 0)
            .ToLookup(effect => effect.At - states.Count, effect => effect.Cause);

        return [.. seeded.Select((state, k) => raising[k].OrderBy(cause => cause.Name, StringComparer.Ordinal)
            .Prepend(StartOf(states[state]))
            .Select(cause => onUninfected[(populations.SetOf(state), cause)].ToList())
            .Where(found => found.Exists(effect => effect.Value < 0) && found.TrueForAll(effect => effect.Value <= 0))
            .FirstOrDefault([])
            .ConvertAll(effect => (effect.At, -effect.Change)))];
    }

    // The uninfected states' initial values, with any of them that they use written out. Others are zero.
    private Expr[] UninfectedStarts()
    {
        var order = family.Model.InitialOrder.Where(state => !state.IsInfected).ToList();
        var formulaOf = order.ToDictionary(StartOf, state => state.Initial);
        var written = new Dictionary<Expr, Expr>();
        ExprGraph.Rewrite(
            [.. order.Select(state => state.Initial)],
            (original, rebuilt) =>
                written[original] = formulaOf.TryGetValue(original, out var formula) ? written[formula] : rebuilt);
        return [.. states.Select(state => state.IsInfected || state.IsTally ? Expr.Zero : written[state.Initial])];
    }
}
