using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Studies.Formats;

/// <summary>Writes a double as UTF-8 in the layout of the runtime's "R" format: 0.25, 1500, 1E-05.</summary>
internal static class NumberText
{
    /// <summary>What <see cref="Write"/> may touch, since it writes digits in blocks.</summary>
    public const int Room = 32;

    private const ulong EightZeros = 0x3030303030303030;
    private const int MaxDigits = 17;

    /// <summary>Returns the length. A value that is not finite is missing, and has no text.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (!double.IsFinite(value))
        {
            return 0;
        }

        if (value == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        text[0] = (byte)'-';
        var sign = value < 0 ? 1 : 0;
        return sign + WritePositive(Math.Abs(value), text[sign..]);
    }

    private static int WritePositive(double value, Span<byte> text)
    {
        var (number, exponent) = ShortestDecimal.Of(value);
        var padding = number < 10_000_000_000_000_000 ? 1 : 0;
        for (number *= 1 + (9 * (ulong)padding); number < 10_000_000_000_000_000; number *= 10)
        {
            padding++;
        }

        // The value is 0.digits × 10^point.
        var point = exponent + MaxDigits - padding;
        if (point is <= 0 and >= -3)
        {
            "0.000000"u8.CopyTo(text);
            return 2 - point + WriteDigits(number, text[(2 - point)..]);
        }

        var count = WriteDigits(number, text[1..]);
        if (point > 0 && point <= Math.Max(count, 15))
        {
            return InsertPoint(text, count, point);
        }

        var length = InsertPoint(text, count, 1);
        (point > 0 ? "E+"u8 : "E-"u8).CopyTo(text[length..]);
        Utf8Formatter.TryFormat(Math.Abs(point - 1), text[(length + 2)..], out var written, new('D', 2));
        return length + 2 + written;
    }

    /// <summary>Moves the leading digits into the free place before them.</summary>
    private static int InsertPoint(Span<byte> text, int count, int after)
    {
        for (var i = 0; i < after; i++)
        {
            text[i] = text[i + 1];
        }

        text[after] = (byte)'.';
        return count > after ? count + 1 : after;
    }

    /// <summary>Writes all 17 digits, and returns how many come before the trailing zeros.</summary>
    private static int WriteDigits(ulong number, Span<byte> text)
    {
        var (head, last) = Math.DivRem(number, 100_000_000);
        var (first, middle) = Math.DivRem(head, 100_000_000);
        var middleDigits = EightDigits(middle);
        var lastDigits = EightDigits(last);
        text[0] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[1..], middleDigits | EightZeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[9..], lastDigits | EightZeros);
        return last != 0
            ? MaxDigits - (BitOperations.LeadingZeroCount(lastDigits) / 8)
            : 9 - (BitOperations.LeadingZeroCount(middleDigits) / 8);
    }

    /// <summary>
    /// A digit to each byte, the leading one lowest: it divides by 10,000, 100 and 10, each time in all parts of the
    /// word at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(ulong number)
    {
        var fours = (number / 10_000) | ((number % 10_000) << 32);
        var hundreds = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        var twos = hundreds | ((fours - (100 * hundreds)) << 16);
        var tens = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((twos - (10 * tens)) << 8);
    }
}
