using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Finds the comparisons that flip at a time that the parameters settle. Between two such times none of them changes,
/// so they are asked about <see cref="Phase"/>, the middle of that stretch: no step then sees both sides of a switch.
/// </summary>
internal sealed class SwitchTimes(IReadOnlySet<Expr> inputs)
{
    private readonly List<Expr> times = [];

    public static Expr Phase { get; } = Expr.Variable("#phase");

    /// <summary>The switch times of all formulas that were frozen, over the varied inputs.</summary>
    public IReadOnlyList<Expr> Times => times;

    public Expr[] Freeze(IReadOnlyList<Expr> formulas) => ExprGraph.Rewrite(formulas, (_, node) => node.Op switch
    {
        Op.Less or Op.LessOrEqual or Op.Equal => Frozen(node) ?? node,
        // A ramp such as max(0, t − start) has a kink, which a step should not straddle either.
        Op.Min when Frozen(node[0] < node[1]) is { } isFirst => Expr.If(isFirst, node[0], node[1]),
        Op.Max when Frozen(node[0] > node[1]) is { } isFirst => Expr.If(isFirst, node[0], node[1]),
        Op.Abs when Frozen(node[0] < 0) is { } isNegative => Expr.If(isNegative, -node[0], node[0]),
        _ => node,
    });

    private Expr? Frozen(Expr comparison)
    {
        if (comparison.IsConstant)
        {
            return null;
        }

        var gap = comparison[0] - comparison[1];
        var variables = ExprGraph.Variables(gap);
        if (!variables.Remove(Expr.Time) || !variables.All(variable => inputs.Contains(variable) || variable.Equals(Phase)))
        {
            return null;
        }

        var slope = gap.Derivative(Expr.Time);
        if (ExprGraph.Variables(slope).Contains(Expr.Time) || ExprGraph.InOrder([gap]).Any(HasUnfrozenTime))
        {
            return null;
        }

        var time = -AtTime(gap, 0) / slope;
        if (!times.Contains(time))
        {
            times.Add(time);
        }

        return AtTime(comparison, Phase);
    }

    private static bool HasUnfrozenTime(Expr node) => node.IsCondition && ExprGraph.Variables(node).Contains(Expr.Time);

    private static Expr AtTime(Expr formula, Expr time) => formula.Substitute(new Dictionary<Expr, Expr> { [Expr.Time] = time });
}
