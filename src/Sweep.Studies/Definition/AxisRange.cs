using System.Globalization;
using Sweep.Numerics.Functions;

namespace Sweep.Studies.Definition;

/// <summary>
/// Evenly spaced values with both ends exact. They come out as a person writes them: 0.556, not 0.5560000000000001.
/// </summary>
internal sealed class AxisRange
{
    private const double LargestExactInteger = 1L << 53;
    private const int LargestExactPowerOfTen = 22;

    /// <summary>
    /// The ends as whole numbers, and what a weighted sum of those is divided by; null if they do not fit a double.
    /// </summary>
    private readonly (double From, double To, double Divisor)? exact;

    public AxisRange(double from, double to, int points, bool isLog)
    {
        From = from;
        To = to;
        Points = points;
        IsLog = isLog;
        exact = isLog ? null : AsWholeNumbers(from, to, points - 1);
    }

    public double From { get; }

    public double To { get; }

    public int Points { get; }

    public bool IsLog { get; }

    public double Value(int index)
    {
        var before = index;
        var after = Points - 1 - index;
        if (before == 0 || after == 0)
        {
            return before == 0 ? From : To;
        }

        if (exact is var (from, to, divisor))
        {
            // Every step is exact but the division, so this is the double nearest to the true value.
            return ((from * after) + (to * before)) / divisor;
        }

        var early = after / (Points - 1.0);
        var late = before / (Points - 1.0);
        var value = IsLog
            ? Elementary.Pow(10, (Elementary.Log10(From) * early) + (Elementary.Log10(To) * late))
            : (From * early) + (To * late);
        return Math.Clamp(Shortened(value), Math.Min(From, To), Math.Max(From, To));
    }

    private static (double, double, double)? AsWholeNumbers(double from, double to, int steps)
    {
        for (var decimals = 0;
            steps * Elementary.Pow(5, decimals) < LargestExactInteger && decimals <= LargestExactPowerOfTen;
            decimals++)
        {
            var scale = Elementary.Pow(10, decimals);
            var low = Math.Round(from * scale);
            var high = Math.Round(to * scale);
            if (low / scale == from && high / scale == to)
            {
                return Math.Max(Math.Abs(low), Math.Abs(high)) * steps < LargestExactInteger
                    ? (low, high, scale * steps)
                    : null;
            }
        }

        return null;
    }

    /// <summary>
    /// A number of nine digits or fewer if the value is one but for rounding error, or else the value.
    /// </summary>
    public static double Shortened(double value)
    {
        var digits = value * Elementary.Pow(10, 8 - Math.Floor(Elementary.Log10(Math.Abs(value))));
        return Math.Abs(digits - Math.Round(digits)) <= 1e-14 * Math.Abs(digits)
            ? double.Parse(value.ToString("E8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value;
    }
}
