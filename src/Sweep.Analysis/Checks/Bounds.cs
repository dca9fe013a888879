using Sweep.Models.Expressions;

namespace Sweep.Analysis.Checks;

/// <summary>Bounds on a formula whose variables may be anything from zero up. They may be wider than its true range.</summary>
internal readonly record struct Bounds(double Low, double High)
{
    private static readonly Bounds NonNegative = new(0, double.PositiveInfinity);
    private static readonly Bounds Any = new(double.NegativeInfinity, double.PositiveInfinity);

    public static Bounds Of(Expr formula)
    {
        var bounds = new Dictionary<Expr, Bounds>();
        foreach (var node in ExprGraph.InOrder([formula]))
        {
            var last = node.Operands.Length - 1;
            bounds[node] = last >= 0 ? Apply(node, bounds[node[0]], bounds[node[Math.Min(1, last)]], bounds[node[last]])
                : node.IsConstant ? new(node.Value, node.Value)
                : NonNegative;
        }

        return bounds[formula];
    }

    private static Bounds Apply(Expr node, Bounds a, Bounds b, Bounds c) => node.Op switch
    {
        Op.Add => new(a.Low + b.Low, a.High + b.High),
        Op.Subtract => new(a.Low - b.High, a.High - b.Low),
        Op.Negate => new(-a.High, -a.Low),
        Op.Multiply => Product(a, b),
        Op.Divide when b.Low >= 0 => Product(a, new(1 / b.High, 1 / Math.Abs(b.Low))),
        Op.Power when a.Low >= 0 => NonNegative,
        Op.Exp => new(Math.Exp(a.Low), Math.Exp(a.High)),
        Op.Sqrt or Op.Abs => NonNegative,
        Op.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
        Op.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
        Op.Sin or Op.Cos or Op.Tanh => new(-1, 1),
        Op.If => new(Math.Min(b.Low, c.Low), Math.Max(b.High, c.High)),
        _ => node.IsCondition ? new(0, 1) : Any,
    };

    private static Bounds Product(Bounds a, Bounds b)
    {
        static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;
        double[] corners = [Times(a.Low, b.Low), Times(a.Low, b.High), Times(a.High, b.Low), Times(a.High, b.High)];
        return new(corners.Min(), corners.Max());
    }
}
