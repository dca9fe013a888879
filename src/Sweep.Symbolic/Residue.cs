using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

/// <summary>
/// A fraction modulo the prime 2⁶¹ − 1. Arithmetic on these never rounds, so terms that cancel give exactly zero at any
/// scale. A formula that does not cancel is zero at random residues about once in 10¹⁸ tries (Schwartz, 1980).
/// </summary>
internal readonly struct Residue
{
    private const int Bits = 61;
    private const ulong Prime = (1UL << Bits) - 1;

    // A residue is taken for a fraction only if both its parts are this small, which chance brings about once in 10⁸.
    private const long MaxSmallPart = 1 << 16;

    // A double stands for a decimal or a fraction if it is within a few roundings of one that has few digits.
    private const double NearlyEqual = 4e-15;
    private const double MaxDecimal = 1e9;
    private const double MaxFractionProduct = 1e12;

    private readonly ulong top;

    // With its last bit flipped, so that a default value is 0/1.
    private readonly ulong flippedBottom;

    private Residue(ulong top, ulong bottom)
    {
        this.top = top;
        flippedBottom = bottom ^ 1;
    }

    public static Residue One { get; } = new(1, 1);

    public bool IsZero => top == 0;

    /// <summary>The whole number below the prime that equals the fraction.</summary>
    public ulong Canonical => Bottom == 1 ? top : Times(top, new Residue(Bottom, 1).Power(Prime - 2).top);

    private ulong Bottom => flippedBottom ^ 1;

    public static Residue operator +(Residue a, Residue b) =>
        new(Reduce(Times(a.top, b.Bottom) + Times(b.top, a.Bottom)), Times(a.Bottom, b.Bottom));

    public static Residue operator -(Residue a) => new(Reduce(Prime - a.top), a.Bottom);

    public static Residue operator -(Residue a, Residue b) => a + -b;

    public static Residue operator *(Residue a, Residue b) => new(Times(a.top, b.top), Times(a.Bottom, b.Bottom));

    /// <summary>A division by zero has no value, so it gives one that cancels nothing but itself.</summary>
    public static Residue operator /(Residue a, Residue b) =>
        b.IsZero ? a * Random(0) : new(Times(a.top, b.Bottom), Times(a.Bottom, b.top));

    /// <summary>A residue with no relation to any other, which is the same for the same keys.</summary>
    public static Residue Random(params ReadOnlySpan<ulong> keys) =>
        new(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(keys)) % Prime, 1);

    /// <summary>
    /// The number that a person means by a double, so that 0.1 + 0.2 is 0.3 and three times 1/3 is 1.
    /// </summary>
    public static Residue Of(double value) =>
        value == 0 ? default
        : !double.IsFinite(value) ? Random(BitConverter.DoubleToUInt64Bits(value))
        : value < 0 ? -Of(-value)
        : AsDecimal(value) ?? AsFraction(value) ?? AsBinary(value);

    public Residue Power(ulong exponent)
    {
        var result = One;
        for (var square = this; exponent > 0; exponent >>= 1, square *= square)
        {
            if ((exponent & 1) != 0)
            {
                result *= square;
            }
        }

        return result;
    }

    /// <summary>
    /// Its value if it is a fraction of small whole numbers, by Wang's (1981) rational reconstruction.
    /// </summary>
    public double? AsSmallFraction()
    {
        var before = (Remainder: (long)Prime, Factor: 0L);
        var now = (Remainder: (long)Canonical, Factor: 1L);
        while (now.Remainder > MaxSmallPart)
        {
            var quotient = before.Remainder / now.Remainder;
            before = (before.Remainder - (quotient * now.Remainder), before.Factor - (quotient * now.Factor));
            (before, now) = (now, before);
        }

        return Math.Abs(now.Factor) <= MaxSmallPart ? (double)now.Remainder / now.Factor : null;
    }

    private static Residue? AsDecimal(double value)
    {
        var ten = new Residue(10, 1);
        var shift = (int)Math.Floor((Math.ILogB(MaxDecimal) - Math.ILogB(value)) * 0.30103);
        var scale = 1.0;
        for (var place = 0; place < Math.Abs(shift); place++)
        {
            scale *= 10;
        }

        var digits = shift < 0 ? value / scale : value * scale;
        if (!(Math.Abs(digits - Math.Round(digits)) < NearlyEqual * digits))
        {
            return null;
        }

        var whole = new Residue((ulong)Math.Round(digits), 1);
        return shift < 0 ? whole * ten.Power((ulong)-shift) : whole / ten.Power((ulong)shift);
    }

    // The convergents of the continued fraction are the simplest fractions that come so near.
    private static Residue? AsFraction(double value)
    {
        var before = (Top: 1.0, Bottom: 0.0);
        var now = (Top: Math.Floor(value), Bottom: 1.0);
        for (var rest = value; Math.Max(now.Top, 1) * now.Bottom < MaxFractionProduct;)
        {
            if (Math.Abs(now.Top - (value * now.Bottom)) < NearlyEqual * now.Top)
            {
                return new Residue((ulong)now.Top, (ulong)now.Bottom);
            }

            rest = 1 / (rest - Math.Floor(rest));
            before = (before.Top + (Math.Floor(rest) * now.Top), before.Bottom + (Math.Floor(rest) * now.Bottom));
            (before, now) = (now, before);
        }

        return null;
    }

    private static Residue AsBinary(double value)
    {
        var exponent = Math.ILogB(value) - 52;
        return new Residue(Times((ulong)Math.ScaleB(value, -exponent), 1UL << (((exponent % Bits) + Bits) % Bits)), 1);
    }

    private static ulong Times(ulong a, ulong b)
    {
        var high = Math.BigMul(a, b, out var low);
        return Reduce((low & Prime) + ((high << (64 - Bits)) | (low >> Bits)));
    }

    private static ulong Reduce(ulong sum) => sum >= Prime ? sum - Prime : sum;
}
