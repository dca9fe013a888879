using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>One integrated quantity: a state of the model, or the running integral of a formula.</summary>
internal sealed record Component(Expr Symbol, Expr Rate, Expr Initial)
{
    public bool IsIntegral { get; init; }

    public bool IsInfected { get; init; }

    public bool IsNonNegative { get; init; }
}

/// <summary>The equations that must be integrated to follow some formulas: only the states that those depend on.</summary>
internal sealed class Dynamics
{
    private readonly Dictionary<Expr, Expr> continuous;
    private readonly Dictionary<Expr, Expr> pointwise;
    private readonly Dictionary<Expr, Expr> integrals = [];

    /// <param name="family">The model and its varied inputs.</param>
    /// <param name="followed">Formulas that are observed over whole steps.</param>
    /// <param name="conditions">Conditions that are asked within steps.</param>
    /// <param name="sampled">Formulas that are read at given times.</param>
    /// <param name="integrands">Formulas whose integrals are wanted.</param>
    /// <param name="isAdaptive">Whether error control can be had, to make the steps resolve what is followed.</param>
    public Dynamics(ModelFamily family, Expr[] followed, Expr[] conditions, Expr[] sampled, Expr[] integrands, bool isAdaptive)
    {
        Family = family;
        var signs = new StateSigns(family);
        var switches = new SwitchTimes(family.Varied.ToHashSet());
        Expr[] Prepared(Expr[] formulas) => Regrouping.Apply(switches.Freeze(signs.GuardPowers(formulas)), IsVarying);

        Expr[] overSteps = [.. followed, .. conditions, .. integrands];
        continuous = overSteps.Zip(Prepared(family.Bind(overSteps))).DistinctBy(pair => pair.First).ToDictionary();
        pointwise = sampled.Zip(signs.GuardPowers(family.Bind(sampled))).DistinctBy(pair => pair.First).ToDictionary();

        var needed = StatesBehind([.. continuous.Values, .. pointwise.Values]);
        var components = needed.Zip(Prepared([.. needed.Select(i => family.Rates[i])]), (i, rate) =>
        {
            var state = family.Model.States[i];
            return new Component(state.Symbol, rate, family.Initial[i]) { IsInfected = state.IsInfected, IsNonNegative = signs.IsNonNegative(state.Symbol) };
        }).ToList();

        // The states' error control knows nothing of a formula's own jumps or changes in time. Its integral's does.
        var unresolved = followed.Where(formula => isAdaptive && (UsesTime(continuous[formula]) || Jumps(continuous[formula])));
        foreach (var integrand in integrands.Concat(unresolved).Distinct())
        {
            integrals[integrand] = Expr.Variable($"#integral{integrals.Count}");
            components.Add(new Component(integrals[integrand], continuous[integrand], 0) { IsIntegral = true });
        }

        Components = components;
        Symbols = [.. components.Select(component => component.Symbol)];
        Rates = [.. components.Select(component => component.Rate)];
        Coupled = ExprGraph.Variables(Rates);
        SwitchesAt = switches.Times;
        var total = Expr.Sum(family.Initial.Select(Expr.Abs));
        Population = Expr.If(total > 0, total, 1);
    }

    public ModelFamily Family { get; }

    public IReadOnlyList<Component> Components { get; }

    public Expr[] Symbols { get; }

    public Expr[] Rates { get; }

    /// <summary>The variables that some equation depends on, which a tally is not among.</summary>
    public IReadOnlySet<Expr> Coupled { get; }

    public IReadOnlyList<Expr> SwitchesAt { get; }

    /// <summary>The sum of the initial states, or 1 if that is 0: the scale of absolute errors.</summary>
    public Expr Population { get; }

    /// <summary>Whether the equations have no jump or kink but at switch times.</summary>
    public bool IsSmooth => !ExprGraph.InOrder(Rates).Any(node => (node.IsCondition || node.Op is Op.Min or Op.Max or Op.Abs) && Varies(node));

    public static bool UsesTime(params IEnumerable<Expr> formulas) => ExprGraph.Variables(formulas).Contains(Expr.Time);

    public bool Jumps(Expr formula) => ExprGraph.InOrder([formula]).Any(node => node.IsCondition && Varies(node));

    /// <summary>A followed formula as it is within a step.</summary>
    public Expr Followed(Expr formula) => continuous[formula];

    public Expr Sampled(Expr formula) => pointwise[formula];

    public Expr IntegralOf(Expr integrand) => integrals[integrand];

    /// <summary>Formulas at other values of the components and of time.</summary>
    public Expr[] At(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> state, Expr time) =>
        ExprGraph.Substitute(formulas, Symbols.Zip(state).Append((Expr.Time, time)).ToDictionary());

    /// <summary>Whether a formula can change within a step.</summary>
    public bool Varies(Expr formula) => ExprGraph.Variables(formula).Any(IsVarying);

    private bool IsVarying(Expr variable) => !variable.Equals(SwitchTimes.Phase) && !Family.Varied.Contains(variable);

    private int[] StatesBehind(Expr[] formulas)
    {
        var states = Family.Model.States;
        int[] needed = [];
        for (var before = -1; before != needed.Length;)
        {
            before = needed.Length;
            var used = ExprGraph.Variables(formulas.Concat(needed.Select(i => Family.Rates[i])));
            needed = [.. Enumerable.Range(0, states.Count).Where(i => used.Contains(states[i].Symbol))];
        }

        return needed;
    }
}
