using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Statistics;

/// <summary>Vector passes over columns whose results do not depend on the vector's width.</summary>
internal static class Spans
{
    /// <summary>The least and greatest of one or more values, none of them NaN.</summary>
    public static (T Min, T Max) Range<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        var min = values[0];
        var max = values[0];
        var whole = MemoryMarshal.Cast<T, Vector<T>>(values);
        if (!whole.IsEmpty)
        {
            var lows = whole[0];
            var highs = whole[0];
            foreach (var vector in whole)
            {
                lows = Vector.MinNative(lows, vector);
                highs = Vector.MaxNative(highs, vector);
            }

            for (var lane = 0; lane < Vector<T>.Count; lane++)
            {
                min = T.MinNative(min, lows[lane]);
                max = T.MaxNative(max, highs[lane]);
            }
        }

        foreach (var value in values[(whole.Length * Vector<T>.Count)..])
        {
            min = T.MinNative(min, value);
            max = T.MaxNative(max, value);
        }

        return (min, max);
    }

    /// <summary>The scalar product of long vectors, in four running sums on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector256<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector256<double>>(b);
        var sums = Vector256<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sums += left[i] * right[i];
        }

        var done = left.Length * Vector256<double>.Count;
        return sums[0] + sums[1] + sums[2] + sums[3] + Lu.Dot(a[done..], b[done..]);
    }

    /// <summary>How many values are below, at and above a level. NaN is none of these.</summary>
    public static (long Below, long At, long Above) Compare(ReadOnlySpan<double> values, double level)
    {
        var levels = new Vector<double>(level);
        var lower = Vector<long>.Zero;
        var equal = Vector<long>.Zero;
        var higher = Vector<long>.Zero;
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (var vector in whole)
        {
            lower -= Vector.LessThan(vector, levels);
            equal -= Vector.Equals(vector, levels);
            higher -= Vector.GreaterThan(vector, levels);
        }

        var below = Vector.Sum(lower);
        var at = Vector.Sum(equal);
        var above = Vector.Sum(higher);
        foreach (var value in values[(whole.Length * Vector<double>.Count)..])
        {
            below += value < level ? 1 : 0;
            at += value == level ? 1 : 0;
            above += value > level ? 1 : 0;
        }

        return (below, at, above);
    }

    /// <summary>
    /// The values that are not NaN: the span itself if that is all of them, else a copy in <paramref name="room"/>.
    /// </summary>
    public static ReadOnlySpan<double> WithoutMissing(ReadOnlySpan<double> values, Span<double> room)
    {
        var (below, at, above) = Compare(values, 0);
        if (below + at + above == values.Length)
        {
            return values;
        }

        var count = 0;
        foreach (var value in values)
        {
            room[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return room[..count];
    }

    /// <summary>The first place of a value, or -1.</summary>
    public static int Find(ReadOnlySpan<double> values, double value)
    {
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values);
        var skipped = 0;
        while (skipped < whole.Length && !Vector.EqualsAny(whole[skipped], new Vector<double>(value)))
        {
            skipped++;
        }

        var start = skipped * Vector<double>.Count;
        return values[start..].IndexOf(value) is >= 0 and var offset ? start + offset : -1;
    }
}
