using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Integrators;

/// <summary>
/// Arithmetic on many Taylor series at once, an order at a time. A span holds one coefficient of each series. Every
/// series gets the same fused operations in the same order, wherever it stands and however wide the vectors are.
/// </summary>
internal static class SeriesLoops
{
    // So many vectors are summed side by side, to hide the latency of each addition.
    private const int Block = 4;

    // The numbers in a block of the widest vectors.
    private const int MaxBlockLength = Block * 8;

    /// <summary>The least length, at or above a count, that products and quotients can work on.</summary>
    public static int InWholeBlocks(int count) => (count + MaxBlockLength - 1) / MaxBlockLength * MaxBlockLength;

    /// <summary>A coefficient of the products: the sum over j of left[j]·right[order − j].</summary>
    /// <param name="order">The order. All lower ones must have been worked out before.</param>
    /// <param name="left">That coefficient of the first factors.</param>
    /// <param name="right">That of the second.</param>
    /// <param name="history">Room for two coefficients of each order, which is kept from call to call.</param>
    /// <param name="result">Where it goes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        int order, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> history, Span<double> result)
    {
        var stride = history.Length / result.Length * Block;
        var results = Vectors(result);
        for (var at = 0; at < results.Length; at += Block)
        {
            var past = Vectors(history).Slice(at / Block * stride, 2 * Block * (order + 1));
            Keep(Vectors(left).Slice(at, Block), past.Slice(2 * Block * order, Block));
            Keep(Vectors(right).Slice(at, Block), past.Slice((2 * Block * order) + Block, Block));
            Convolve(past, order + 1, results.Slice(at, Block));
        }
    }

    /// <summary>The same for quotients q = left/right, from the rule for the product left = q·right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(
        int order, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> history, Span<double> result)
    {
        var stride = history.Length / result.Length * Block;
        var results = Vectors(result);
        for (var at = 0; at < results.Length; at += Block)
        {
            var past = Vectors(history).Slice(at / Block * stride, 2 * Block * (order + 1));
            Keep(Vectors(right).Slice(at, Block), past.Slice((2 * Block * order) + Block, Block));
            Convolve(past, order, results.Slice(at, Block));
            for (var i = 0; i < Block; i++)
            {
                results[at + i] = (Vectors(left)[at + i] - results[at + i]) / past[Block + i];
                past[(2 * Block * order) + i] = results[at + i];
            }
        }
    }

    /// <summary>Goes from a term of some derivatives' series to the next term of the series themselves.</summary>
    /// <param name="order">The order of the new terms.</param>
    /// <param name="steps">The step of each lane. There are 1, 2, 4 or 8, and the series take them in turn.</param>
    /// <param name="derivatives">The derivatives' terms of the order before.</param>
    /// <param name="terms">Where the new terms go.</param>
    /// <param name="changes">The sums of the terms so far.</param>
    /// <param name="rises">The sums of the derivatives' terms so far, times the step.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Integrate(
        int order,
        ReadOnlySpan<double> steps,
        ReadOnlySpan<double> derivatives,
        Span<double> terms,
        Span<double> changes,
        Span<double> rises)
    {
        var share = 1.0 / order;
        var from = steps.Length % Vector<double>.Count == 0 ? Vectors(derivatives) : [];
        var vectorSteps = Vectors(steps);
        var vectorTerms = Vectors(terms)[..from.Length];
        var vectorChanges = Vectors(changes)[..from.Length];
        var vectorRises = Vectors(rises)[..from.Length];
        for (var i = 0; i < from.Length; i++)
        {
            var rise = from[i] * vectorSteps[i & (vectorSteps.Length - 1)];
            var term = rise * share;
            vectorTerms[i] = term;
            vectorChanges[i] += term;
            vectorRises[i] += rise;
        }

        for (var i = from.Length * Vector<double>.Count; i < derivatives.Length; i++)
        {
            var rise = derivatives[i] * steps[i & (steps.Length - 1)];
            terms[i] = rise * share;
            changes[i] += terms[i];
            rises[i] += rise;
        }
    }

    /// <summary>
    /// Sums some products of a block's first series, from its lowest order up, with its second, from its highest down.
    /// The past of a block lies together in memory, with the two series taking turns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Convolve(Span<Vector<double>> past, int count, Span<Vector<double>> sums)
    {
        Vector<double> a = default, b = default, c = default, d = default;
        ref var origin = ref MemoryMarshal.GetReference(past);
        for (nint up = 0, down = past.Length - Block; count > 0; count--, up += 2 * Block, down -= 2 * Block)
        {
            ref var x = ref Unsafe.Add(ref origin, up);
            ref var y = ref Unsafe.Add(ref origin, down);
            a = Vector.FusedMultiplyAdd(x, y, a);
            b = Vector.FusedMultiplyAdd(Unsafe.Add(ref x, 1), Unsafe.Add(ref y, 1), b);
            c = Vector.FusedMultiplyAdd(Unsafe.Add(ref x, 2), Unsafe.Add(ref y, 2), c);
            d = Vector.FusedMultiplyAdd(Unsafe.Add(ref x, 3), Unsafe.Add(ref y, 3), d);
        }

        sums[0] = a;
        sums[1] = b;
        sums[2] = c;
        sums[3] = d;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(ReadOnlySpan<Vector<double>> from, Span<Vector<double>> to)
    {
        to[0] = from[0];
        to[1] = from[1];
        to[2] = from[2];
        to[3] = from[3];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Vectors(Span<double> numbers) =>
        MemoryMarshal.Cast<double, Vector<double>>(numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> numbers) =>
        MemoryMarshal.Cast<double, Vector<double>>(numbers);
}
