using Sweep.Fitting.Definition;
using Sweep.Models.Text;
using static Sweep.Fitting.Results.Note;

namespace Sweep.Fitting.Results;

/// <summary>
/// Says where the residuals are not what the chosen noise would give, which makes the intervals too narrow.
/// </summary>
internal static class ResidualNotes
{
    /// <summary>The normal deviate of a one-sided test that a right model fails once in a thousand times.</summary>
    private const double Deviate = 3.09;

    /// <summary>Less than these would widen an interval by under a fifth, however sure the test is.</summary>
    private const double MinDispersion = 1.4, MinCorrelation = 0.2;

    /// <param name="column">The column.</param>
    /// <param name="fittedShare">
    /// The free inputs for each observation, which residuals lose in degrees of freedom.
    /// </param>
    public static IEnumerable<Note> Of(FittedColumn column, double fittedShare)
    {
        var name = Spelling.Quote(column.Comparison.Column);
        var freedom = column.Times.Length * (1 - fittedShare);
        if (freedom < 1)
        {
            yield break;
        }

        // One rare count can inflate Pearson's statistic and many small ones the deviance, so both must be high.
        var dispersion = column.Pearson.Sum(r => r * r) / freedom;
        var deviance = column.Standardized.Sum(r => r * r) / freedom;
        if (Math.Min(dispersion, deviance) > Math.Max(MinDispersion, Critical(freedom)))
        {
            var remedy = column.Comparison.Kind switch
            {
                NoiseKind.Poisson => "use negbin(x, k), and fit k",
                NoiseKind.NegBin => "let k be smaller",
                _ => "let the sd be larger",
            };
            var what = column.Comparison.IsCount ? "counts" : "values";
            var noise = column.Comparison.Kind.ToString().ToLowerInvariant();
            yield return Warning(
                $"The {what} of {name} vary more than {noise} noise allows: they are overdispersed, with "
                + $"{Rounded(dispersion, 2)} times its variance. The intervals are too narrow; {remedy}.");
        }

        // Rows that share a time are in order of their values, so only their mean says anything of the next time.
        double[] residuals = [.. column.Standardized.Zip(column.Times).GroupBy(pair => pair.Second, pair => pair.First)
            .Select(same => same.Average())];
        var mean = residuals.Average();
        var covariation = residuals.Zip(residuals.Skip(1), (a, b) => (a - mean) * (b - mean)).Sum();
        var correlation = covariation / residuals.Sum(r => (r - mean) * (r - mean));
        const double MinScatter = 1e-2;
        if (correlation > Math.Max(MinCorrelation, Deviate / Math.Sqrt(residuals.Length))
            && residuals.Max(Math.Abs) > MinScatter)
        {
            yield return Warning(
                $"The residuals of {name} come in runs (each has a correlation of {Rounded(correlation, 2)} with the "
                + "next), so the model misses a pattern, or the observations are not independent. The intervals are "
                + "too narrow.");
        }
    }

    /// <summary>The quantile of χ² over its degrees of freedom, by the approximation of Wilson and Hilferty.</summary>
    private static double Critical(double freedom)
    {
        var variance = 2 / (9 * freedom);
        var root = 1 - variance + (Deviate * Math.Sqrt(variance));
        return root * root * root;
    }
}
