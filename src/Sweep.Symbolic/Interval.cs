using Sweep.Numerics.Functions;

namespace Sweep.Symbolic;

/// <summary>Bounds on a formula's value, good enough to settle its sign. They are not rounded outwards.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Any { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval NonNegative { get; } = new(0, double.PositiveInfinity);

    /// <summary>The bounds of every subexpression.</summary>
    public static Dictionary<Expr, Interval> Of(IEnumerable<Expr> formulas, Func<Expr, Interval> ofVariable)
    {
        var bounds = new Dictionary<Expr, Interval>();
        var vectors = new Dictionary<Expr, Interval[]>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            if (node.Op == Op.Vector)
            {
                vectors[node] = Array.ConvertAll(node.Operands.ToArray(), item => bounds[item]);
            }

            var last = node.Operands.Length - 1;
            var found = node.Op switch
            {
                Op.Constant => new Interval(node.Value, node.Value),
                Op.Variable => ofVariable(node),
                Op.Table => new Interval(node.TimeTable.Least, node.TimeTable.Greatest),
                Op.Row or Op.Vector => Any,
                Op.Dot => OfProduct(node[0].Row, vectors[node[1]], ofVariable),
                _ => Combine(node.Op, bounds[node[0]], bounds[node[Math.Min(1, last)]], bounds[node[last]]),
            };
            bounds[node] = found.Low <= found.High ? found : Any;
        }

        return bounds;
    }

    private static Interval OfProduct(TableRow row, Interval[] vector, Func<Expr, Interval> ofVariable)
    {
        var low = 0.0;
        var high = 0.0;
        for (var k = 0; k < vector.Length; k++)
        {
            var term = row.Table.IsNamed
                ? AtCorners(row.IsAbsolute ? NonNegative : ofVariable(row.Entry(k)), vector[k], Times)
                : Scaled(row[k], vector[k]);
            low += term.Low;
            high += term.High;
        }

        return new(low, high);
    }

    private static Interval Scaled(double factor, Interval a) => factor switch
    {
        > 0 => new(factor * a.Low, factor * a.High),
        0 => default,
        _ => new(factor * a.High, factor * a.Low),
    };

    private static Interval Combine(Op op, Interval a, Interval b, Interval c) => op switch
    {
        Op.Add => new(a.Low + b.Low, a.High + b.High),
        Op.Subtract => new(a.Low - b.High, a.High - b.Low),
        Op.Multiply => AtCorners(a, b, Times),
        Op.Divide => b.Low >= 0 ? AtCorners(a, new(1 / b.High, 1 / Math.Abs(b.Low)), Times) : Any,
        Op.Negate => new(-a.High, -a.Low),
        // 0^p counts as 0 even if the range of p reaches 0, since a model with I^p means no infection where I is 0.
        Op.Power when a == default && b.Low >= 0 => default,
        Op.Power when a.Low >= 0 => AtCorners(a, b, Elementary.Pow),
        Op.Power when b.Low == b.High && double.IsEvenInteger(b.Low) => NonNegative,
        Op.Exp => new(Elementary.Exp(a.Low), Elementary.Exp(a.High)),
        Op.Log => new(Elementary.Log(a.Low), Elementary.Log(a.High)),
        Op.Sqrt => new(Math.Sqrt(Math.Max(a.Low, 0)), Math.Sqrt(a.High)),
        Op.Tanh => new(Elementary.Tanh(a.Low), Elementary.Tanh(a.High)),
        Op.Abs => new(0, Math.Max(-a.Low, a.High)),
        Op.Min => AtCorners(a, b, Math.Min),
        Op.Max => AtCorners(a, b, Math.Max),
        Op.Sin or Op.Cos => new(-1, 1),
        Op.Floor => new(Math.Floor(a.Low), Math.Floor(a.High)),
        Op.Ceil => new(Math.Ceiling(a.Low), Math.Ceiling(a.High)),
        Op.Mod => new(Math.Min(b.Low, 0), Math.Max(b.High, 0)),
        Op.Tan when a.Low > -Math.PI / 2 && a.High < Math.PI / 2 => new(Elementary.Tan(a.Low), Elementary.Tan(a.High)),
        Op.Asin => new(Elementary.Asin(Math.Max(a.Low, -1)), Elementary.Asin(Math.Min(a.High, 1))),
        Op.Acos => new(Elementary.Acos(Math.Min(a.High, 1)), Elementary.Acos(Math.Max(a.Low, -1))),
        Op.Atan => new(Elementary.Atan(a.Low), Elementary.Atan(a.High)),
        Op.Steps or Op.Series => a,
        Op.If => new(Math.Min(b.Low, c.Low), Math.Max(b.High, c.High)),
        Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not => new(0, 1),
        _ => Any,
    };

    // An infinite bound is never reached, so zero times it is zero.
    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    private static Interval AtCorners(Interval a, Interval b, Func<double, double, double> function)
    {
        var atLow = Between(function(a.Low, b.Low), function(a.Low, b.High));
        var atHigh = Between(function(a.High, b.Low), function(a.High, b.High));
        return new(Math.Min(atLow.Low, atHigh.Low), Math.Max(atLow.High, atHigh.High));
    }

    private static Interval Between(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));
}
