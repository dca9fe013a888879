using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;

namespace Sweep.Fitting.Results;

/// <summary>One column's observations beside the best fit.</summary>
/// <param name="Comparison">The column and its noise.</param>
/// <param name="Times">The time of each observation.</param>
/// <param name="Observed">The observations.</param>
/// <param name="Fitted">The model's value at each.</param>
/// <param name="Standardized">
/// The deviance residuals, which are about standard normal if the noise is right; NaN without a noise.
/// </param>
/// <param name="Pearson">
/// Each gap over the noise's standard deviation, for counts; otherwise as the deviance residuals.
/// </param>
internal sealed record FittedColumn(
    Comparison Comparison, double[] Times, double[] Observed, double[] Fitted, double[] Standardized, double[] Pearson)
{
    public static List<FittedColumn> Of(CompiledFit compiled, FitPoint best, CancellationToken cancellation)
    {
        var fit = compiled.Fit;
        if (fit.Comparisons.Count == 0)
        {
            return [];
        }

        var series = compiled.MeansAndNoises(fit.Data!.Observations.Times);
        var block = series.CreateEvaluator(cancellation).Evaluate(best.Values.AsSpan(0, fit.Free.Count), 0);
        var terms = new double[2 * fit.ObservationCount];
        Array.Fill(terms, double.NaN);
        if (fit.Goal is null)
        {
            new FitEvaluator(compiled, cancellation).Likelihood.Evaluate(best.Unit, terms);
        }

        var columns = new List<FittedColumn>();
        var first = 0;
        foreach (var (comparison, rows) in fit.Comparisons.Zip(fit.ObservedRows))
        {
            var observed = Array.ConvertAll(rows, row => fit.Observed(comparison)[row]);
            var fitted = Array.ConvertAll(rows, row => block.Result(series.Column(comparison.Mean, row))[0]);
            var standardized = terms[first..(first + rows.Length)];
            double Pearson(int i)
            {
                var size = comparison.Kind == NoiseKind.NegBin
                    ? block.Result(series.Column(comparison.Noise, rows[i]))[0]
                    : double.PositiveInfinity;
                return comparison.IsCount && fitted[i] > 0
                    ? (observed[i] - fitted[i]) / Math.Sqrt(fitted[i] * (1 + (fitted[i] / size)))
                    : standardized[i];
            }

            var times = Array.ConvertAll(rows, row => series.Times[row]);
            columns.Add(new(comparison, times, observed, fitted, standardized, [.. rows.Select((_, i) => Pearson(i))]));
            first += rows.Length;
        }

        return columns;
    }
}
