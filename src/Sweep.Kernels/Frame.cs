using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Kernels;

/// <summary>
/// One thread's working memory for the kernels of a program: slots that each hold a number for every lane.
/// </summary>
internal sealed class Frame
{
    private const int CacheLineBytes = 64;

    private readonly double[] memory;
    private readonly int origin;

    public Frame(int slotCount, int lanes)
    {
        Lanes = lanes;
        // The spare line at each end aligns the slots and keeps other threads' data off their cache lines.
        memory = GC.AllocateArray<double>((slotCount * lanes) + (2 * CacheLineBytes / sizeof(double)), pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (CacheLineBytes - 1)) / sizeof(double);
        Address = Marshal.UnsafeAddrOfPinnedArrayElement(memory, origin);
    }

    public int Lanes { get; }

    /// <summary>What its kernels read by address, held here so that it is not collected while they can run.</summary>
    public object? Tables { get; init; }

    public nint Address { get; }

    public ref double this[int slot, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref memory[origin + (slot * Lanes) + lane];
    }

    public ref double this[SlotVariable variable, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref this[variable.Slot, lane];
    }

    /// <summary>The lanes of one slot.</summary>
    public Span<double> this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(memory, origin + (slot * Lanes), Lanes);
    }

    /// <summary>The slots one after another, so at one lane a plain vector or matrix.</summary>
    public Span<double> this[Slots slots]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(memory, origin + (slots.First * Lanes), slots.Count * Lanes);
    }
}
