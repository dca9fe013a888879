namespace Sweep.Symbolic;

/// <summary>
/// What a formula would come to if none of its terms cancelled. Its rounding error is in proportion to that, so this
/// tells zero from small at any scale. Take it before values are bound: folding constants hides their cancellation.
/// </summary>
internal static class TermSizes
{
    /// <summary>A sum this small beside its terms is rounding: about a hundred units in the last place.</summary>
    public const double Rounding = 2e-14;

    /// <summary>Whether a value is no more than the rounding of terms of that size.</summary>
    public static bool IsRounding(double value, double size) =>
        double.IsFinite(value) && Math.Abs(value) <= Rounding * size;

    public static Expr[] Of(IReadOnlyList<Expr> formulas)
    {
        var sizes = new Dictionary<Expr, Expr>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            sizes[node] = node.Op switch
            {
                Op.Add or Op.Subtract => sizes[node[0]] + sizes[node[1]],
                Op.Multiply => sizes[node[0]] * sizes[node[1]],
                Op.Divide => sizes[node[0]] / Expr.Abs(node[1]),
                Op.Negate => sizes[node[0]],
                Op.If => Expr.If(node[0], sizes[node[1]], sizes[node[2]]),
                Op.Table or Op.Row => node,
                Op.Vector => Expr.Vector(Array.ConvertAll(node.Operands.ToArray(), item => sizes[item])),
                Op.Dot => Expr.Dot(node[0].Row.Absolute(), sizes[node[1]]),
                _ => Expr.Abs(node),
            };
        }

        return [.. formulas.Select(formula => sizes[formula])];
    }
}
