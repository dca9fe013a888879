using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A number times a product of powers. Sums and functions are factors like any other.</summary>
internal sealed class Monomial(double coefficient, IReadOnlyDictionary<Expr, double> powers)
{
    /// <summary>A longer product is left in one piece, since definitions can double its length at each level.</summary>
    private const int MaxFactors = 64;

    private const double MaxWholePower = 8;

    public static Monomial One { get; } = new(1, new Dictionary<Expr, double>());

    public double Coefficient => coefficient;

    /// <summary>The power of each factor, in the order in which they were written.</summary>
    public IReadOnlyDictionary<Expr, double> Powers => powers;

    /// <summary>The product of its factors, the same formula in whatever order they were written.</summary>
    public Expr Key => field ??= Product(powers.Keys.OrderBy(factor => factor.GetHashCode()), Expr.One);

    public Expr ToExpr() => Product(powers.Keys, coefficient);

    public Monomial Times(Expr formula)
    {
        var number = coefficient;
        var product = new OrderedDictionary<Expr, double>(powers);
        var pending = new Stack<Factor>([new(formula, 1)]);
        for (var left = MaxFactors; pending.TryPop(out var top); left--)
        {
            var (node, power) = top;
            switch (node.Op)
            {
                case Op.Constant:
                    number *= Raise(node.Value, power);
                    break;
                case Op.Negate:
                    number *= Raise(-1, power);
                    pending.Push(new(node[0], power));
                    break;
                case Op.Multiply or Op.Divide when left > 0:
                    pending.Push(new(node[1], node.Op == Op.Divide ? -power : power));
                    pending.Push(new(node[0], power));
                    break;
                case Op.Power when left > 0 && IsSmallWholeNumber(node[1].Value):
                    pending.Push(new(node[0], power * node[1].Value));
                    break;
                default:
                    product[node] = product.GetValueOrDefault(node) + power;
                    break;
            }
        }

        return new Monomial(number, product).Where(factor => product[factor] != 0);
    }

    /// <summary>The same number, with only some of the factors.</summary>
    public Monomial Where(Func<Expr, bool> isKept) => powers.Keys.All(isKept)
        ? this
        : new(coefficient, new OrderedDictionary<Expr, double>(powers.Where(factor => isKept(factor.Key))));

    public Monomial WithCoefficient(double number) => new(number, powers);

    public Monomial Scaled(double factor) => new(coefficient * factor, powers);

    /// <summary>Whether it has all the factors of another, and perhaps more.</summary>
    public bool IsMultipleOf(Monomial other) =>
        other.Powers.All(factor => powers.GetValueOrDefault(factor.Key) == factor.Value);

    public bool Cancels(Monomial other) => other.Coefficient == -coefficient && other.Key.Equals(Key);

    /// <summary>
    /// Its value, given those of its factors. One that is zero for now, as a switch may be, counts as 1.
    /// </summary>
    public double ValueAt(IReadOnlyDictionary<Expr, double> values)
    {
        var product = coefficient;
        foreach (var (factor, power) in powers)
        {
            var value = Raise(values[factor], power);
            product *= double.IsNormal(value) ? value : 1;
        }

        return product;
    }

    private static bool IsSmallWholeNumber(double power) => double.IsInteger(power) && Math.Abs(power) <= MaxWholePower;

    private static double Raise(double value, double power) =>
        power == 1 ? value : Arithmetic.Compute(Op.Power, value, power, power);

    private Expr Product(IEnumerable<Expr> factors, Expr first) =>
        factors.OrderBy(factor => powers[factor] < 0 ? 1 : 0).Aggregate(first, (product, factor) => powers[factor] > 0
            ? product * Expr.Pow(factor, powers[factor])
            : product / Expr.Pow(factor, -powers[factor]));

    private sealed record Factor(Expr Node, double Power);
}
