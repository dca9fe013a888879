using System.Runtime.CompilerServices;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// Integers in the same order as the doubles that they stand for. They compare sooner, and their leading bits make
/// buckets.
/// </summary>
internal static class SortKey
{
    /// <summary>Adding 0 turns -0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Of(double value) => FlipNegative(BitConverter.DoubleToInt64Bits(value + 0.0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToValue(long key) => BitConverter.Int64BitsToDouble(FlipNegative(key));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long FlipNegative(long bits) => bits ^ ((bits >> 63) >>> 1);
}
