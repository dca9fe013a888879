using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Finds where formulas jump or have a kink, and freezes them so that no step sees both sides. What depends on time
/// alone, and linearly, has a switch time that is known in advance. Between two such times it is asked about
/// <see cref="Phase"/>, the middle of that stretch. Anything else becomes a <see cref="Switch"/>.
/// </summary>
internal sealed class SwitchFinder
{
    /// <summary>Times within this share of each other are one moment, as 3 × 0.1 and 0.3 are.</summary>
    public const double SameMoment = 4e-15;

    private readonly HashSet<Expr> held;
    private readonly StateSigns signs;
    private readonly Linearity inTime;
    private readonly OrderedDictionary<Expr, bool> times = [];
    private readonly List<Switch> found = [];
    private readonly Surfaces surfaces;
    private readonly Dictionary<Expr, Expr> sidesAsWritten = [];
    private readonly Dictionary<Expr, Expr> floors = [];
    private readonly HashSet<Expr> jumps = [];

    /// <param name="held">The variables that hold still within a step.</param>
    /// <param name="signs">What is known not to be negative, and so has no kink at zero.</param>
    public SwitchFinder(IEnumerable<Expr> held, StateSigns signs)
    {
        this.held = [.. held, Phase];
        this.signs = signs;
        surfaces = new Surfaces(this.held.Contains);
        inTime = new Linearity(variable =>
            variable.Equals(Expr.Time) ? Degree.Linear : this.held.Contains(variable) ? Degree.Constant : Degree.Other);
    }

    /// <summary>What <see cref="Freeze"/> does with a switch that is not one of time.</summary>
    public enum Policy
    {
        Locate,

        /// <summary>The same, and an equality holds for a moment where its sides cross.</summary>
        LocateForEvent,

        /// <summary>It is frozen only if it has been found before.</summary>
        KnownOnly,

        Ignore,
    }

    public static Expr Phase { get; } = Expr.Variable("#phase");

    /// <summary>
    /// Whether the middle of a smooth pulse or ramp in time is a stop too, so that no long step can miss it.
    /// </summary>
    public bool StopsAtPulses { get; init; }

    /// <summary>
    /// Whether a kink that depends on a switch is left to error control, as it must be while that switch slides.
    /// </summary>
    public bool LeavesNestedKinks { get; init; }

    /// <summary>The switch times of all that was frozen, over the held variables.</summary>
    public IReadOnlyList<Expr> Times => times.Keys;

    /// <summary>The other switches, each after those that its gap depends on.</summary>
    public IReadOnlyList<Switch> Found => found;

    public bool IsHeld(Expr variable) => held.Contains(variable);

    public bool Varies(Expr formula) => inTime.Of(formula) != Degree.Constant;

    /// <summary>Whether a formula jumps there, and does not just have a kink.</summary>
    public bool IsJump(Switch candidate) => jumps.Contains(candidate.Side);

    public Expr[] Freeze(IReadOnlyList<Expr> formulas, Policy policy = Policy.Locate)
    {
        var known = new Lazy<Dictionary<Expr, Interval>>(() => signs.BoundsWithin(formulas));
        return ExprGraph.Rewrite(formulas, (written, node) =>
            IsIdleAtZero(written, node, known) ? node : Frozen(written, node, policy));
    }

    /// <summary>Formulas that are read at an instant, but with the sides of the switches that were found.</summary>
    public Expr[] WithSides(IReadOnlyList<Expr> formulas) => ExprGraph.Rewrite(formulas, (written, node) =>
        IsComparison(written) && sidesAsWritten.TryGetValue(written[1] - written[0], out var side)
            ? Expr.Apply(written.Op, 0, side)
            : floors.GetValueOrDefault(written, node));

    public static bool IsComparison(Expr node) => node.Op is Op.Less or Op.LessOrEqual or Op.Equal;

    // The max(0, I) that guards a root changes nothing but the solver's own error.
    private bool IsIdleAtZero(Expr written, Expr node, Lazy<Dictionary<Expr, Interval>> known)
    {
        if (node.Op is not (Op.Max or Op.Abs) || node.Op != written.Op)
        {
            return false;
        }

        var at = node.Op == Op.Max && node[0].IsZero ? 1 : 0;
        return (node.Op == Op.Abs || node[1 - at].IsZero)
            && inTime.Of(node[at]) == Degree.Other
            && known.Value[written[at]].Low >= 0;
    }

