using Sweep.Kernels;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>The formulas that are wanted of a trajectory, by how they are read.</summary>
internal sealed record Readings
{
    /// <summary>Formulas that are watched over whole steps.</summary>
    public Expr[] Followed { get; init; } = [];

    /// <summary>Conditions whose first time is sought.</summary>
    public Expr[] Conditions { get; init; } = [];

    /// <summary>Formulas that are read at given times.</summary>
    public Expr[] Sampled { get; init; } = [];

    /// <summary>Formulas whose integrals are wanted.</summary>
    public Expr[] Integrands { get; init; } = [];
}

/// <summary>
/// The equations that must be integrated for some readings: only the states that those depend on, with every switch
/// frozen so that the equations are smooth within a step.
/// </summary>
internal sealed class Dynamics
{
    private readonly SwitchFinder switches;
    private readonly StateSigns signs;
    private readonly Dictionary<Expr, Expr> followed;
    private readonly Dictionary<Expr, Expr> conditions;
    private readonly Dictionary<Expr, Expr> sampled;
    private readonly Dictionary<Expr, Expr> integrals = [];

    /// <param name="whole">The equations and events.</param>
    /// <param name="readings">What is read from them, before it is bound.</param>
    /// <param name="plan">The method, and the data whose rows <c>increase</c> refers to.</param>
    /// <param name="slides">Whether the equations may slide along switches, which makes them cost more.</param>
    public Dynamics(HybridSystem whole, Readings readings, TrajectoryPlan plan, bool slides = false)
    {
        Expr[] overSteps = [.. readings.Followed.Union(readings.Integrands)];
        Expr[] asked = [.. readings.Conditions.Distinct()];
        Expr[] read = [.. readings.Sampled.Distinct()];
        var increases = new Increases(whole, plan.Data?.Times ?? []);
        var continuous = increases.Replace(whole.Bind(overSteps));
        var sought = increases.Replace(whole.Bind(asked));
        var pointwise = whole.Bind(read);
        System = increases.System.Behind([.. continuous, .. sought, .. pointwise]);
        Slides = slides;

        var isAdaptive = plan.Solver.Method != SolverMethod.Rk4;
        signs = new StateSigns(System);
        switches = new SwitchFinder(System.Inputs.Concat(System.Held.Select(value => value.Symbol)), signs)
        {
            StopsAtPulses = isAdaptive,
            LeavesNestedKinks = slides,
        };
        continuous = Prepare(continuous);
        var rates = Prepare([.. System.States.Select(state => state.Rate)]);
        Events = FreezeEvents();
        sought = FreezeConditions(sought);
        pointwise = signs.GuardPowers(pointwise);

        Component[] states = [.. System.States.Zip(rates, (state, rate) => state with { Rate = rate })];
        var withinSteps = switches.Found.Count == 0 ? signs : new StateSigns(System with { States = states });
        Switches = Filippov.WithOrders(switches, states);
        if (slides)
        {
            var filippov = new Filippov(Switches, states);
            rates = filippov.Average(rates);
            continuous = filippov.Average(continuous);
            pointwise = filippov.Average(switches.WithSides(pointwise));
            sought = AverageOperands(filippov, sought);
            Switches = filippov.Complete(Switches);
        }

        followed = overSteps.Zip(continuous).ToDictionary();
        conditions = asked.Zip(sought).ToDictionary();
        sampled = read.Zip(pointwise).ToDictionary();
        List<Component> components = [.. states.Zip(rates, (state, rate) => state with
        {
            Rate = rate,
            IsNonNegative = signs.IsNonNegative(state.Symbol),
            IsClamped = signs.IsNonNegative(state.Symbol) && withinSteps.IsNonNegative(state.Symbol),
        })];

        // The states' error control knows nothing of a formula's own changes in time. Its integral's does.
        var unresolved = readings.Followed.Where(formula => isAdaptive && UsesTime(followed[formula]));
        foreach (var integrand in readings.Integrands.Union(unresolved))
        {
            integrals[integrand] = Expr.Variable($"#integral{integrals.Count}");
            components.Add(new Component(integrals[integrand], followed[integrand], 0) { IsIntegral = true });
        }

        Components = components;
        Symbols = [.. components.Select(component => component.Symbol)];
        Rates = [.. components.Select(component => component.Rate)];
        Coupled = ExprGraph.Variables(Rates);
    }

