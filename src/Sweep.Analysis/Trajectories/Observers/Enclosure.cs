using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Formulas for a lower and an upper bound: interval arithmetic that a kernel can run. The bounds of a condition tell
/// whether it must hold and whether it may.
/// </summary>
internal readonly record struct Enclosure(Expr Low, Expr High)
{
    private static Enclosure Any { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    private bool IsPoint => Low.Equals(High);

    private Expr HoldsZero => (Low <= 0) & (High >= 0);

    public static Enclosure Around(params Expr[] values) => new(values.Aggregate(Expr.Min), values.Aggregate(Expr.Max));

    /// <summary>The bounds of formulas, given those of some of their variables or subexpressions.</summary>
    public static Enclosure[] Of(IReadOnlyList<Expr> formulas, IReadOnlyDictionary<Expr, Enclosure> given)
    {
        var bounds = new Dictionary<Expr, Enclosure>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            if (given.TryGetValue(node, out var known))
            {
                bounds[node] = known;
            }
            else if (node.Operands.ToArray().Any(bounds.ContainsKey))
            {
                bounds[node] = node.Op == Op.Call
                    ? CallBounds.Of(node, BoundsOf)
                    : Combine(node, Array.ConvertAll(node.Operands.ToArray(), BoundsOf));
            }
        }

        return [.. formulas.Select(BoundsOf)];

        Enclosure BoundsOf(Expr node) => bounds.GetValueOrDefault(node, new Enclosure(node, node));
    }

    /// <summary>The bounds of a comparison whose right side less its left lies within these.</summary>
    public Enclosure Compared(Op comparison) => comparison == Op.Equal
        ? new(Expr.AreEqual(Low, 0) & Expr.AreEqual(High, 0), HoldsZero)
        : new(Expr.Apply(comparison, 0, Low), Expr.Apply(comparison, 0, High));

    /// <summary>The same, with a bound that is NaN made infinite.</summary>
    public Enclosure Sanitised() => new(Expr.Max(Low, Any.Low), Expr.Min(High, Any.High));

    private static Enclosure Combine(Expr node, Enclosure[] operands)
    {
        var a = operands[0];
        var b = operands[Math.Min(1, operands.Length - 1)];
        return node.Op switch
        {
            Op.Add => new(a.Low + b.Low, a.High + b.High),
            Op.Subtract => Difference(a, b),
            Op.Negate => new(-a.High, -a.Low),
            Op.Multiply when node[0].Equals(node[1]) => Size(a).Rising(x => x * x),
            Op.Multiply => AtCorners(Op.Multiply, a, b),
            Op.Divide => Choose(b.IsPoint ? 0 : b.HoldsZero, Any, AtCorners(Op.Divide, a, b)),
            Op.Power => Power(a, b),
            Op.Exp or Op.Tanh or Op.Atan or Op.Floor or Op.Ceil => a.Rising(x => Expr.Apply(node.Op, x)),
            Op.Log or Op.Sqrt => a.Rising(x => Expr.Apply(node.Op, Expr.Max(x, 0))),
            Op.Asin or Op.Acos => AtCorners(node.Op, a.Rising(x => Expr.Min(Expr.Max(x, -1), 1))),
            Op.Abs => Size(a),
            Op.Min or Op.Max => new(Expr.Apply(node.Op, a.Low, b.Low), Expr.Apply(node.Op, a.High, b.High)),
            Op.Sin => Wave(Op.Sin, a, crest: Math.PI / 2),
            Op.Cos => Wave(Op.Cos, a, crest: 0),
            Op.Tan => Choose(a.Meets(Math.PI / 2, Math.PI), Any, a.Rising(x => Expr.Apply(Op.Tan, x))),
            Op.Less or Op.LessOrEqual or Op.Equal => Difference(b, a).Compared(node.Op),
            Op.And or Op.Or => Joined(node.Op, Truth(node[0], a), Truth(node[1], b)),
            Op.Not => new(!Truth(node[0], a).High, !Truth(node[0], a).Low),
            Op.If => Either(Truth(node[0], a), b, operands[2]),
            _ => Any,
        };
    }

    private static Enclosure Difference(Enclosure a, Enclosure b) => new(a.Low - b.High, a.High - b.Low);

    private static Enclosure Size(Enclosure a) => new(Expr.Max(Expr.Max(a.Low, -a.High), 0), Expr.Max(-a.Low, a.High));

    private static Enclosure AtCorners(Op op, Enclosure a) => Around(Expr.Apply(op, a.Low), Expr.Apply(op, a.High));

    private static Enclosure AtCorners(Op op, Enclosure a, Enclosure b)
    {
        var corners =
            new[] { a.Low, a.High }.SelectMany(x => new[] { b.Low, b.High }.Select(y => Expr.Apply(op, x, y)));
        return Around([.. corners.Distinct()]);
    }

    private static Enclosure Power(Enclosure a, Enclosure exponent)
    {
        if (exponent.Low.IsConstant && !double.IsInteger(exponent.Low.Value))
        {
            return AtCorners(Op.Power, a.Rising(x => Expr.Max(x, 0)), exponent);
        }

        var ends = AtCorners(Op.Power, a, exponent);
        return Choose(a.HoldsZero, Choose(exponent.Low < 0, Any, Around(0, ends.Low, ends.High)), ends);
    }

    private static Enclosure Wave(Op op, Enclosure a, double crest)
    {
        var ends = AtCorners(op, a);
        return new(
            Expr.If(a.Meets(crest + Math.PI, Math.Tau), -1, ends.Low),
            Expr.If(a.Meets(crest, Math.Tau), 1, ends.High));
    }

    private static Enclosure Truth(Expr formula, Enclosure bounds) => formula.IsCondition || bounds.IsPoint
        ? bounds
        : new(!bounds.HoldsZero, !bounds.Compared(Op.Equal).Low);

    private static Enclosure Joined(Op op, Enclosure a, Enclosure b) =>
        new(Expr.Apply(op, a.Low, b.Low), Expr.Apply(op, a.High, b.High));

    private static Enclosure Either(Enclosure condition, Enclosure then, Enclosure otherwise)
    {
        if (condition.IsPoint)
        {
            return Choose(condition.Low, then, otherwise);
        }

        var both = new Enclosure(Expr.Min(then.Low, otherwise.Low), Expr.Max(then.High, otherwise.High));
        return Choose(condition.Low, then, Choose(condition.High, both, otherwise));
    }

    private static Enclosure Choose(Expr condition, Enclosure then, Enclosure otherwise) =>
        new(Expr.If(condition, then.Low, otherwise.Low), Expr.If(condition, then.High, otherwise.High));

    private Enclosure Rising(Func<Expr, Expr> function) => new(function(Low), function(High));

    /// <summary>Whether a point, or any other a whole number of periods from it, lies within the bounds.</summary>
    private Expr Meets(double point, double period) =>
        Expr.Floor((High - point) * (1 / period)) >= (Low - point) * (1 / period);
}
