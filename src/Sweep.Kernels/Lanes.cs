using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sweep.Kernels;

/// <summary>How many scenarios a kernel computes at once.</summary>
internal static class Lanes
{
    public const string OverrideVariable = "SWEEP_LANES";

    /// <summary>Every width works on every machine: one that the processor lacks is emulated, slowly.</summary>
    public static IReadOnlyList<int> Widths { get; } = [1, 2, 4, 8];

    /// <summary>The processor's widest, unless the environment asks for another.</summary>
    public static int Default { get; } = Environment.GetEnvironmentVariable(OverrideVariable) switch
    {
        "1" => 1,
        "2" => 2,
        "4" => 4,
        "8" => 8,
        _ => Avx512F.IsSupported ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1,
    };
}

/// <summary>Enumerates the lanes of a mask that a kernel returned, lowest first.</summary>
internal struct LanesOf(int mask)
{
    private int left = mask;

    public int Current { get; private set; }

    public readonly LanesOf GetEnumerator() => this;

    public bool MoveNext()
    {
        Current = int.TrailingZeroCount(left);
        left &= left - 1;
        return Current < 32;
    }
}
