using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Studies.Formats;

/// <summary>
/// The shortest decimal that reads back as a double, by Giulietti's Schubfach method (2020). Formatting is most of the
/// cost of a row, and this takes a fraction of the runtime's time.
/// </summary>
internal static class ShortestDecimal
{
    private const int MinPower = -292;
    private const int MaxPower = 324;

    /// <summary>The leading 128 bits of each power of ten, rounded up; 0 until first needed.</summary>
    private static readonly ulong[] Powers = new ulong[2 * (MaxPower - MinPower + 1)];

    /// <summary>For a finite value above 0: value = Digits × 10^Exponent. The digits may end in zeros.</summary>
    public static (ulong Digits, int Exponent) Of(double value)
    {
        var bits = BitConverter.DoubleToUInt64Bits(value);
        var fraction = bits & ((1UL << 52) - 1);
        var biased = (int)(bits >> 52);
        var (significand, binary) = biased == 0 ? (fraction, -1074) : (fraction | (1UL << 52), biased - 1075);

        // Below a power of two, doubles lie twice as close.
        var isLopsided = fraction == 0 && biased > 1;
        var exponent = ((binary * 1262611) - (isLopsided ? 524031 : 0)) >> 22;
        var shift = binary + FloorLog2OfPower(-exponent) + 1;
        var power = Power(-exponent);

        // Four times the value and the ends of its rounding interval, which an odd significand does not own.
        var scaled = Scale(power, (4 * significand) << shift);
        var lower = Scale(power, ((4 * significand) - (isLopsided ? 1UL : 2UL)) << shift) + (significand & 1);
        var upper = Scale(power, ((4 * significand) + 2) << shift) - (significand & 1);

        var tens = scaled / 40;
        var fitsDown = lower <= 40 * tens;
        var fitsUp = (40 * tens) + 40 <= upper;
        if (tens > 0 && fitsDown != fitsUp)
        {
            return (tens + (fitsUp ? 1UL : 0), exponent + 1);
        }

        var units = scaled / 4;
        fitsDown = lower <= 4 * units;
        fitsUp = (4 * units) + 4 <= upper;
        var isNearerUp = scaled + (units & 1) > (4 * units) + 2;
        return (units + (fitsUp & (!fitsDown | isNearerUp) ? 1UL : 0), exponent);
    }

    private static int FloorLog2OfPower(int power) => (power * 1741647) >> 19;

    /// <summary>The product's top 64 bits, made odd if it is inexact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scale((ulong High, ulong Low) power, ulong factor)
    {
        var carry = Math.BigMul(power.Low, factor, out _);
        var high = Math.BigMul(power.High, factor, out var middle);
        middle += carry;
        return (high + (middle < carry ? 1UL : 0)) | (middle > 1 ? 1UL : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong High, ulong Low) Power(int power)
    {
        var index = 2 * (power - MinPower);
        if (Volatile.Read(ref Powers[index]) == 0)
        {
            Tabulate(power, index);
        }

        return (Powers[index], Powers[index + 1]);
    }

    private static void Tabulate(int power, int index)
    {
        var shift = 127 - FloorLog2OfPower(power);
        var numerator = BigInteger.Pow(10, Math.Max(0, power)) << Math.Max(0, shift);
        var denominator = BigInteger.Pow(10, Math.Max(0, -power)) << Math.Max(0, -shift);
        var leading = (numerator + denominator - 1) / denominator;
        Powers[index + 1] = (ulong)(leading & ulong.MaxValue);
        Volatile.Write(ref Powers[index], (ulong)(leading >> 64));
    }
}
