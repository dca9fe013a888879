namespace Sweep.Reporting.Charts;

/// <summary>Picks what to draw where there is more than a figure can show.</summary>
internal static class Sampled
{
    /// <summary>Up to <paramref name="max"/> indices below a count, evenly spread and including both ends.</summary>
    public static int[] Evenly(int count, int max) => count <= max ? [.. Enumerable.Range(0, count)]
        : max == 1 ? [count / 2]
        : [.. Enumerable.Range(0, max).Select(i => (int)Math.Round((double)i * (count - 1) / (max - 1)))];
}
