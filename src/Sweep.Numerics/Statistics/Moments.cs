using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// The count, extremes, mean and spread of finite values. <paramref name="Deviation"/> is the root mean square distance
/// from the mean: unlike a sum of squares, it neither overflows nor underflows where the values do not.
/// </summary>
internal readonly record struct Moments(long Count, double Min, double Max, double Mean, double Deviation)
{
    public static Moments Empty => new(0, double.NaN, double.NaN, double.NaN, double.NaN);

    /// <summary>The sample standard deviation, which one value does not have.</summary>
    public double Sd => Count > 1 ? Deviation * Math.Sqrt(Count / (Count - 1.0)) : double.NaN;

    public double StandardError => Sd / Math.Sqrt(Count);

    public static Moments Of(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
        {
            return Empty;
        }

        var (min, max) = Spans.Range(values);
        if (min == max)
        {
            return new Moments(values.Length, min + 0.0, max + 0.0, min + 0.0, 0);
        }

        // Summing from the end nearest 0 drops a large offset, and leaves the mean of 0s and 1s an exact ratio.
        var origin = Math.Clamp(0, min, max);
        var unit = Math.ScaleB(1, Math.Max(-1000, Math.ILogB(Math.Max(max - origin, origin - min))));
        var mean = origin + (Sums(values, origin, 1 / unit).Sum / values.Length * unit);
        var (drift, squares) = Sums(values, mean, 1 / unit);
        var variance = Math.Max(0, squares - (drift * drift / values.Length)) / values.Length;
        return new Moments(values.Length, min + 0.0, max + 0.0, mean, Math.Sqrt(variance) * unit);
    }

    /// <summary>The pairwise update of Chan, Golub and LeVeque (1979).</summary>
    public Moments Merge(Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        var count = Count + other.Count;
        var mine = (double)Count / count;
        var theirs = (double)other.Count / count;
        var apart = other.Mean - Mean;
        var within = double.Hypot(Deviation * Math.Sqrt(mine), other.Deviation * Math.Sqrt(theirs));
        var deviation = double.Hypot(within, apart * Math.Sqrt(mine * theirs));
        return new Moments(
            count, Math.Min(Min, other.Min), Math.Max(Max, other.Max), Mean + (apart * theirs), deviation);
    }

    /// <summary>Four running sums on every machine, since the order of additions decides the last bits.</summary>
    private static (double Sum, double Squares) Sums(ReadOnlySpan<double> values, double origin, double scale)
    {
        var sums = Vector256<double>.Zero;
        var squares = Vector256<double>.Zero;
        var whole = MemoryMarshal.Cast<double, Vector256<double>>(values);
        foreach (var four in whole)
        {
            var offsets = (four - Vector256.Create(origin)) * scale;
            sums += offsets;
            squares += offsets * offsets;
        }

        var sum = sums[0] + sums[1] + sums[2] + sums[3];
        var square = squares[0] + squares[1] + squares[2] + squares[3];
        foreach (var value in values[(4 * whole.Length)..])
        {
            var offset = (value - origin) * scale;
            sum += offset;
            square += offset * offset;
        }

        return (sum, square);
    }
}
