using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Integrators;

/// <summary>
/// The loop start + step · Σ weight · stage over long vectors that lie in one block of memory. Each number is a run of
/// lanes with a step of their own, and gets the same fused operations in the same order however many lanes there are.
/// </summary>
/// <param name="stages">Each stage's weight, and where in the block it begins.</param>
internal sealed class StageSum(IEnumerable<(double Weight, int Offset)> stages)
{
    // So many vectors are summed side by side, to hide the latency of each addition.
    private const int Unrolled = 8;
    private const int MaxLanes = 8;

    private readonly (double Weight, int Offset)[] terms = [.. stages.Where(stage => stage.Weight != 0)];

    /// <param name="block">The memory that holds the stages.</param>
    /// <param name="steps">One step for each lane. There are 1, 2, 4 or 8.</param>
    /// <param name="start">What the sum is added to.</param>
    /// <param name="result">Where it goes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(
        ReadOnlySpan<double> block, ReadOnlySpan<double> steps, ReadOnlySpan<double> start, Span<double> result)
    {
        var width = Vector<double>.Count;
        var last = steps.Length - 1;
        Span<double> repeated = stackalloc double[2 * MaxLanes];
        for (var lane = 0; lane < repeated.Length; lane++)
        {
            repeated[lane] = steps[lane & last];
        }

        var first = Step(repeated, 0);
        var second = Step(repeated, 1);
        var third = Step(repeated, 2);
        var fourth = Step(repeated, 3);
        var at = 0;
        for (; at + (Unrolled * width) <= result.Length; at += Unrolled * width)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            Vector<double> e = default, f = default, g = default, h = default;
            foreach (var (factor, offset) in terms)
            {
                var weight = Vector.Create(factor);
                var stage = MemoryMarshal.Cast<double, Vector<double>>(block.Slice(offset + at, Unrolled * width));
                a = Vector.FusedMultiplyAdd(weight, stage[0], a);
                b = Vector.FusedMultiplyAdd(weight, stage[1], b);
                c = Vector.FusedMultiplyAdd(weight, stage[2], c);
                d = Vector.FusedMultiplyAdd(weight, stage[3], d);
                e = Vector.FusedMultiplyAdd(weight, stage[4], e);
                f = Vector.FusedMultiplyAdd(weight, stage[5], f);
                g = Vector.FusedMultiplyAdd(weight, stage[6], g);
                h = Vector.FusedMultiplyAdd(weight, stage[7], h);
            }

            var from = MemoryMarshal.Cast<double, Vector<double>>(start.Slice(at, Unrolled * width));
            var to = MemoryMarshal.Cast<double, Vector<double>>(result.Slice(at, Unrolled * width));
            to[0] = Vector.FusedMultiplyAdd(first, a, from[0]);
            to[1] = Vector.FusedMultiplyAdd(second, b, from[1]);
            to[2] = Vector.FusedMultiplyAdd(third, c, from[2]);
            to[3] = Vector.FusedMultiplyAdd(fourth, d, from[3]);
            to[4] = Vector.FusedMultiplyAdd(first, e, from[4]);
            to[5] = Vector.FusedMultiplyAdd(second, f, from[5]);
            to[6] = Vector.FusedMultiplyAdd(third, g, from[6]);
            to[7] = Vector.FusedMultiplyAdd(fourth, h, from[7]);
        }

        for (; at < result.Length; at++)
        {
            var sum = 0.0;
            foreach (var (weight, offset) in terms)
            {
                sum = Math.FusedMultiplyAdd(weight, block[offset + at], sum);
            }

            result[at] = Math.FusedMultiplyAdd(steps[at & last], sum, start[at]);
        }
    }

    /// <summary>The steps of the lanes in one of the vectors that are summed side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(ReadOnlySpan<double> repeated, int vector) =>
        Vector.Create(repeated[(vector * Vector<double>.Count % MaxLanes)..]);
}
