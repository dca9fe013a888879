using System.Numerics;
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
    /// <summary>So many values are all kept.</summary>
    public const int MaxExactCount = 1000;

    /// <summary>The share of all values that may lie between two neighbours.</summary>
    private const double MaxGap = 0.0036;

    /// <summary>The share of all values by which a quantile's rank may be off.</summary>
    private const double MaxRankError = 0.002;

    /// <summary>Under half of a merged summary's gap. The rest is the slack that lets a merge drop entries.</summary>
    private const double BatchGap = 0.0016;

    /// <summary>The finer spacing around the reported quantiles, and how far from each it holds.</summary>
    private const double FineGap = 0.0003, NearReported = 0.003;

    private const int ValuesPerWidening = 200;
    private const long EndKey = long.MaxValue;

    private Entry[] entries = [];

    /// <summary>A merge writes here, and the two arrays then change places.</summary>
    private Entry[] spare = [];

    public long Count { get; private set; }

    /// <summary>How many values it keeps.</summary>
    public int Size { get; private set; }

    /// <summary>Values are kept ten times as close around these, so that a band's edges are smooth in time.</summary>
    private static ReadOnlySpan<double> Reported => [0.05, 0.25, 0.5, 0.75, 0.95];

    /// <summary>How many values of a batch may lie between two neighbours of its summary, before any merge.</summary>
    public static int GapOfBatch(int count) => Math.Max(0, (int)(BatchGap * count) - 1);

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
    /// <param name="key">The <see cref="SortKey"/> of one of the values.</param>
    /// <param name="below">No more than this many values are less.</param>
    /// <param name="through">At least this many are less or equal.</param>
    /// <param name="gap">The greatest gap allowed.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(long key, long below, long through, long gap)
    {
        MakeRoom(ref entries, Size + 1);
        Size -= Size >= 2 && below - entries[Size - 2].Through <= gap ? 1 : 0;
        entries[Size++] = new Entry(key, below, through);
    }

    /// <summary>Becomes the summary of a column that has been sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarize(ColumnSorter sorted, int lane)
    {
        var count = sorted.CountOf(lane);
        var stride = GapOfBatch(count) + 1;
        MakeRoom(ref entries, (count / stride) + 2);
        var kept = entries;
        var size = 0;
        var previous = long.MinValue;
        for (var place = 0; place < count + stride - 1; place += stride)
        {
            var rank = Math.Min(place, count - 1);
            var key = SortKey.Of(sorted[lane, rank]);
            if (key == previous)
            {
                kept[size - 1] = kept[size - 1] with { Through = rank + 1 };
            }
            else
            {
                kept[size++] = new Entry(key, rank, rank + 1);
                previous = key;
            }
        }

        Count = count;
        Size = size;
    }

    /// <summary>
    /// A value's bounds in the union add its own to those of its neighbours in the other summary, so gaps add too.
    /// </summary>
    public void Add(QuantileSummary other)
    {
        var count = Count + other.Count;
        MakeRoom(ref spare, Size + other.Size);
        var merged = Interleave(WithEnd(), other.WithEnd(), spare);
        (entries, spare) = (spare, entries);
        Count = count;
        Size = Thin(entries.AsSpan(0, merged), count);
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

    /// <summary>
    /// Writes the count, the size and the entries. Bands keep thousands of summaries as bytes, so ranks take only the
    /// width that the count needs, and none if every value is kept. Checkpoints of the first format have only 16 and 64
    /// bits, so the size marks the later forms: it is 0 for no ranks, and negative for 32 bits.
    /// </summary>
    public void Write(ByteWriter writer)
    {
        writer.Write(Count);
        switch (Count)
        {
            case var count when count == Size:
                writer.Write(0);
                WriteValues(writer);
                break;
            case <= ushort.MaxValue:
                writer.Write(Size);
                WriteEntries<ushort>(writer);
                break;
            case <= uint.MaxValue:
                writer.Write(-Size);
                WriteEntries<uint>(writer);
                break;
            default:
                writer.Write(Size);
                WriteEntries<long>(writer);
                break;
        }
    }

    public void Read(ref ByteReader reader)
    {
        Count = reader.Read<long>();
        var size = reader.Read<int>();
        if (size == 0)
        {
            TakeValues(reader.Read<double>((int)Count));
        }
        else if (size < 0)
        {
            Take(reader.Read<StoredEntry<uint>>(-size));
        }
        else if (Count <= ushort.MaxValue)
        {
            Take(reader.Read<StoredEntry<ushort>>(size));
        }
        else
        {
            Take(reader.Read<StoredEntry<long>>(size));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MakeRoom(ref Entry[] room, int size)
    {
        if (room.Length < size)
        {
            Array.Resize(ref room, 16 + size + (size / 4));
        }
    }

    /// <summary>How many values may lie between two neighbours, once not all of them are kept.</summary>
    private static long GapOfMerged(long count)
    {
        // A rank is off by half the gap, and by up to one more through interpolating between two ranks.
        var widest = Math.Min((long)(MaxGap * count), 2 * ((long)(MaxRankError * count) - 1));

        // Only a gap that widens lets a merge drop entries, so the first widenings are spread out.
        return Math.Min(widest, 1 + ((count - MaxExactCount) / ValuesPerWidening));
    }

    /// <summary>Writes the union of two lists, each of which has an end beyond its values. Gives its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Interleave(Span<Entry> left, Span<Entry> right, Span<Entry> union)
    {
        // No key is as large as an end's, so neither list is read beyond it.
        ref var a = ref left[0];
        ref var b = ref right[0];
        var size = 0;
        var leftThrough = 0L;
        var rightThrough = 0L;
        while (true)
        {
            // Which side is next cannot be predicted, so it is arithmetic and not a branch.
            nint takesLeft = a.Key <= b.Key ? 1 : 0;
            nint takesRight = b.Key <= a.Key ? 1 : 0;
            var key = b.Key ^ (-takesLeft & (a.Key ^ b.Key));
            if (key == EndKey)
            {
                return size;
            }

            leftThrough += -takesLeft & (a.Through - leftThrough);
            rightThrough += -takesRight & (b.Through - rightThrough);
            union[size++] = new Entry(key, a.Below + b.Below, leftThrough + rightThrough);
            a = ref Unsafe.Add(ref a, takesLeft);
            b = ref Unsafe.Add(ref b, takesRight);
        }
    }

    /// <summary>Drops each entry whose neighbours are close enough without it. Gives how many are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Thin(Span<Entry> all, long count)
    {
        if (count <= MaxExactCount || all.Length <= 2)
        {
            return all.Length;
        }

        var gap = GapOfMerged(count);
        var fineSpacing = (long)(FineGap * count);
        var last = 1;
        var keptThrough = all[0].Through;
        var lastThrough = all[1].Through;
        var next = 2;

        // Wide and fine stretches take turns. An entry's place is the sum of its bounds, so twice its middle rank.
        for (var stretch = 0; next < all.Length; stretch++)
        {
            var isFine = stretch % 2 == 1;
            var end = stretch / 2 < Reported.Length
                ? (long)(2 * count * (Reported[stretch / 2] + (isFine ? NearReported : -NearReported)))
                : long.MaxValue;
            for (; next < all.Length && all[next].Below + all[next].Through < end; next++)
            {
                var (key, below, through) = all[next];
                var allowed = isFine ? Math.Min(gap, below - through + fineSpacing) : gap;
                var keepsLast = below - keptThrough > allowed ? 1 : 0;
                keptThrough += -keepsLast & (lastThrough - keptThrough);
                lastThrough = through;
                last += keepsLast;
                all[last] = new Entry(key, below, through);
            }
        }

        return last + 1;
    }

    /// <summary>The entries, and one more beyond all values, which spares a merge the test for the end.</summary>
    private Span<Entry> WithEnd()
    {
        MakeRoom(ref entries, Size + 1);
        entries[Size] = new Entry(EndKey, Count, Count);
        return entries.AsSpan(0, Size + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteValues(ByteWriter writer)
    {
        var room = MemoryMarshal.Cast<byte, double>(writer.Reserve(Size * sizeof(double)));
        var kept = entries.AsSpan(0, Size);
        for (var i = 0; i < kept.Length; i++)
        {
            room[i] = SortKey.ToValue(kept[i].Key);
        }

        writer.Advance(Size * sizeof(double));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeValues(ReadOnlySpan<double> values)
    {
        Size = values.Length;
        MakeRoom(ref entries, Size + 1);
        var kept = entries;
        for (var i = 0; i < values.Length; i++)
        {
            kept[i] = new(SortKey.Of(values[i]), i, i + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteEntries<TRank>(ByteWriter writer)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        var bytes = Size * Unsafe.SizeOf<StoredEntry<TRank>>();
        var room = MemoryMarshal.Cast<byte, StoredEntry<TRank>>(writer.Reserve(bytes));
        var kept = entries.AsSpan(0, Size);
        for (var i = 0; i < kept.Length; i++)
        {
            var (key, below, through) = kept[i];
            room[i] = new(SortKey.ToValue(key), TRank.CreateTruncating(below), TRank.CreateTruncating(through));
        }

        writer.Advance(bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take<TRank>(ReadOnlySpan<StoredEntry<TRank>> stored)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        Size = stored.Length;
        MakeRoom(ref entries, Size + 1);
        var kept = entries;
        for (var i = 0; i < stored.Length; i++)
        {
            var (value, below, through) = stored[i];
            kept[i] = new(SortKey.Of(value), long.CreateTruncating(below), long.CreateTruncating(through));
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

    private readonly record struct Entry(long Key, long Below, long Through)
    {
        public double Value => SortKey.ToValue(Key);

        public double MiddleRank => (Below + 1 + Through) / 2.0;

        public long Miss(long rank) => Math.Max(Below - rank, rank + 1 - Through);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 2)]
    private readonly record struct StoredEntry<TRank>(double Value, TRank Below, TRank Through)
        where TRank : unmanaged;
}
