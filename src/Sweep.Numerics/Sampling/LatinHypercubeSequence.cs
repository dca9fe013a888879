using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Sampling;

/// <summary>
/// Puts one number in each of n equal strata, in the order of a keyed permutation that needs no table: a Feistel
/// network on a rectangle of just over n cells, applied again to a result that falls past n (Black and Rogaway, 2002).
/// </summary>
internal sealed class LatinHypercubeSequence : UnitSequence
{
    private const int BatchVectors = 64;

    private readonly long draws;
    private readonly int columnBits;
    private readonly ulong rows;
    private readonly ulong jitterKey;
    private readonly ulong[] roundKeys;

    public LatinHypercubeSequence(ulong key, long draws)
    {
        this.draws = draws;
        columnBits = (BitOperations.Log2((ulong)draws) / 2) + 1;
        rows = Math.Max(2, (((ulong)draws - 1) >> columnBits) + 1);
        jitterKey = Hashing.Bits(key, 0);

        // A round moves few bits on a small rectangle, so it takes more of them to mix.
        roundKeys = [.. Enumerable.Range(1, draws < 4096 ? 16 : 4).Select(round => Hashing.Bits(key, (ulong)round))];
    }

    public override void Fill(long first, Span<double> values)
    {
        Span<Vector<ulong>> batch = stackalloc Vector<ulong>[BatchVectors];
        var lanes = Vector<ulong>.Count;
        for (var start = 0; start < values.Length; start += BatchVectors * lanes)
        {
            var count = Math.Min(BatchVectors * lanes, values.Length - start);
            var strata = batch[..((count + lanes - 1) / lanes)];
            for (var i = 0; i < strata.Length; i++)
            {
                strata[i] = Indices(first + start + (i * lanes));
            }

            Permute(strata);
            WalkBackInside(MemoryMarshal.Cast<Vector<ulong>, ulong>(strata)[..count]);
            Place(strata, first + start);
            MemoryMarshal.Cast<Vector<ulong>, double>(strata)[..count].CopyTo(values[start..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Indices(long first) => new Vector<ulong>((ulong)first) + Vector<ulong>.Indices;

    /// <summary>Round by round over a batch, so that the multiplications of different draws overlap.</summary>
    private void Permute(Span<Vector<ulong>> cells)
    {
        var bits = columnBits;
        var height = new Vector<ulong>(rows);
        var mask = new Vector<ulong>((1UL << columnBits) - 1);
        for (var round = 0; round < roundKeys.Length; round += 2)
        {
            var rowKey = roundKeys[round];
            var columnKey = roundKeys[round + 1];
            foreach (ref var cell in cells)
            {
                var row = (cell >> bits) + (((Hashing.Bits(rowKey, cell & mask) >> 32) * height) >> 32);
                row = Vector.Min(row, row - height);
                cell = (row << bits) | ((cell + Hashing.Bits(columnKey, row)) & mask);
            }
        }
    }

    private void WalkBackInside(Span<ulong> cells)
    {
        foreach (ref var cell in cells)
        {
            while (cell >= (ulong)draws)
            {
                var walker = new Vector<ulong>(cell);
                Permute(new Span<Vector<ulong>>(ref walker));
                cell = walker[0];
            }
        }
    }

    /// <summary>Replaces each stratum with the bits of a number inside it.</summary>
    private void Place(Span<Vector<ulong>> strata, long first)
    {
        // So few bits of jitter that rounding cannot carry a number into the next stratum.
        var jitterBits = 48 - BitOperations.Log2((ulong)draws);
        var unit = Math.ScaleB(1.0 / draws, -jitterBits);
        for (var i = 0; i < strata.Length; i++)
        {
            var jitter = Hashing.Bits(jitterKey, Indices(first + (i * Vector<ulong>.Count))) >> (64 - jitterBits);
            strata[i] = Vector.AsVectorUInt64(
                (Vector.ConvertToDouble((strata[i] << jitterBits) | jitter) + new Vector<double>(0.5)) * unit);
        }
    }
}
