namespace Sweep.Symbolic.Algebra;

/// <summary>
/// A ratio of polynomials, kept as a number times whole powers of factors. So products cancel as they are made, and
/// denominators are always factored.
/// </summary>
internal sealed class Fraction(Rational coefficient, Dictionary<Polynomial, int> powers)
{
    public static Fraction Zero { get; } = new(0, []);

    public static Fraction One { get; } = new(1, []);

    public Rational Coefficient => coefficient;

    /// <summary>Each factor with its power, which is negative in the denominator.</summary>
    public IReadOnlyDictionary<Polynomial, int> Powers => powers;

    public bool IsZero => coefficient.Sign == 0;

    public static implicit operator Fraction(Rational number) => new(number, []);

    public static Fraction operator -(Fraction a) => a * (Rational)(-1);

    public static Fraction operator *(Fraction a, Fraction b) => a.Times(b, 1);

    public static Fraction operator /(Fraction a, Fraction b) => a.Times(b, -1);

    public static Fraction Of(Polynomial factor) => new(1, new() { [factor] = 1 });

    /// <summary>The factors of some fractions, each with a power that is picked from those it has in them.</summary>
    public static Fraction Common(IReadOnlyList<Fraction> fractions, Func<List<int>, int> pick)
    {
        var common = new Dictionary<Polynomial, int>();
        foreach (var factor in fractions.SelectMany(fraction => fraction.Powers.Keys).Distinct())
        {
            var power = pick([.. fractions.Select(fraction => fraction.Powers.GetValueOrDefault(factor))]);
            if (power != 0)
            {
                common[factor] = power;
            }
        }

        return new(1, common);
    }

    /// <summary>This times a whole power of another.</summary>
    public Fraction Times(Fraction other, int exponent)
    {
        if (other.IsZero && exponent < 0)
        {
            throw new NoFormulaException("it would divide by zero");
        }

        if (IsZero || other.IsZero)
        {
            return Zero;
        }

        var product = new Dictionary<Polynomial, int>(powers);
        foreach (var (factor, power) in other.Powers)
        {
            product[factor] = product.GetValueOrDefault(factor) + (power * exponent);
            if (product[factor] == 0)
            {
                product.Remove(factor);
            }
        }

        var number = coefficient;
        for (var i = 0; i < Math.Abs(exponent); i++)
        {
            number = exponent > 0 ? number * other.Coefficient : number / other.Coefficient;
        }

        return new(number, product);
    }
}
