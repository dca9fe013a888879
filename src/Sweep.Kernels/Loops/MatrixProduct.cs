using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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

    // A large matrix comes from a far cache, so it is asked for this many entries ahead.
    private const int PrefetchDistance = 256;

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
        4 when Fma.IsSupported => RunAcrossRows,
        4 => Run<Vector256<double>>,
        2 => Run<Vector128<double>>,
        _ => Run<double>,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run<T>(nint frame)
        where T : unmanaged
    {
        fixed (double* matrix = packed)
        fixed (int* inputs = inputOffsets)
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

                *(T*)Output(frame, first + 7) = s7;
                *(T*)Output(frame, first + 6) = s6;
                *(T*)Output(frame, first + 5) = s5;
                *(T*)Output(frame, first + 4) = s4;
                *(T*)Output(frame, first + 3) = s3;
                *(T*)Output(frame, first + 2) = s2;
                *(T*)Output(frame, first + 1) = s1;
                *(T*)Output(frame, first) = s0;
            }
        }

        return 0;
    }

    /// <summary>
    /// The same for four lanes, with four rows in each vector and each lane's number broadcast. AVX2 loads a broadcast
    /// apart from its multiplication, so this takes six loads for a column and not nine.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RunAcrossRows(nint frame)
    {
        fixed (double* matrix = packed)
        fixed (int* inputs = inputOffsets)
        {
            var inputsEnd = inputs + inputOffsets.Length;
            for (var first = 0; first < outputOffsets.Length; first += BlockRows)
            {
                Vector256<double> a0 = default, a1 = default, a2 = default, a3 = default;
                Vector256<double> b0 = default, b1 = default, b2 = default, b3 = default;
                var entry = matrix + ((nint)first * inputOffsets.Length);
                for (var input = inputs; input < inputsEnd; input++, entry += BlockRows)
                {
                    Sse.Prefetch0(entry + PrefetchDistance);
                    var x = (double*)(frame + *input);
                    var upper = Vector256.Load(entry);
                    var lower = Vector256.Load(entry + 4);
                    AddProducts(ref a0, ref b0, upper, lower, x[0]);
                    AddProducts(ref a1, ref b1, upper, lower, x[1]);
                    AddProducts(ref a2, ref b2, upper, lower, x[2]);
                    AddProducts(ref a3, ref b3, upper, lower, x[3]);
                }

                StoreTransposed(frame, first + 4, b0, b1, b2, b3);
                StoreTransposed(frame, first, a0, a1, a2, a3);
            }
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProducts(
        ref Vector256<double> a, ref Vector256<double> b, Vector256<double> upper, Vector256<double> lower, double x)
    {
        var broadcast = Vector256.Create(x);
        a = Fma.MultiplyAdd(upper, broadcast, a);
        b = Fma.MultiplyAdd(lower, broadcast, b);
    }

    /// <summary>Stores four rows, last to first, from the sums of four lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StoreTransposed(
        nint frame, int row, Vector256<double> s0, Vector256<double> s1, Vector256<double> s2, Vector256<double> s3)
    {
        const byte LowHalves = 0x20;
        const byte HighHalves = 0x31;
        var evenOfFirst = Avx.UnpackLow(s0, s1);
        var evenOfLast = Avx.UnpackLow(s2, s3);
        var oddOfFirst = Avx.UnpackHigh(s0, s1);
        var oddOfLast = Avx.UnpackHigh(s2, s3);
        Avx.Permute2x128(oddOfFirst, oddOfLast, HighHalves).Store(Output(frame, row + 3));
        Avx.Permute2x128(evenOfFirst, evenOfLast, HighHalves).Store(Output(frame, row + 2));
        Avx.Permute2x128(oddOfFirst, oddOfLast, LowHalves).Store(Output(frame, row + 1));
        Avx.Permute2x128(evenOfFirst, evenOfLast, LowHalves).Store(Output(frame, row));
    }

    // The sums of a short last block's missing rows go to its last row, which is then written over them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Output(nint frame, int row) =>
        (double*)(frame + outputOffsets[Math.Min(row, outputOffsets.Length - 1)]);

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