    public HybridSystem System { get; }

    public bool Slides { get; }

    public IReadOnlyList<Component> Components { get; }

    public Expr[] Symbols { get; }

    public Expr[] Rates { get; }

    /// <summary>The variables that some equation depends on, which a tally is not among.</summary>
    public IReadOnlySet<Expr> Coupled { get; }

    /// <summary>The times, over held variables and the phase, at which a step must end.</summary>
    public IReadOnlyList<Expr> SwitchTimes => switches.Times;

    /// <summary>The switches that are located as the trajectory meets them.</summary>
    public IReadOnlyList<Switch> Switches { get; }

    /// <summary>The events. Their conditions are frozen, so they can change only where a step ends.</summary>
    public IReadOnlyList<ModelEvent> Events { get; }

    public Expr Population => System.Population;

    /// <summary>Whether no jump or kink is left in the equations.</summary>
    public bool IsSmooth => !ExprGraph.InOrder(Rates).Exists(node => node.Op switch
    {
        Op.Min or Op.Max or Op.Abs or Op.Floor or Op.Ceil or Op.Mod => Varies(node),
        Op.Steps or Op.Series => Varies(node.Operands[^1]),
        _ => node.IsCondition && Varies(node),
    });

    public static bool UsesTime(params IEnumerable<Expr> formulas) => ExprGraph.Variables(formulas).Contains(Expr.Time);

    /// <summary>The comparisons that a condition joins by <c>and</c>, <c>or</c> and <c>not</c>.</summary>
    public static IEnumerable<Expr> ComparisonsOf(Expr condition)
    {
        var joined = new HashSet<Expr> { condition };
        foreach (var node in Enumerable.Reverse(ExprGraph.InOrder([condition])).Where(joined.Contains))
        {
            if (node.Op is Op.And or Op.Or or Op.Not)
            {
                joined.UnionWith(node.Operands.ToArray());
            }
            else if (SwitchFinder.IsComparison(node))
            {
                yield return node;
            }
        }
    }

    /// <summary>A followed formula as it is within a step.</summary>
    public Expr Followed(Expr formula) => followed[formula];

    /// <summary>
    /// A condition whose first time is sought. All is frozen in it but the comparisons that it joins.
    /// </summary>
    public Expr Condition(Expr condition) => conditions[condition];

    public Expr Sampled(Expr formula) => sampled[formula];

    public Expr IntegralOf(Expr integrand) => integrals[integrand];

    /// <summary>Formulas at other values of the components and of time.</summary>
    public Expr[] At(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> state, Expr time) =>
        ExprGraph.Substitute(formulas, Symbols.Zip(state).Append((Expr.Time, time)).ToDictionary());

    /// <summary>Whether a formula can change within a step.</summary>
    public bool Varies(Expr formula) => switches.Varies(formula);

    /// <summary>The indices of the components that some formulas read.</summary>
    public int[] ComponentsIn(IEnumerable<Expr> formulas)
    {
        var read = ExprGraph.Variables(formulas);
        return [.. Enumerable.Range(0, Symbols.Length).Where(i => read.Contains(Symbols[i]))];
    }

    private Expr[] Prepare(Expr[] formulas)
    {
        var guarded = signs.GuardPowers(formulas);
        var frozen = switches.Freeze(guarded);
        if (switches.Found.Count > 0)
        {
            FallBackOutsideDomains(frozen, guarded);
        }

        return Regrouping.Apply(frozen, variable => !switches.IsHeld(variable));
    }

