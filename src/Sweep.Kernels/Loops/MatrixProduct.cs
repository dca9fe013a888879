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
                    AddProduct(ref s0, entry[0], x);
                    AddProduct(ref s1, entry[1], x);
                    AddProduct(ref s2, entry[2], x);
                    AddProduct(ref s3, entry[3], x);
                    AddProduct(ref s4, entry[4], x);
                    AddProduct(ref s5, entry[5], x);
                    AddProduct(ref s6, entry[6], x);
                    AddProduct(ref s7, entry[7], x);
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

    // The JIT settles the type for each width. Only if the sum is assigned here does it add to it in place.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct<T>(ref T sum, double entry, T x)
        where T : unmanaged
    {
        if (typeof(T) == typeof(Vector512<double>))
        {
            sum = (T)(object)Vector512.FusedMultiplyAdd(
                Vector512.Create(entry), (Vector512<double>)(object)x, (Vector512<double>)(object)sum);
        }
        else if (typeof(T) == typeof(Vector256<double>))
        {
            sum = (T)(object)Vector256.FusedMultiplyAdd(
                Vector256.Create(entry), (Vector256<double>)(object)x, (Vector256<double>)(object)sum);
        }
        else if (typeof(T) == typeof(Vector128<double>))
        {
            sum = (T)(object)Vector128.FusedMultiplyAdd(
                Vector128.Create(entry), (Vector128<double>)(object)x, (Vector128<double>)(object)sum);
        }
        else
        {
            sum = (T)(object)Math.FusedMultiplyAdd(entry, (double)(object)x, (double)(object)sum);
        }
    }
}