    private Expr Frozen(Expr written, Expr node, Policy policy)
    {
        switch (node.Op)
        {
            case Op.Less or Op.LessOrEqual or Op.Equal:
                return Comparison(written, node, policy);
            case Op.Min or Op.Max or Op.Abs:
                var other = node.Op == Op.Abs ? -node[0] : node[1];
                var gap = node.Op == Op.Abs ? node[0] : node.Op == Op.Max ? node[0] - other : other - node[0];
                return KinkSide(gap, policy) is { } side ? Expr.If(side > 0, node[0], other) : node;
            case Op.Floor when Floor(node[0], policy) is { } floor:
                return Remember(written, node[0], floor);
            case Op.Ceil when Floor(-node[0], policy) is { } floor:
                return Remember(written, node[0], -floor);
            case Op.Mod when Floor(node[0] / node[1], policy) is { } floor:
                return node[0] - (node[1] * floor);
            case Op.Steps or Op.Series when inTime.Of(node.Operands[^1]) == Degree.Linear:
                return Piece(node);
            case Op.Tanh or Op.Exp or Op.Power when StopsAtPulses && inTime.Of(node[0]) == Degree.Linear:
                AddTime(node[0], 0);
                return node;
            default:
                return node;
        }
    }

    private Expr Remember(Expr written, Expr argument, Expr frozen)
    {
        if (inTime.Of(argument) == Degree.Other)
        {
            floors[written] = frozen;
        }

        return frozen;
    }

    private Expr Comparison(Expr written, Expr node, Policy policy)
    {
        var gap = node[1] - node[0];
        var degree = inTime.Of(gap);
        var isCrossing = policy == Policy.LocateForEvent && node.Op == Op.Equal;
        if (degree == Degree.Linear)
        {
            AddTime(gap, 0);
            if (!isCrossing)
            {
                return AtTime(node, Phase);
            }
        }

        if (degree == Degree.Constant)
        {
            return node;
        }

        if (isCrossing)
        {
            return Expr.AreEqual(0, Add(new Switch(gap, NewSide()) { PausesAtZero = true }).Side);
        }

        if (Side(gap, policy) is not { } side)
        {
            return node;
        }

        jumps.UnionWith(ExprGraph.Variables(side));
        if (IsComparison(written))
        {
            sidesAsWritten[written[1] - written[0]] = side;
            sidesAsWritten[written[0] - written[1]] = -side;
        }

        return Expr.Apply(node.Op, 0, side);
    }

    private Expr? KinkSide(Expr gap, Policy policy)
    {
        switch (inTime.Of(gap))
        {
            case Degree.Linear:
                AddTime(gap, 0);
                return AtTime(gap, Phase);
            case Degree.Other when !(LeavesNestedKinks && ExprGraph.Variables(gap).Overlaps(found.Select(s => s.Side))):
                return Side(gap, policy);
            default:
                return null;
        }
    }

    private Expr? Side(Expr gap, Policy policy)
    {
        var side = policy == Policy.Ignore ? null : surfaces.SideOf(gap);
        if (side is null && policy is Policy.Locate or Policy.LocateForEvent)
        {
            side = Add(new Switch(gap, NewSide())).Side;
            surfaces.Add(gap, side);
        }

        return side;
    }

    private Expr? Floor(Expr x, Policy policy)
    {
        var degree = inTime.Of(x);
        if (degree == Degree.Linear)
        {
            var floor = Expr.Floor(AtTime(x, Phase));
            AddTime(x, floor);
            AddTime(x, floor + 1);
            return floor;
        }

        if (degree == Degree.Constant || policy == Policy.Ignore)
        {
            return null;
        }

        var level = found.Find(other => other.Level is not null && other.Gap.Equals(x - other.Level));
        if (level is null && policy != Policy.KnownOnly)
        {
            var nearest = Expr.Variable($"#level{found.Count}");
            level = Add(new Switch(x - nearest, NewSide()) { Level = nearest });
            jumps.Add(level.Side);
        }

        return level?.Level is { } whole ? whole - (level.Side < 0) : null;
    }

    // The stretch must end at the knots on both sides of the piece that the phase picks.
    private Expr Piece(Expr table)
    {
        var knots = table[0].TimeTable.Times;
        var x = table.Operands[^1];
        var picker = AtTime(x, Phase);
        AddTime(x, Expr.Steps(new TimeTable("last knot", knots, knots), picker));
        AddTime(x, Expr.Steps(table[0].TimeTable.NextKnots, picker));
        return Expr.Apply(table.Op, [.. table.Operands[..^1], picker]);
    }

    private Expr NewSide() => Expr.Variable($"#side{found.Count}");

    private Switch Add(Switch added)
    {
        found.Add(added);
        held.UnionWith(added.Held);
        return added;
    }

    /// <summary>Adds the time at which a formula that is linear in time reaches a value.</summary>
    private void AddTime(Expr line, Expr value)
    {
        var time = (value - AtTime(line, 0)) / AtTime(line.Derivative(Expr.Time), Phase);
        if (!(time.Value <= 0))
        {
            times.TryAdd(time, true);
        }
    }

    private static Expr AtTime(Expr formula, Expr time) => formula.Substitute(Expr.Time, time);
}