    // A step runs a little past a switch on the old side, where the x of if(x > 0, log(x), 0) is outside its domain.
    private void FallBackOutsideDomains(Expr[] frozen, Expr[] live)
    {
        bool IsAtRisk(Expr node) => Varies(node) && (node.Op is Op.Log or Op.Asin or Op.Acos
            || (node.IsRoot && Varies(node[0]) && !(node[0].Op == Op.Max && node[0][0].IsZero)));

        var sides = switches.Found.Select(found => found.Side).ToHashSet();
        var switched = ExprGraph.Dependents(frozen, sides.Contains);
        var atRisk = new HashSet<Expr>();
        foreach (var node in ExprGraph.InOrder(frozen))
        {
            if (IsAtRisk(node) || node.Operands.ToArray().Any(atRisk.Contains))
            {
                atRisk.Add(node);
            }
        }

        int[] chosen = [.. Enumerable.Range(0, frozen.Length).Where(i =>
            switched.Contains(frozen[i]) && atRisk.Contains(frozen[i]))];
        var fallbacks = switches.Freeze([.. chosen.Select(i => live[i])], SwitchFinder.Policy.Ignore);
        foreach (var (i, fallback) in chosen.Zip(fallbacks))
        {
            frozen[i] = Expr.If(Expr.AreEqual(frozen[i], frozen[i]), frozen[i], fallback);
        }
    }

    private ModelEvent[] FreezeEvents()
    {
        var events = HybridSystem.Rewrite(System.Events, signs.GuardPowers, target => target);
        var frozen = switches.Freeze(
            [.. events.Select(item => AsCondition(item.Condition ?? 0))], SwitchFinder.Policy.LocateForEvent);
        return [.. events.Zip(frozen, (item, condition) =>
            item.Condition is null ? item : item with { Condition = condition })];
    }

    private Expr[] FreezeConditions(Expr[] sought)
    {
        var guarded = WithCrossings(signs.GuardPowers([.. sought.Select(AsCondition)]));
        switches.Freeze([.. guarded.SelectMany(ComparisonsOf).SelectMany(comparison => comparison.Operands.ToArray())]);
        return switches.Freeze(guarded, SwitchFinder.Policy.KnownOnly);
    }

    private Expr[] AverageOperands(Filippov filippov, Expr[] sought)
    {
        Expr[] comparisons = [.. sought.SelectMany(ComparisonsOf).Where(Varies).Distinct()];
        var gaps = filippov.Average([.. comparisons.Select(comparison => comparison[1] - comparison[0])]);
        return ExprGraph.Substitute(
            sought, comparisons.Zip(gaps).ToDictionary(
                pair => pair.First, pair => Expr.Apply(pair.First.Op, 0, pair.Second)));
    }

    private static Expr AsCondition(Expr formula) => formula.IsCondition ? formula : Expr.Abs(formula) > 0;

    /// <summary>
    /// The conditions with each equality of moving sides made a crossing, since no step lands on one. An inequality,
    /// and an equality of sides that move in jumps, are left as they are.
    /// </summary>
    private Expr[] WithCrossings(Expr[] sought)
    {
        Expr[] equalities = [.. sought.SelectMany(ComparisonsOf).Where(node => node.Op == Op.Equal).Distinct()];
        var gaps = Array.ConvertAll(equalities, equality => equality[0] - equality[1]);
        var starts = System.AtStart(gaps);
        var crossings = new Dictionary<Expr, Expr>();
        foreach (var (i, _) in switches.Freeze(gaps).Index().Where(gap => Varies(gap.Item)))
        {
            crossings[equalities[i]] = gaps[i] * starts[i] <= 0;
            crossings[!equalities[i]] = !equalities[i];
        }

        return ExprGraph.Substitute(sought, crossings);
    }
}
