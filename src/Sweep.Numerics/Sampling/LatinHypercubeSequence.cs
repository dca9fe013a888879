using System.Numerics;

namespace Sweep.Numerics.Sampling;

/// <summary>
/// Puts one number in each of n equal strata, in the order of a keyed permutation that needs no table: a Feistel
/// network on a rectangle of just over n cells, applied again to a result that falls past n (Black and Rogaway, 2002).
/// </summary>
internal sealed class LatinHypercubeSequence : UnitSequence
{
    private const int Batch = 256;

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
        Span<ulong> batch = stackalloc ulong[Batch];
        for (var start = 0; start < values.Length; start += Batch)
        {
            var strata = batch[..Math.Min(Batch, values.Length - start)];
            for (var i = 0; i < strata.Length; i++)
            {
                strata[i] = (ulong)(first + start + i);
            }

            Permute(strata);
            Place(strata, first + start, values[start..]);
        }
    }

    /// <summary>Round by round over a batch, so that the multiplications of different draws overlap.</summary>
    private void Permute(Span<ulong> cells)
    {
        var (bits, height, mask) = (columnBits, rows, (1UL << columnBits) - 1);
        for (var round = 0; round < roundKeys.Length; round += 2)
        {
            var (rowKey, columnKey) = (roundKeys[round], roundKeys[round + 1]);
            foreach (ref var cell in cells)
            {
                var row = (cell >> bits) + (((Hashing.Bits(rowKey, cell & mask) >> 32) * height) >> 32);
                row -= height & ~(ulong)((long)(row - height) >> 63);
                cell = (row << bits) | ((cell + Hashing.Bits(columnKey, row)) & mask);
            }
        }
    }

    private void Place(Span<ulong> strata, long first, Span<double> values)
    {
        // So few bits of jitter that rounding cannot carry a number into the next stratum.
        var jitterBits = 48 - BitOperations.Log2((ulong)draws);
        var unit = Math.ScaleB(1.0 / draws, -jitterBits);
        for (var i = 0; i < strata.Length; i++)
        {
            while (strata[i] >= (ulong)draws)
            {
                Permute(strata.Slice(i, 1));
            }

            var jitter = Hashing.Bits(jitterKey, (ulong)(first + i)) >> (64 - jitterBits);
            values[i] = ((long)((strata[i] << jitterBits) | jitter) + 0.5) * unit;
        }
    }
}
