using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Numerics.Sampling;

/// <summary>Counter-based random bits. Stored runs depend on these exact functions.</summary>
internal static class Hashing
{
    /// <summary>
    /// The outputs with these numbers of SplitMix64 (Steele, Lea and Flood, 2014) seeded with <paramref name="key"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> Bits(ulong key, Vector<ulong> counters)
    {
        var bits = new Vector<ulong>(key) + ((counters + Vector<ulong>.One) * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Bits(ulong key, ulong counter) => Bits(key, new Vector<ulong>(counter))[0];

    public static ulong Key(long seed, string name) =>
        name.Aggregate(Bits((ulong)seed, 0), (key, letter) => Bits(key, letter));

    /// <summary>The middle of one of 2^52 equal parts of (0, 1), so never 0 or 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToUnit(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));
}
