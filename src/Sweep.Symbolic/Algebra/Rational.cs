using System.Globalization;
using System.Numerics;

namespace Sweep.Symbolic.Algebra;

/// <summary>An exact number, in lowest terms and with its sign in the numerator.</summary>
internal sealed record Rational
{
    // A number that was typed, or folded from a few that were, is this near the fraction that was meant.
    private const double Rounding = 5e-16;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / divisor;
        Denominator = denominator / divisor;
    }

    public static Rational One { get; } = 1;

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public int Sign => Numerator.Sign;

    public double Value => (double)Numerator / (double)Denominator;

    /// <summary>The characters that it takes as a decimal.</summary>
    public int Digits => Value.ToString("R", CultureInfo.InvariantCulture).Length;

    public static implicit operator Rational(int whole) => new(whole, 1);

    public static Rational operator +(Rational a, Rational b) =>
        new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator *(Rational a, Rational b) =>
        new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    /// <summary>The greatest number of which both are whole multiples.</summary>
    public static Rational GreatestCommonDivisor(Rational a, Rational b) => new(
        BigInteger.GreatestCommonDivisor(a.Numerator * b.Denominator, b.Numerator * a.Denominator),
        a.Denominator * b.Denominator);

    /// <summary>The first convergent of a finite number's continued fraction that is within its rounding.</summary>
    public static Rational Nearest(double value)
    {
        var shift = value == 0 ? 0 : Math.Max(0, 52 - Math.ILogB(value));
        var above = new BigInteger(Math.ScaleB(value, shift));
        var below = BigInteger.One << shift;
        List<BigInteger> numerators = [0, 1];
        List<BigInteger> denominators = [1, 0];
        while (true)
        {
            var (whole, remainder) = BigInteger.DivRem(above, below);
            numerators.Add((whole * numerators[^1]) + numerators[^2]);
            denominators.Add((whole * denominators[^1]) + denominators[^2]);
            var convergent = new Rational(numerators[^1], denominators[^1]);
            if (remainder.IsZero || Math.Abs(convergent.Value - value) <= Rounding * Math.Abs(value))
            {
                return convergent;
            }

            above = below;
            below = remainder;
        }
    }

    public Rational Abs() => this * Sign;
}
