using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sweep.Kernels.Emit;
using Sweep.Symbolic;

namespace Sweep.Kernels.Loops;

/// <summary>
/// A constant matrix times each lane's vector. A block of rows is summed at once in registers, so each load of the
/// vector serves them all. Every row is still summed from its first entry to its last, whatever the width.
/// </summary>
internal sealed unsafe class MatrixProduct(double[] packed, int[] inputOffsets, int[] outputOffsets)
{
    // Enough independent sums to keep two multipliers busy through their latency of four cycles.
    private const int BlockRows = 8;

    /// <summary>The entries in the order of their use: block by block, and within a block column by column.</summary>
    public static double[] Pack(IReadOnlyList<TableRow> rows)
    {
        var length = rows[0].Length;
        var packed = new double[(rows.Count + BlockRows - 1) / BlockRows * BlockRows * length];
        for (var i = 0; i < rows.Count; i++)
        {
            var row = rows[i];
            var start = (i / BlockRows * BlockRows * length) + (i % BlockRows);
            for (var k = 0; k < length; k++)
            {
                packed[start + (k * BlockRows)] = row[k];
            }
        }

        return packed;
    }

    public Segment At(int width) => width switch
    {
        8 => Run<Vector512<double>>,
        4 => Run<Vector256<double>>,
        2 => Run<Vector128<double>>,
        _ => Run<double>,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run<T>(nint frame)
        where T : unmanaged
    {
        fixed (double* matrix = packed)
        fixed (int* inputs = inputOffsets, outputs = outputOffsets)
        {
            var entry = matrix;
            var inputsEnd = inputs + inputOffsets.Length;
            for (var first = 0; first < outputOffsets.Length; first += BlockRows)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default;
                T s4 = default, s5 = default, s6 = default, s7 = default;
                for (var input = inputs; input < inputsEnd; input++, entry += BlockRows)
                {
                    var x = *(T*)(frame + *input);
                    s0 = MultiplyAdd(entry[0], x, s0);
                    s1 = MultiplyAdd(entry[1], x, s1);
                    s2 = MultiplyAdd(entry[2], x, s2);
                    s3 = MultiplyAdd(entry[3], x, s3);
                    s4 = MultiplyAdd(entry[4], x, s4);
                    s5 = MultiplyAdd(entry[5], x, s5);
                    s6 = MultiplyAdd(entry[6], x, s6);
                    s7 = MultiplyAdd(entry[7], x, s7);
                }

                // The sums of a short last block's missing rows go to its last row, which is then written over them.
                var output = outputs + first;
                var last = outputOffsets.Length - 1 - first;
                *(T*)(frame + output[Math.Min(7, last)]) = s7;
                *(T*)(frame + output[Math.Min(6, last)]) = s6;
                *(T*)(frame + output[Math.Min(5, last)]) = s5;
                *(T*)(frame + output[Math.Min(4, last)]) = s4;
                *(T*)(frame + output[Math.Min(3, last)]) = s3;
                *(T*)(frame + output[Math.Min(2, last)]) = s2;
                *(T*)(frame + output[Math.Min(1, last)]) = s1;
                *(T*)(frame + output[0]) = s0;
            }
        }

        return 0;
    }

    // The JIT settles the type for each width, and leaves one instruction.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MultiplyAdd<T>(double entry, T x, T sum)
        where T : unmanaged
    {
        if (typeof(T) == typeof(Vector512<double>))
        {
            return (T)(object)Vector512.FusedMultiplyAdd(
                Vector512.Create(entry), (Vector512<double>)(object)x, (Vector512<double>)(object)sum);
        }

        if (typeof(T) == typeof(Vector256<double>))
        {
            return (T)(object)Vector256.FusedMultiplyAdd(
                Vector256.Create(entry), (Vector256<double>)(object)x, (Vector256<double>)(object)sum);
        }

        if (typeof(T) == typeof(Vector128<double>))
        {
            return (T)(object)Vector128.FusedMultiplyAdd(
                Vector128.Create(entry), (Vector128<double>)(object)x, (Vector128<double>)(object)sum);
        }

        return (T)(object)Math.FusedMultiplyAdd(entry, (double)(object)x, (double)(object)sum);
    }
}
