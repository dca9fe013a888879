using Sweep.Analysis.Effective;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>One integrated quantity: a state of the model, or the running integral of a formula.</summary>
internal sealed record Component(Expr Symbol, Expr Rate, Expr Initial)
{
    public bool IsIntegral { get; init; }

    public bool IsInfected { get; init; }

    /// <summary>Whether it is proved never to fall below zero.</summary>
    public bool IsNonNegative { get; init; }

    /// <summary>
    /// Whether that holds even in a step that runs on past a switch, so that a step may cut it off at zero.
    /// </summary>
    public bool IsClamped { get; init; }
}

/// <summary>A number that holds still between the events that set it.</summary>
internal sealed record HeldValue(Expr Symbol, Expr Initial);

/// <summary>Differential equations with their events, over inputs that differ from scenario to scenario.</summary>
internal sealed record HybridSystem(IReadOnlyList<Expr> Inputs, IReadOnlyList<Component> States)
{
    /// <summary>
    /// The share of the population by which rounding may leave a start such as 1 − 0.9 − 0.1 below zero.
    /// </summary>
    public const double StartRounding = 1e-12;

    public IReadOnlyList<HeldValue> Held { get; init; } = [];

    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>What is known of the inputs.</summary>
    public IReadOnlyDictionary<Expr, Interval> Ranges { get; init; } = new Dictionary<Expr, Interval>();

    /// <summary>The scale of absolute errors.</summary>
    public Expr Population { get; init; } = 1;

    /// <summary>The condition on the inputs under which a scenario starts below zero, and so is refused.</summary>
    public Expr StartsNegative { get; init; } = 0;

    /// <summary>Whether the states tell which of them are infected.</summary>
    public bool NamesInfected { get; init; }

    /// <summary>Turns formulas as a model writes them into formulas of this system's variables.</summary>
    public Func<IReadOnlyList<Expr>, Expr[]> Bind { get; init; } = formulas => [.. formulas];

    /// <summary>A family's equations and events. A parameter that events set becomes a held value.</summary>
    public static HybridSystem Of(ModelFamily family)
    {
        var model = family.Model;
        var held = model.EventParameters.ToDictionary(p => p.Symbol, p => Expr.Variable("#held " + p.Name));
        Expr[] Bind(IReadOnlyList<Expr> formulas) =>
            family.Bind(held.Count == 0 ? formulas : ExprGraph.Substitute(formulas, held));

        var rates = held.Count == 0 ? family.Rates : Bind([.. model.States.Select(state => state.Rate)]);
        var states = model.States.Select((state, i) =>
            new Component(state.Symbol, rates[i], family.Initial[i]) { IsInfected = state.IsInfected });
        var total = Expr.Sum(family.Initial.Select(Expr.Abs));
        var population = Expr.If(total > 0, total, 1);
        var negative = model.States.Zip(family.Initial)
            .Where(pair => !(pair.Second.Value >= 0) && model.Inputs.Get(pair.First.InitialName).Minimum >= 0)
            .Select(pair => pair.Second < -StartRounding * population);
        var system = new HybridSystem(family.Varied, [.. states])
        {
            Held = [.. held.Values.Zip(family.Bind([.. held.Keys]), (symbol, start) => new HeldValue(symbol, start))],
            Events = Rewrite(model.Events, Bind, target => held.GetValueOrDefault(target, target)),
            Ranges = family.Varied.ToDictionary(input => input, input => RangeOf(model.Inputs.Find(input.Name))),
            Population = population,
            StartsNegative = negative.Aggregate(Expr.Zero, (any, isNegative) => any | isNegative),
            NamesInfected = model.States.Any(state => state.IsInfected),
        };
        var signs = new Lazy<StateSigns>(() => new StateSigns(system));
        var rt = new EffectiveReproduction(model, new SignChecks(Bind, formulas => signs.Value.BoundsWithin(formulas)));
        return system with { Bind = formulas => rt.Replace(Bind(formulas)) };
    }

    /// <summary>Events with all their formulas rewritten in one call, and their targets renamed.</summary>
    public static ModelEvent[] Rewrite(
        IReadOnlyList<ModelEvent> events, Func<IReadOnlyList<Expr>, Expr[]> rewrite, Func<Expr, Expr> rename)
    {
        Expr[] formulas = [.. events.SelectMany(item => item.Formulas).Distinct()];
        var rewritten = formulas.Zip(rewrite(formulas)).ToDictionary();
        Expr? Of(Expr? formula) => formula is null ? null : rewritten[formula];
        return [.. events.Select(item => item with
        {
            Time = Of(item.Time),
            Interval = Of(item.Interval),
            Condition = Of(item.Condition),
            Assignments = [.. item.Assignments.Select(a => new Assignment(rename(a.Target), rewritten[a.Value]))],
        })];
    }

    /// <summary>Formulas with the values that states, held values and time have at the start.</summary>
    public Expr[] AtStart(IReadOnlyList<Expr> formulas) => ExprGraph.Substitute(
        formulas,
        States.Select(state => (state.Symbol, state.Initial))
            .Concat(Held.Select(value => (value.Symbol, value.Initial)))
            .Append((Expr.Time, Expr.Zero))
            .ToDictionary());

    /// <summary>The part of the system that some formulas depend on.</summary>
    public HybridSystem Behind(IEnumerable<Expr> formulas)
    {
        var sources = States.Select(state => (Target: state.Symbol, Source: state.Rate))
            .Concat(Events.SelectMany(item => item.Assignments.SelectMany(assignment =>
                new[] { assignment.Value, item.Condition ?? 0 }.Select(source => (assignment.Target, Source: source)))))
            .ToLookup(link => link.Target, link => link.Source);
        var needed = new HashSet<Expr>();
        var pending = new Stack<Expr>(formulas);
        while (pending.TryPop(out var node))
        {
            if (needed.Add(node))
            {
                foreach (var next in node.Op == Op.Variable ? sources[node] : node.Operands.ToArray())
                {
                    pending.Push(next);
                }
            }
        }

        var events = Events.Select(item =>
            item with { Assignments = [.. item.Assignments.Where(assignment => needed.Contains(assignment.Target))] });
        return this with
        {
            States = [.. States.Where(state => needed.Contains(state.Symbol))],
            Held = [.. Held.Where(value => needed.Contains(value.Symbol))],
            Events = [.. events.Where(item => item.Assignments.Count > 0)],
        };
    }

    // A fit also varies inputs that the model does not have, such as those of its noise.
    private static Interval RangeOf(ModelInput? input) =>
        input is { } known ? new(known.Minimum, known.Maximum) : Interval.Any;
}
