using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// A model with nobody infected, over a window of time that is stretched to run from 0 to 1. So scenarios with
/// different periods share one integrator. The window's start and length are inputs, counted in periods.
/// </summary>
internal sealed class PeriodWindow
{
    /// <summary>
    /// Where each cycle is cut, in periods. Events and switches fall on round times, and this is far from any, so that
    /// each belongs to exactly one cycle.
    /// </summary>
    public const double Section = 0.000618033988749895;

    private static readonly Expr From = Expr.Variable("#from");
    private static readonly Expr Length = Expr.Variable("#length");

    private readonly ModelFamily family;
    private readonly HybridSystem whole;
    private readonly Expr period;
    private readonly Dictionary<Expr, Expr> withoutInfection;
    private readonly Dictionary<Expr, Interval> ranges;

    public PeriodWindow(ModelFamily family)
    {
        var model = family.Model;
        this.family = family;
        whole = HybridSystem.Of(family);
        period = family.Bind(model.Period!);
        withoutInfection = model.States
            .Where(state => state.IsInfected)
            .ToDictionary(state => state.Symbol, _ => Expr.Zero);
        withoutInfection[Expr.Time] = period * (From + (Length * Expr.Time));

        var free = model.States.Where(state => !state.IsInfected && !state.IsTally).ToList();
        Expr[] held = [.. whole.Held.Select(value => value.Symbol)];
        var heldBounds = held.Length == 0 ? [] : new StateSigns(whole).BoundsWithin(held);
        ranges = new(whole.Ranges) { [From] = Interval.NonNegative, [Length] = Interval.NonNegative };
        free.ForEach(state => ranges[StartOf(state.Symbol)] =
            model.Inputs.Get(state.InitialName).Minimum >= 0 ? Interval.NonNegative : Interval.Any);
        Array.ForEach(held, symbol => ranges[StartOf(symbol)] = heldBounds[symbol]);

        var rates = Bind([.. free.Select(state => state.Rate)]);
        var moving = free.Select(state => state.Symbol).Concat(held).ToHashSet();
        System = new HybridSystem(
            [.. family.Varied, From, Length],
            [.. free.Zip(rates, (state, rate) => new Component(state.Symbol, Duration * rate, StartOf(state.Symbol)))])
        {
            Held = [.. held.Select(symbol => new HeldValue(symbol, StartOf(symbol)))],
            Ranges = ranges,
            NamesInfected = true,
        };

        var events = model.Events.Zip(HybridSystem.Rewrite(model.Events, Bind, target => whole.Bind([target])[0]))
            .Where(pair => pair.Second is { Interval: not null } or { Condition.IsZero: false })
            .ToList();
        WrittenEvents = events.ConvertAll(pair => pair.First);
        System = System with
        {
            Events = [.. events.Select(pair => Scheduled(pair.Second) with
            {
                Assignments = [.. Changes(pair.First, pair.Second.Assignments.Where(a => moving.Contains(a.Target)))],
            })],
        };
    }

    /// <summary>
    /// The uninfected states and the parameters that events set. Each starts from an input of its own.
    /// </summary>
    public HybridSystem System { get; }

    /// <summary>The events of <see cref="System"/> as the model has them.</summary>
    public IReadOnlyList<ModelEvent> WrittenEvents { get; }

    /// <summary>The model's time that the window takes, by which each rate is multiplied.</summary>
    public Expr Duration => period * Length;

    /// <summary>The time in the window at which one period has passed.</summary>
    public static Expr FirstPeriodEnd => 1 / Length;

    /// <summary>The time in the window from which one period is left.</summary>
    public static Expr LastPeriodStart => (Length - 1) / Length;

    /// <summary>The input that a state or a held value starts from.</summary>
    public static Expr StartOf(Expr symbol) => Expr.Variable("#start " + symbol.Name);

    /// <summary>The inputs of the window from t = 0 to the section, for a scenario and its starting values.</summary>
    public static double[] LeadIn(double[] scenario, double[] values) => [.. scenario, 0, Section, .. values];

    /// <summary>The inputs of one period from the section.</summary>
    public static double[] Cycle(double[] scenario, double[] values) => [.. scenario, Section, 1, .. values];

    /// <summary>Adds some periods to the length in the inputs of a window.</summary>
    public void Lengthen(double[] inputs, double periods) => inputs[family.Varied.Count + 1] += periods;

    /// <summary>
    /// What an event does in a window. The solver fires a condition that is true as it starts, which is right only
    /// where the window starts at t = 0.
    /// </summary>
    public static IEnumerable<Assignment> Changes(ModelEvent item, IEnumerable<Assignment> assignments) =>
        item.Condition is null
            ? assignments
            : assignments.Select(a =>
                a with { Value = Expr.If((Expr.Time > 0) | Expr.AreEqual(From, 0), a.Value, a.Target) });

    /// <summary>Turns formulas as the model writes them into formulas of the window's variables.</summary>
    public Expr[] Bind(IReadOnlyList<Expr> formulas) => ExprGraph.Substitute(whole.Bind(formulas), withoutInfection);

    /// <summary>
    /// Where each state and held value is at t = 0: at its <c>dfe</c> value, or else at its initial value once the
    /// infected are cured.
    /// </summary>
    public Dictionary<Expr, Expr> Starts()
    {
        var states = family.Model.States;
        var cured = Reproduction.Populations.WithoutInfection(family);
        return states.Select(state => state.Symbol)
            .Zip(family.Bind([.. states.Zip(cured, (state, start) => state.DiseaseFreeValue ?? start)]))
            .Concat(whole.Held.Select(value => (value.Symbol, value.Initial)))
            .ToDictionary();
    }

    // Firings are counted from the start of the period, so that events of one moment get times that agree.
    private ModelEvent Scheduled(ModelEvent item)
    {
        if (item.Interval is not { } interval)
        {
            return item;
        }

        var count = Expr.Floor((period / interval) + 0.5);
        var phase = Expr.Mod(item.Time! / interval, 1);
        var next = (Expr.Apply(Op.Ceil, (From * count) - phase) + phase) / count;
        var first = Expr.If(Expr.AreEqual(From, 0), Expr.Max(item.Time! / period, next), next);
        return item with { Time = (first - From) / Length, Interval = 1 / (count * Length) };
    }
}
