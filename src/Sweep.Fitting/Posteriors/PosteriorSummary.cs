using Sweep.Numerics.Statistics;

namespace Sweep.Fitting;

/// <summary>The posterior of one input or output. Draws in which an output has no value are left out.</summary>
public sealed class PosteriorSummary
{
    internal PosteriorSummary(double[] draws, double effectiveSize)
    {
        Draws = draws;
        double[] sorted = [.. draws.Where(draw => !double.IsNaN(draw))];
        Array.Sort(sorted);
        var moments = Moments.Of(sorted);
        Mean = moments.Mean;
        StandardDeviation = moments.Sd;
        Low = Quantile(sorted, 0.025);
        Median = Quantile(sorted, 0.5);
        High = Quantile(sorted, 0.975);
        EffectiveSize = Math.Min(effectiveSize, sorted.Length);
    }

    /// <summary>
    /// Its value in each draw, or NaN. The same position is the same draw for every input and output. A word is its
    /// number from 0, in the order of the manual.
    /// </summary>
    public IReadOnlyList<double> Draws { get; }

    /// <summary>The mean. For a condition it is the probability that it holds.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>The 2.5% point.</summary>
    public double Low { get; }

    /// <summary>The median.</summary>
    public double Median { get; }

    /// <summary>The 97.5% point.</summary>
    public double High { get; }

    /// <summary>The number of independent draws that would fix the mean as well as these do.</summary>
    public double EffectiveSize { get; }

    /// <summary>A quantile of sorted values, along straight lines between them; NaN if there are none.</summary>
    internal static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        var place = probability * (sorted.Length - 1);
        var below = (int)place;
        return sorted[below] + ((place - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]));
    }
}
