using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Proves that a model repeats with its period, by following what a shift of one period does to each part of its
/// formulas. Nothing is sampled, so it cannot overlook a brief or late change.
/// </summary>
internal sealed class Repetition
{
    // A period holds a whole number of cycles if it is this near to one, which lets π be typed as 3.14159.
    private const double CycleTolerance = 1e-6;

    // With more cycles than this, any period would come within rounding of a whole number of them.
    private const double MaxCycles = 1e7;

    private readonly Dictionary<Expr, Shift> shifts = [];
    private readonly Dictionary<Expr, Expr> vanishes = [];
    private readonly Linearity degrees;

    private Repetition(Model model, Expr[] formulas)
    {
        var moving = model.States.Select(s => s.Symbol).Concat(model.EventParameters.Select(p => p.Symbol)).ToHashSet();
        degrees = new Linearity(variable =>
            variable.Equals(Expr.Time) ? Degree.Linear : moving.Contains(variable) ? Degree.Other : Degree.Constant);
        shifts[Expr.Time] = new Shift(Expr.One) { Drift = model.Period!, DriftSize = model.Period! };
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            if (node.Op is Op.Multiply or Op.Divide or Op.Negate)
            {
                vanishes[node] = Vanishes(node[0]) | (node.Op == Op.Multiply ? Vanishes(node[1]) : Expr.Zero);
            }

            if (node.Operands.ToArray().Any(shifts.ContainsKey))
            {
                var shift = Combine(node);
                shifts[node] = shift with { Holds = shift.Holds | Vanishes(node) };
            }
        }
    }

    /// <summary>The bound condition under which a family's model repeats.</summary>
    public static Expr Condition(ModelFamily family) => All(Claims(family).Select(claim => claim.Holds));

    /// <summary>Why the model cannot repeat whatever its varied inputs are; null if it can.</summary>
    public static Diagnostic? Refutation(ModelFamily family)
    {
        var period = family.Bind(family.Model.Period!);
        var length = period.IsConstant ? " of " + Spelling.Number(period.Value) : "";
        return Claims(family).FirstOrDefault(claim => claim.Holds.IsZero) is { } broken
            ? broken.Place.Diagnose(
                $"the model does not repeat with its period{length}, because {broken.Otherwise}", broken.Remedy)
            : null;
    }

    /// <summary>Refuses a model that cannot repeat.</summary>
    public static void Require(ModelFamily family)
    {
        if (Refutation(family) is { } refutation)
        {
            throw new InputException(refutation);
        }
    }

    private static IEnumerable<Claim> Claims(ModelFamily family)
    {
        const string TimeRemedy =
            "use t only within sin, cos or mod, and make the period a whole multiple of each cycle";
        var model = family.Model;
        var period = model.Period!;
        var states = model.States.Where(state => !state.IsTally).ToList();
        var tallies = model.States.Where(state => state.IsTally).Select(state => state.Symbol).ToHashSet();

        // What only tallies depend on, such as a parameter that notes the time of a campaign, may change as it likes.
        var read = ExprGraph.Variables(
            [.. states.Select(state => state.Rate), .. model.Events.SelectMany(item => item.Formulas)]);
        read.UnionWith(states.Select(state => state.Symbol));
        read.ExceptWith(tallies);
        var events = model.Events
            .Select(item => item with { Assignments = [.. item.Assignments.Where(a => read.Contains(a.Target))] })
            .Where(item => item.Assignments.Count > 0)
            .ToList();

        var proof = new Repetition(model, [.. states.Select(s => s.Rate), .. events.SelectMany(item => item.Formulas)]);
        Claim[] claims =
        [
            new((period > 0) & Expr.IsFinite(period), model.PeriodPlace, "a period must be above 0", ""),
            .. states.Select(state => new Claim(
                proof.Of(state.Rate).Repeats,
                state.Place,
                $"the rate of {state.Name} is not the same a period later",
                TimeRemedy)),
            .. events.Where(item => item.Time is not null).Select(item => item.Interval is { } interval
                ? new Claim(
                    IsWhole(period / interval) & (period / interval > 0),
                    item.Place,
                    "this event does not fire a whole number of times in one period",
                    "make the period a whole multiple of the time between firings")
                : new Claim(
                    Expr.Zero, item.Place, "this event fires only once", "write 'every', or remove the 'period' line")),
            .. events.Select(item => new Claim(
                All(item.Formulas.Select(formula => proof.Of(formula).Repeats)),
                item.Place,
                "this event is not the same a period later",
                TimeRemedy)),
        ];
        return claims.Zip(family.Bind([.. claims.Select(claim => claim.Holds)]), (claim, holds) =>
            claim with { Holds = holds });
    }

    private static Expr All(IEnumerable<Expr> conditions) =>
        conditions.Distinct().Aggregate(Expr.One, (all, next) => all & next);

    // A small part of one cycle is no whole number of them, however near it is to zero.
    private static Expr IsWhole(Expr cycles) => (Expr.Abs(cycles) < MaxCycles)
        & (Expr.Abs(cycles - Expr.Floor(cycles + 0.5)) <= CycleTolerance * Expr.Min(Expr.Abs(cycles), 1));

    private Shift Of(Expr node) => shifts.GetValueOrDefault(node, Shift.None);

    private bool IsFixed(Expr node) => degrees.Of(node) == Degree.Constant;

    private Expr Vanishes(Expr node) =>
        vanishes.GetValueOrDefault(node) ?? (IsFixed(node) ? Expr.AreEqual(node, 0) : Expr.Zero);

    private Shift Combine(Expr node)
    {
        var a = Of(node[0]);
        var b = Of(node[node.Operands.Length / 2]);
        var c = Of(node[node.Operands.Length - 1]);
        return node.Op switch
        {
            Op.Add => a.Plus(b),
            Op.Subtract => a.Plus(b.Times(-1)),
            Op.Negate => a.Times(-1),
            Op.Multiply when IsFixed(node[0]) => b.Times(node[0]),
            Op.Multiply when IsFixed(node[1]) => a.Times(node[1]),
            Op.Divide when IsFixed(node[1]) => a.Times(1 / node[1]),
            Op.Multiply or Op.Divide => new Shift((a.Repeats & b.Repeats) | (a.Flips & b.Flips))
            {
                Flips = (a.Repeats & b.Flips) | (a.Flips & b.Repeats),
            },
            Op.Sin or Op.Cos => new Shift(a.Spans(Math.Tau) | (node.Op == Op.Cos ? a.Flips : Expr.Zero))
            {
                Flips = a.Spans(Math.PI) & !a.Spans(Math.Tau),
            },
            Op.Tan => new Shift(a.Spans(Math.PI)),
            Op.Mod when IsFixed(node[1]) => new Shift(a.Spans(node[1])),
            Op.Floor or Op.Ceil => a with { Holds = a.Spans(1), Flips = Expr.Zero },
            Op.Abs => new Shift(a.Repeats | a.Flips),
            Op.Power when IsFixed(node[1]) => new Shift(a.Repeats | (a.Flips & Expr.AreEqual(Expr.Mod(node[1], 2), 0))),
            Op.Less or Op.LessOrEqual => new Shift(b.Plus(a.Times(-1)).Repeats | IsDecided(node[1] - node[0])),
            Op.If when IsFixed(node[0]) => new Shift(Expr.If(node[0], b.Repeats, c.Repeats)),
            _ => new Shift(All(node.Operands.ToArray().Select(operand => Of(operand).Repeats))),
        };
    }

    // A comparison such as t >= start never changes if its time is not after the start.
    private Expr IsDecided(Expr gap) => degrees.Of(gap) == Degree.Linear
        ? gap.Substitute(Expr.Time, Expr.Zero) * gap.Derivative(Expr.Time) >= 0
        : Expr.Zero;

    private sealed record Claim(Expr Holds, Place Place, string Otherwise, string Remedy);

    /// <summary>What one period does to a formula x. Each part is a formula of the inputs.</summary>
    /// <param name="Holds">The condition under which x(t + T) = x(t) + <see cref="Drift"/> at all times.</param>
    private sealed record Shift(Expr Holds)
    {
        public static Shift None { get; } = new(Expr.One);

        public Expr Drift { get; init; } = Expr.Zero;

        /// <summary>What the drift would be if none of its terms cancelled, as they do in t − 7·floor(t/7).</summary>
        public Expr DriftSize { get; init; } = Expr.Zero;

        /// <summary>The condition under which x(t + T) = −x(t), so that its size and its square repeat.</summary>
        public Expr Flips { get; init; } = Expr.Zero;

        public Expr Repeats => Holds & (Expr.Abs(Drift) <= TermSizes.Rounding * DriftSize);

        /// <summary>The condition under which it drifts by a whole number of cycles of some length.</summary>
        public Expr Spans(Expr cycle) => Repeats | (Holds & IsWhole(Drift / cycle));

        public Shift Plus(Shift other) => new(Holds & other.Holds)
        {
            Drift = Drift + other.Drift,
            DriftSize = DriftSize + other.DriftSize,
            Flips = Flips & other.Flips,
        };

        public Shift Times(Expr factor) =>
            this with { Drift = Drift * factor, DriftSize = DriftSize * Expr.Abs(factor) };
    }
}
