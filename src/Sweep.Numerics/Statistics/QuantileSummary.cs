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
    /// <summary>The share of all values that may lie between two neighbours.</summary>
    private const double MaxGap = 0.0036;

    /// <summary>The finer spacing around the reported quantiles, and how far from each it holds.</summary>
    private const double FineGap = 0.0003, NearReported = 0.003;

    private Entry[] entries = [];

    public long Count { get; private set; }

    /// <summary>How many values it keeps.</summary>
    public int Size { get; private set; }

    private ReadOnlySpan<Entry> Entries => entries.AsSpan(0, Size);

    /// <summary>Starts a summary of <paramref name="count"/> values, which <see cref="Offer"/> then receives.</summary>
    public void Reset(long count)
    {
        Count = count;
        Size = 0;
    }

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
        var size = Size;
        var count = Count;
        var copy = ArrayPool<Entry>.Shared.Rent(size);
        Entries.CopyTo(copy);
        Reset(count + other.Count);
        Merge(copy.AsSpan(0, size), count, other.Entries, other.Count);
        ArrayPool<Entry>.Shared.Return(copy);
    }

    /// <summary>
    /// Interpolates between order statistics as R, NumPy and Excel do by default. NaN if there are no values.
    /// </summary>
    public double Quantile(double probability)
    {
        if (Count == 0)
        {
            return double.NaN;
        }

        var position = probability * (Count - 1);
        var rank = (long)position;
        var low = ValueAt(rank);
        var high = ValueAt(Math.Min(rank + 1, Count - 1));
        return low + ((position - rank) * (high - low));
    }

    /// <summary>
    /// The share of values below <paramref name="limit"/>, spreading those not kept evenly between their neighbours.
    /// </summary>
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

        var left = entries[next - 1];
        var right = entries[next];
        var from = Math.Max(left.Through, left.MiddleRank);
        var to = Math.Min(right.Below, right.MiddleRank - 1);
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

    /// <summary>
    /// Values are kept ten times as close around 5%, 25%, 50%, 75% and 95%, so that a band's edges are smooth in time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsNearReported(double share)
    {
        var fromMedian = Math.Abs(share - 0.5);
        return double.MinNative(fromMedian, Math.Abs(Math.Abs(fromMedian - 0.35) - 0.1)) < NearReported;
    }

    /// <summary>
    /// A value's bounds in the union add its own to those of its neighbours in the other summary, so gaps add too.
    /// </summary>
    private void Merge(ReadOnlySpan<Entry> left, long leftCount, ReadOnlySpan<Entry> right, long rightCount)
    {
        var gap = Math.Max(0, (long)(MaxGap * Count) - 4);
        var fineSpacing = (long)(FineGap * Count);
        var halfShare = 0.5 / Count;
        var leftEnd = new Entry(double.PositiveInfinity, leftCount, leftCount);
        var rightEnd = new Entry(double.PositiveInfinity, rightCount, rightCount);
        var i = 0;
        var j = 0;
        var leftThrough = 0L;
        var rightThrough = 0L;
        while (i < left.Length || j < right.Length)
        {
            var a = i < left.Length ? left[i] : leftEnd;
            var b = j < right.Length ? right[j] : rightEnd;

            // Which side is next cannot be predicted, so it is arithmetic and not a branch.
            var takesLeft = a.Value <= b.Value ? 1 : 0;
            var takesRight = b.Value <= a.Value ? 1 : 0;
            leftThrough += takesLeft * (a.Through - leftThrough);
            rightThrough += takesRight * (b.Through - rightThrough);
            var below = a.Below + b.Below;
            var through = leftThrough + rightThrough;
            var allowed = IsNearReported((below + through) * halfShare)
                ? Math.Min(gap, below - through + fineSpacing)
                : gap;
            Offer(double.MinNative(a.Value, b.Value), below, through, allowed);
            i += takesLeft;
            j += takesRight;
        }
    }

    /// <summary>The kept value whose rank, counted from 0, can be least far from the one asked for.</summary>
    private double ValueAt(long rank)
    {
        var low = 0;
        var high = Size - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (entries[middle].Below - rank < rank + 1 - entries[middle].Through)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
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
