using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sweep.Numerics.Integrators;

/// <summary>
/// The loop start + step · Σ weight · stage over long vectors that lie in one block of memory. Each number is a run of
/// lanes with a step of their own, and gets the same fused operations in the same order however many lanes there are.
/// </summary>
internal sealed class StageSum
{
    // So many vectors are summed side by side, to hide the latency of each addition.
    private const int Unrolled = 4;
    private const int Width = 8;

    private readonly double[] weights;
    private readonly int[] offsets;

    /// <param name="terms">Each stage's weight, and where in the block it begins.</param>
    public StageSum(IEnumerable<(double Weight, int Offset)> terms)
    {
        var used = terms.Where(term => term.Weight != 0).ToArray();
        weights = Array.ConvertAll(used, term => term.Weight);
        offsets = Array.ConvertAll(used, term => term.Offset);
    }

    /// <param name="block">The memory that holds the stages.</param>
    /// <param name="steps">One step for each lane. There are 1, 2, 4 or 8.</param>
    /// <param name="start">What the sum is added to; empty for nothing.</param>
    /// <param name="result">Where it goes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<double> block, ReadOnlySpan<double> steps, ReadOnlySpan<double> start, Span<double> result)
    {
        var last = steps.Length - 1;
        var step = Vector512.Create(
            steps[0], steps[1 & last], steps[2 & last], steps[3 & last],
            steps[4 & last], steps[5 & last], steps[6 & last], steps[7 & last]);
        var at = 0;
        for (; at + (Unrolled * Width) <= result.Length; at += Unrolled * Width)
        {
            Vector512<double> a = default, b = default, c = default, d = default;
            for (var term = 0; term < weights.Length; term++)
            {
                var weight = Vector512.Create(weights[term]);
                ref var stage = ref MemoryMarshal.GetReference(block.Slice(offsets[term] + at, Unrolled * Width));
                a = Vector512.FusedMultiplyAdd(weight, Vector512.LoadUnsafe(ref stage), a);
                b = Vector512.FusedMultiplyAdd(weight, Vector512.LoadUnsafe(ref stage, Width), b);
                c = Vector512.FusedMultiplyAdd(weight, Vector512.LoadUnsafe(ref stage, 2 * Width), c);
                d = Vector512.FusedMultiplyAdd(weight, Vector512.LoadUnsafe(ref stage, 3 * Width), d);
            }

            Finish(step, a, start, result, at);
            Finish(step, b, start, result, at + Width);
            Finish(step, c, start, result, at + (2 * Width));
            Finish(step, d, start, result, at + (3 * Width));
        }

        for (; at < result.Length; at++)
        {
            var sum = 0.0;
            for (var term = 0; term < weights.Length; term++)
            {
                sum = Math.FusedMultiplyAdd(weights[term], block[offsets[term] + at], sum);
            }

            result[at] = Math.FusedMultiplyAdd(steps[at & last], sum, start.IsEmpty ? 0 : start[at]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(Vector512<double> step, Vector512<double> sum, ReadOnlySpan<double> start, Span<double> result, int at) =>
        Vector512.FusedMultiplyAdd(step, sum, start.IsEmpty ? default : Vector512.Create(start.Slice(at, Width)))
            .CopyTo(result.Slice(at, Width));
}
