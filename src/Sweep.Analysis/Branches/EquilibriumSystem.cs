using Sweep.Analysis.Checks;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The formulas of a model's equilibria at t = 0, with one set of conservation laws. Tallies are left out, and states
/// are counted in the order of <see cref="States"/>.
/// </summary>
internal sealed class EquilibriumSystem
{
    private static readonly Expr Factor = Expr.Variable("#factor");

    private EquilibriumSystem(ModelFamily family, State[] states, ConservationLaw[] laws)
    {
        Family = family;
        States = states;
        Laws = laws;
        Symbols = [.. states.Select(s => s.Symbol)];
        ModelIndex = [.. family.Model.States.Index()
            .Where(state => states.Contains(state.Item))
            .Select(state => state.Index)];
        Rates = AtStart(states.Select(s => s.Rate));
        IsInfected = [.. states.Select(s => s.IsInfected)];
        NewInfections = AtStart(states.Select(s => s.NewInfections));
        Structure = new InfectionStructure(family, Symbols, IsInfected, Rates, NewInfections);
        Check = new SteadyStateCheck(family, states, [.. laws.Select(law => law.Weights)]);
        MayBeAbsent = [.. states.Select((s, i) =>
            (s.IsInfected || !Structure.HasPassiveHosts) && laws.All(law => law.Owner != i))];
    }

    public ModelFamily Family { get; }

    public State[] States { get; }

    public int Count => States.Length;

    public Expr[] Symbols { get; }

    /// <summary>Each state's place among all of the model's.</summary>
    public int[] ModelIndex { get; }

    public ConservationLaw[] Laws { get; }

    /// <summary>The states' equations, with the inputs not yet bound.</summary>
    public Expr[] Rates { get; }

    /// <summary>The part of each equation that is new infections.</summary>
    public Expr[] NewInfections { get; }

    public bool[] IsInfected { get; }

    public InfectionStructure Structure { get; }

    public SteadyStateCheck Check { get; }

    /// <summary>Whether each state may be missing from a branch and invade it, as a strain or a predator can.</summary>
    public bool[] MayBeAbsent { get; }

    /// <summary>
    /// The laws among every state but the tallies. Each is owned by an uninfected state if it has one.
    /// </summary>
    public static Conservation ConservationOf(ModelFamily family, Expr? moving = null)
    {
        var states = WithoutTallies(family);
        if (states.Length > SteadyStateSystem.MaxStates)
        {
            throw new InputException(new Diagnostic(TooLarge(family.Model)) { File = family.Model.Source.File });
        }

        var preference = Enumerable.Range(0, states.Length).OrderBy(i => states[i].IsInfected);
        return Conservation.Of(
            family, [.. states.Select(s => s.Symbol)], AtStart(states.Select(s => s.Rate)), preference, moving);
    }

    public static string TooLarge(Model model) =>
        $"equilibria are sought in models of up to {Spelling.Count(SteadyStateSystem.MaxStates)} states, "
        + $"and this has {Spelling.Count(model.States.Count(s => !s.IsTally))}";

    public static EquilibriumSystem Whole(ModelFamily family, ConservationLaw[] laws) =>
        new(family, WithoutTallies(family), laws);

    /// <summary>Only the states that act on infection. The rest follow from these, and cannot move a fold.</summary>
    public EquilibriumSystem Feedback()
    {
        var used = Array.ConvertAll(Family.Bind(Rates), rate => ExprGraph.Variables(rate));
        bool ActsOn(int i, int j) =>
            used[i].Contains(Symbols[j]) || Laws.Any(law => law.Owner == i && !law.Weights[j].IsZero);
        bool[] isKept = [.. States.Select(s => !s.NewInfections.IsZero)];
        Reachability.Spread(Reachability.Links(Count, ActsOn), isKept, upstream: true);

        var kept = Enumerable.Range(0, Count).Where(i => isKept[i]).ToList();
        var laws = Laws
            .Where(law => isKept[law.Owner])
            .Select(law => new ConservationLaw(kept.IndexOf(law.Owner), [.. kept.Select(j => law.Weights[j])]));
        return new EquilibriumSystem(Family, [.. kept.Select(j => States[j])], [.. laws]);
    }

