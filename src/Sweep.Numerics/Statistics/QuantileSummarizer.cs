using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// Summarizes a batch in linear time. It deals the values into buckets by their leading bits, which gives the exact
/// rank of each bucket's greatest, and deals a bucket again only if it is fuller than a summary's gap. For one thread.
/// </summary>
internal sealed class QuantileSummarizer(int capacity)
{
    private const int MaxBucketBits = 12;
    private const int FewEnoughToSort = 16;

    private readonly long[] keys = new long[capacity];
    private readonly long[] spare = new long[capacity];
    private QuantileSummary summary = new();
    private int gap;
    private long least;

    /// <summary>Replaces <paramref name="result"/> with a summary of values that are not NaN.</summary>
    public void Summarize(ReadOnlySpan<double> values, QuantileSummary result)
    {
        summary = result;
        summary.Reset(values.Length);
        if (values.IsEmpty)
        {
            return;
        }

        gap = QuantileSummary.GapOfBatch(values.Length);
        var batch = keys.AsSpan(0, values.Length);
        ToKeys(values, batch);
        var range = Spans.Range<long>(batch);
        least = range.Min;
        summary.Offer(least, 0, Spans.Compare(values, SortKey.ToValue(least)).At, gap);
        Cover(batch, spare.AsSpan(0, values.Length), range, 0);
    }

    /// <summary>Each value's <see cref="SortKey"/>, a vector at a time.</summary>
    private static void ToKeys(ReadOnlySpan<double> values, Span<long> batch)
    {
        var i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var bits = Vector.AsVectorInt64(new Vector<double>(values[i..]) + Vector<double>.Zero);
            (bits ^ ((bits >> 63) >>> 1)).CopyTo(batch[i..]);
        }

        for (; i < values.Length; i++)
        {
            batch[i] = SortKey.Of(values[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Greatest(ReadOnlySpan<long> bucket) =>
        bucket.Length <= 2 ? Math.Max(bucket[0], bucket[^1]) : Spans.Range(bucket).Max;

    /// <summary>
    /// Offers enough of a run of keys, its greatest included. <paramref name="before"/> keys of the batch are less than
    /// all of them.
    /// </summary>
    private void Cover(Span<long> run, Span<long> room, (long Min, long Max) range, int before)
    {
        if (range.Min == range.Max)
        {
            Offer(range.Max, before, before + run.Length);
            return;
        }

        var bucketBits =
            Math.Min(MaxBucketBits, 2 + BitOperations.Log2((uint)Math.Min(run.Length, 4 * run.Length / (gap + 1))));
        var shift = Math.Max(0, BitOperations.Log2((ulong)(range.Max - range.Min)) + 1 - bucketBits);
        Span<int> bounds = stackalloc int[(int)((range.Max - range.Min) >>> shift) + 2];
        Deal(run, room, bounds, range.Min, shift);
        for (var done = 0; done < room.Length;)
        {
            // The buckets that lie wholly within the gap after the last key offered need only their greatest key.
            var reach = done + gap + 1;
            var end = reach >= room.Length ? room.Length : bounds[(int)((room[reach] - range.Min) >>> shift)];
            if (end > done)
            {
                var start = bounds[(int)((room[end - 1] - range.Min) >>> shift)];
                Offer(Greatest(room[start..end]), before + end - 1, before + end);
            }
            else
            {
                end = bounds[(int)((room[done] - range.Min) >>> shift) + 1];
                CoverBucket(room[done..end], run[done..end], before + done);
            }

            done = end;
        }
    }

    private void CoverBucket(Span<long> bucket, Span<long> room, int before)
    {
        if (bucket.Length > FewEnoughToSort)
        {
            Cover(bucket, room, Spans.Range<long>(bucket), before);
            return;
        }

        bucket.Sort();
        for (int start = 0, end = 1; end <= bucket.Length; end++)
        {
            if (end == bucket.Length || bucket[end] != bucket[start])
            {
                Offer(bucket[start], before + start, before + end);
                start = end;
            }
        }
    }

    /// <summary>A counting sort by bucket, after which bucket b runs from bounds[b] to bounds[b + 1].</summary>
    private static void Deal(ReadOnlySpan<long> run, Span<long> dealt, Span<int> bounds, long origin, int shift)
    {
        var cursors = bounds[1..];
        foreach (var key in run)
        {
            cursors[(int)((key - origin) >>> shift)]++;
        }

        var total = 0;
        foreach (ref var cursor in cursors)
        {
            var size = cursor;
            cursor = total;
            total += size;
        }

        foreach (var key in run)
        {
            dealt[cursors[(int)((key - origin) >>> shift)]++] = key;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(long key, int below, int through)
    {
        if (key != least)
        {
            summary.Offer(key, below, through, gap);
        }
    }
}
