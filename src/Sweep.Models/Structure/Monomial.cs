using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A number times a product of powers. Sums and functions are factors like any other.</summary>
internal sealed record Monomial(double Coefficient, IReadOnlyDictionary<Expr, double> Powers)
{
    /// <summary>
    /// A longer product is left in one piece, since definitions can double its length at every level.
    /// </summary>
    private const int MaxFactors = 64;

    private const double MaxWholePower = 8;

    public static Monomial One { get; } = new(1, new Dictionary<Expr, double>());

    /// <summary>The product of its factors, the same formula in whatever order they were written.</summary>
    public Expr Key => Product(Powers.OrderBy(factor => factor.Key.GetHashCode()), Expr.One);

    public Expr ToExpr() => Product(Powers, Coefficient);

    public Monomial Times(Expr formula)
    {
        var coefficient = Coefficient;
        var powers = new OrderedDictionary<Expr, double>(Powers);
        var pending = new Stack<(Expr Node, double Power)>([(formula, 1)]);
        for (var left = MaxFactors; pending.TryPop(out var top); left--)
        {
            var (node, power) = top;
            if (node.IsConstant || node.Op == Op.Negate)
            {
                coefficient *= Arithmetic.Compute(Op.Power, node.IsConstant ? node.Value : -1, power, power);
            }

            if (node.Op == Op.Negate)
            {
                pending.Push((node[0], power));
            }
            else if (node.Op is Op.Multiply or Op.Divide && left > 0)
            {
                pending.Push((node[1], node.Op == Op.Divide ? -power : power));
                pending.Push((node[0], power));
            }
            else if (node.Op == Op.Power && double.IsInteger(node[1].Value) && Math.Abs(node[1].Value) <= MaxWholePower
                && left > 0)
            {
                pending.Push((node[0], power * node[1].Value));
            }
            else if (!node.IsConstant && (powers[node] = powers.GetValueOrDefault(node) + power) == 0)
            {
                powers.Remove(node);
            }
        }

        return new Monomial(coefficient, powers);
    }

    /// <summary>The same number, with only some of the factors.</summary>
    public Monomial Where(Func<Expr, bool> isKept) =>
        this with { Powers = new OrderedDictionary<Expr, double>(Powers.Where(factor => isKept(factor.Key))) };

    public Monomial Scaled(double factor) => this with { Coefficient = Coefficient * factor };

    /// <summary>Whether it has all the factors of another, and perhaps more.</summary>
    public bool IsMultipleOf(Monomial other) =>
        other.Powers.All(factor => Powers.GetValueOrDefault(factor.Key) == factor.Value);

    private static Expr Product(IEnumerable<KeyValuePair<Expr, double>> factors, Expr first) =>
        factors.OrderBy(factor => factor.Value < 0).Aggregate(first, (product, factor) => factor.Value > 0
            ? product * Expr.Pow(factor.Key, factor.Value)
            : product / Expr.Pow(factor.Key, -factor.Value));
}