    /// <summary>The equilibria as some of the family's varied inputs move.</summary>
    public SteadyStateSystem InInputs(Expr[] inputs, bool compileElimination = false) =>
        Compile(Rates, inputs, compileElimination);

    /// <summary>
    /// The equilibria as new infections are multiplied by a factor. At a factor of 1 they are the model's own. What the
    /// uninfected lose is multiplied too, since infections that came from nowhere would swell the population.
    /// </summary>
    public SteadyStateSystem InFactor(bool compileElimination)
    {
        State[] uninfected = [.. States.Where(s => !s.IsInfected && IsInfected.Contains(true))];
        var losses = uninfected.Zip(InfectionFlows.Losses(Family.Model, uninfected)).ToDictionary();
        var flows = AtStart(
            States.Select((s, i) => Structure.IsEntry[i] ? s.NewInfections : losses.GetValueOrDefault(s, Expr.Zero)));
        return Compile(
            [.. Rates.Zip(flows, (rate, flow) => rate + ((Factor - 1) * flow))], [Factor], compileElimination);
    }

    /// <summary>A point of a curve, from the values of all the model's states.</summary>
    public double[] PointOf(ReadOnlySpan<double> modelStates, params ReadOnlySpan<double> parameters)
    {
        var point = new double[Count + parameters.Length];
        for (var i = 0; i < Count; i++)
        {
            point[i] = modelStates[ModelIndex[i]];
        }

        parameters.CopyTo(point.AsSpan(Count));
        return point;
    }

    public double Prevalence(ReadOnlySpan<double> point)
    {
        var sum = 0.0;
        for (var i = 0; i < Count; i++)
        {
            sum += IsInfected[i] ? point[i] : 0;
        }

        return sum;
    }

    public double Population(ReadOnlySpan<double> point)
    {
        var sum = 0.0;
        foreach (var value in point[..Count])
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Whether some infected state is not among those that are marked as empty.</summary>
    public bool HasInfected(bool[] empty) => Enumerable.Range(0, Count).Any(i => IsInfected[i] && !empty[i]);

    public OrderedDictionary<string, double> ByName(double[] point) =>
        new(States.Select((state, i) => KeyValuePair.Create(state.Name, point[i] + 0.0)));

    private static State[] WithoutTallies(ModelFamily family) => [.. family.Model.States.Where(s => !s.IsTally)];

    private static Expr[] AtStart(IEnumerable<Expr> formulas) =>
        ExprGraph.Rewrite(Products.Expand([.. formulas]), (original, rebuilt) =>
            original.Equals(Expr.Time) ? Expr.Zero : KeepDigits(rebuilt));

    // Branches start at a tiny prevalence, where the common incidence 1 - exp(-x) would be mostly rounding.
    private static Expr KeepDigits(Expr node) => node.Op == Op.Subtract && node[0].Value == 1 && node[1].Op == Op.Exp
        ? -Expr.Apply(Op.Tanh, 0.5 * node[1][0]) * (1 + node[1])
        : node;

    private SteadyStateSystem Compile(Expr[] rates, Expr[] parameters, bool compileElimination)
    {
        var start = Laws.Length == 0 ? [] : Populations.WithoutInfection(Family);
        int? lead = compileElimination && Structure.IsEntry.Contains(true)
            ? Array.IndexOf(Structure.IsEntry, true)
            : null;
        Expr[] amounts = Laws.Length == 0
            ? []
            : [.. States.Select((s, j) => s.DiseaseFreeValue ?? start[ModelIndex[j]])];
        return new SteadyStateSystem(Family, Symbols, rates, Laws, parameters, amounts, lead);
    }
}
