using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// Some of the values, in order, each with bounds on its rank, after Greenwald and Khanna (2001, 2004). No more than
/// 0.36% of all values can lie between two neighbours, whatever the data and however often summaries are merged, so a
/// quantile's rank is off by under 0.2%. Up to 1,000 values, every one is kept.
/// </summary>
internal sealed class QuantileSummary
{
    private Entry[] entries = [];

    public long Count { get; private set; }

    /// <summary>How many values it keeps.</summary>
    public int Size { get; private set; }

    private ReadOnlySpan<Entry> Entries => entries.AsSpan(0, Size);

    /// <summary>Starts a summary of <paramref name="count"/> values, which <see cref="Offer"/> then receives.</summary>
    public void Reset(long count) => (Count, Size) = (count, 0);

    /// <summary>
    /// Takes the next value in rising order; the least and greatest must be among them. It replaces the one before
    /// if that leaves no more than <paramref name="gap"/> values between neighbours.
    /// </summary>
    /// <param name="value">One of the values.</param>
    /// <param name="below">No more than this many values are less.</param>
    /// <param name="through">At least this many are less or equal.</param>
    /// <param name="gap">The greatest gap allowed.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(double value, long below, long through, long gap)
    {
        if (Size == entries.Length)
        {
            Array.Resize(ref entries, 16 + Size + (Size / 4));
        }

        Size -= Size >= 2 && below - entries[Size - 2].Through <= gap ? 1 : 0;
        entries[Size++] = new Entry(value, below, through);
    }

    public void Add(QuantileSummary other)
    {
        var (size, count) = (Size, Count);
        var copy = ArrayPool<Entry>.Shared.Rent(size);
        Entries.CopyTo(copy);
        Reset(count + other.Count);
        Merge(copy.AsSpan(0, size), count, other.Entries, other.Count);
        ArrayPool<Entry>.Shared.Return(copy);
    }

    /// <summary>Interpolates between order statistics as R, NumPy and Excel do by default. NaN if there are no values.</summary>
    public double Quantile(double probability)
    {
        if (Count == 0)
        {
            return double.NaN;
        }

        var position = probability * (Count - 1);
        var rank = (long)position;
        var (low, high) = (ValueAt(rank), ValueAt(Math.Min(rank + 1, Count - 1)));
        return low + ((position - rank) * (high - low));
    }

    /// <summary>The share of values below <paramref name="limit"/>, spreading those not kept evenly between their neighbours.</summary>
    public double ShareBelow(double limit)
    {
        var next = 0;
        while (next < Size && entries[next].Value < limit)
        {
            next++;
        }

        if (next == 0 || next == Size)
        {
            return next == 0 ? 0 : 1;
        }

        var (left, right) = (entries[next - 1], entries[next]);
        var (from, to) = (Math.Max(left.Through, left.MiddleRank), Math.Min(right.Below, right.MiddleRank - 1));
        return (from + (Math.Max(0, to - from) * (limit - left.Value) / (right.Value - left.Value))) / Count;
    }

    public void Write(ByteWriter writer)
    {
        writer.Write(Count);
        if (Count > ushort.MaxValue)
        {
            writer.WriteAll(Entries);
            return;
        }

        // Bands send thousands of small summaries with each chunk, and short ranks halve them.
        writer.Write(Size);
        var bytes = Size * Unsafe.SizeOf<ShortEntry>();
        var room = MemoryMarshal.Cast<byte, ShortEntry>(writer.Reserve(bytes));
        for (var i = 0; i < Size; i++)
        {
            room[i] = new ShortEntry(entries[i].Value, (ushort)entries[i].Below, (ushort)entries[i].Through);
        }

        writer.Advance(bytes);
    }

    public void Read(ref ByteReader reader)
    {
        Reset(reader.Read<long>());
        if (Count > ushort.MaxValue)
        {
            foreach (var entry in reader.ReadAll<Entry>())
            {
                Offer(entry.Value, entry.Below, entry.Through, long.MinValue);
            }

            return;
        }

        foreach (var entry in reader.ReadAll<ShortEntry>())
        {
            Offer(entry.Value, entry.Below, entry.Through, long.MinValue);
        }
    }

    /// <summary>Values are kept ten times as close around 5%, 25%, 50%, 75% and 95%, so that a band's edges are smooth in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNearReported(double share)
    {
        var fromMedian = Math.Abs(share - 0.5);
        return double.MinNative(fromMedian, Math.Abs(Math.Abs(fromMedian - 0.35) - 0.1)) < 0.003;
    }

    /// <summary>A value's bounds in the union add its own to those of its neighbours in the other summary, so gaps add too.</summary>
    private void Merge(ReadOnlySpan<Entry> left, long leftCount, ReadOnlySpan<Entry> right, long rightCount)
    {
        var gap = Math.Max(0, (long)(0.0036 * Count) - 4);
        var (fineSpacing, halfShare) = ((long)(0.0003 * Count), 0.5 / Count);
        var (leftEnd, rightEnd) = (new Entry(double.PositiveInfinity, leftCount, leftCount), new Entry(double.PositiveInfinity, rightCount, rightCount));
        var (i, j, leftThrough, rightThrough) = (0, 0, 0L, 0L);
        while (i < left.Length || j < right.Length)
        {
            var (a, b) = (i < left.Length ? left[i] : leftEnd, j < right.Length ? right[j] : rightEnd);

            // Which side is next cannot be predicted, so it is arithmetic and not a branch.
            var (takesLeft, takesRight) = (a.Value <= b.Value ? 1 : 0, b.Value <= a.Value ? 1 : 0);
            leftThrough += takesLeft * (a.Through - leftThrough);
            rightThrough += takesRight * (b.Through - rightThrough);
            var (below, through) = (a.Below + b.Below, leftThrough + rightThrough);
            var allowed = IsNearReported((below + through) * halfShare) ? Math.Min(gap, below - through + fineSpacing) : gap;
            Offer(double.MinNative(a.Value, b.Value), below, through, allowed);
            (i, j) = (i + takesLeft, j + takesRight);
        }
    }

    /// <summary>The kept value whose rank, counted from 0, can be least far from the one asked for.</summary>
    private double ValueAt(long rank)
    {
        var (low, high) = (0, Size - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = entries[middle].Below - rank < rank + 1 - entries[middle].Through ? (middle + 1, high) : (low, middle);
        }

        return entries[low > 0 && entries[low - 1].Miss(rank) < entries[low].Miss(rank) ? low - 1 : low].Value;
    }

    private readonly record struct Entry(double Value, long Below, long Through)
    {
        public double MiddleRank => (Below + 1 + Through) / 2.0;

        public long Miss(long rank) => Math.Max(Below - rank, rank + 1 - Through);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 2)]
    private readonly record struct ShortEntry(double Value, ushort Below, ushort Through);
}
