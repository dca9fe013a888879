namespace Sweep.Numerics.Functions;

/// <summary>
/// A number of about 32 digits, as a double and what rounding left over (Dekker 1971). It is for finite numbers only.
/// </summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        var sum = Sum(a.High, b.High);
        return Normalized(sum.High, sum.Low + (a.Low + b.Low));
    }

    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + -b;

    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        var product = Product(a.High, b.High);
        return Normalized(product.High, product.Low + ((a.High * b.Low) + (a.Low * b.High)));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        var quotient = a.High / b.High;
        var remainder = Math.FusedMultiplyAdd(-quotient, b.High, a.High) + (a.Low - (quotient * b.Low));
        return Normalized(quotient, remainder / b.High);
    }

    /// <summary>The exact sum of two doubles.</summary>
    public static DoubleDouble Sum(double a, double b)
    {
        var sum = a + b;
        var fromB = sum - a;
        return new(sum, a - (sum - fromB) + (b - fromB));
    }

    /// <summary>The exact product of two doubles.</summary>
    public static DoubleDouble Product(double a, double b) => new(a * b, Math.FusedMultiplyAdd(a, b, -(a * b)));

    /// <summary>The exact sum of two doubles, of which the first is not the smaller.</summary>
    public static DoubleDouble Normalized(double larger, double smaller) =>
        new(larger + smaller, smaller - (larger + smaller - larger));

    public DoubleDouble Sqrt()
    {
        var root = Math.Sqrt(High);
        return root == 0 ? root : Normalized(root, (Math.FusedMultiplyAdd(-root, root, High) + Low) / (2 * root));
    }
}
