using System.Numerics;
using Sweep.Numerics.Functions;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// A binary floating-point number with as many bits as asked for and no practical limit on its exponent.
/// </summary>
internal readonly struct BigFloat
{
    private readonly BigInteger mantissa;
    private readonly int exponent;
    private readonly int bits;

    private BigFloat(BigInteger mantissa, int exponent, int bits)
    {
        var excess = (int)Math.Max(0, mantissa.GetBitLength() - bits);
        this.mantissa = mantissa >> excess;
        this.exponent = exponent + excess;
        this.bits = bits;
    }

    public bool IsZero => mantissa.IsZero;

    /// <summary>The power of two just above its size.</summary>
    public int Magnitude => IsZero ? int.MinValue : exponent + (int)mantissa.GetBitLength();

    public static BigFloat operator -(BigFloat a) => new(-a.mantissa, a.exponent, a.bits);

    public static BigFloat operator -(BigFloat a, BigFloat b) => a + -b;

    public static BigFloat operator +(BigFloat a, BigFloat b)
    {
        if (a.Magnitude < b.Magnitude)
        {
            (a, b) = (b, a);
        }

        if (b.IsZero || a.Magnitude - b.Magnitude > a.bits)
        {
            return a;
        }

        var least = Math.Min(a.exponent, b.exponent);
        return new((a.mantissa << (a.exponent - least)) + (b.mantissa << (b.exponent - least)), least, a.bits);
    }

    public static BigFloat operator *(BigFloat a, BigFloat b) =>
        a.IsZero || b.IsZero ? default : new(a.mantissa * b.mantissa, a.exponent + b.exponent, a.bits);

    public static BigFloat operator /(BigFloat a, BigFloat b)
    {
        var shift = a.bits + (int)b.mantissa.GetBitLength();
        return a.IsZero ? default : new((a.mantissa << shift) / b.mantissa, a.exponent - shift - b.exponent, a.bits);
    }

    public static BigFloat From(double value, int bits)
    {
        var exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new(new BigInteger(Math.ScaleB(value, -exponent)), exponent, bits);
    }

    public WideNumber ToWide()
    {
        if (IsZero)
        {
            return default;
        }

        const int Bits = 128;
        var decade = (int)Math.Floor(Magnitude * Elementary.Log10(2));
        var power = From(1, Bits);
        var square = From(10, Bits);
        for (var left = Math.Abs(decade); left != 0; left >>= 1, square *= square)
        {
            if (int.IsOddInteger(left))
            {
                power *= square;
            }
        }

        var scaled = decade < 0 ? power * this : new BigFloat(mantissa, exponent, Bits) / power;
        return Math.Abs(scaled.ToDouble()) < 1
            ? new((scaled * From(10, Bits)).ToDouble(), decade - 1)
            : new(scaled.ToDouble(), decade);
    }

    // Through a long, whose conversion rounds to nearest where that of a BigInteger cuts off.
    private double ToDouble()
    {
        var shortened = new BigFloat(mantissa, exponent, 62);
        return Math.ScaleB((long)shortened.mantissa, shortened.exponent);
    }
}
