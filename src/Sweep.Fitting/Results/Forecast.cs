using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Definition;
using Sweep.Studies.Tables;

namespace Sweep.Fitting.Results;

/// <summary>The mean and quantiles of some draws at one time.</summary>
internal sealed record Spread(double Mean, double[] Quantiles)
{
    public static IReadOnlyList<double> Probabilities { get; } = [0.025, 0.25, 0.5, 0.75, 0.975];

    public static IReadOnlyList<string> Names { get; } = ["p025", "p25", "p50", "p75", "p975"];

    /// <summary>Each quantile is one of the draws, so that those of counts are counts.</summary>
    public static Spread Of(List<double> draws)
    {
        draws.Sort();
        double Quantile(double probability) =>
            draws.Count == 0 ? double.NaN : draws[(int)Math.Ceiling(probability * draws.Count) - 1];
        return new Spread(draws.Sum() / draws.Count, [.. Probabilities.Select(Quantile)]);
    }
}

/// <summary>An observed formula at one time.</summary>
/// <param name="Best">Its value at the best fit.</param>
/// <param name="Model">Its spread over the posterior's draws.</param>
/// <param name="Observed">The spread of what would be observed: that, and the noise.</param>
/// <param name="Failed">The draws that are left out because they could not be computed.</param>
internal sealed record Prediction(double Best, Spread Model, Spread Observed, int Failed);

/// <summary>Each observed formula over time, through the data and on to the end of the forecast.</summary>
/// <param name="Times">The data's times, and more at their usual spacing.</param>
/// <param name="Columns">For each comparison, a prediction for each time.</param>
internal sealed record Forecast(double[] Times, IReadOnlyList<Prediction[]> Columns)
{
    /// <summary>Enough draws to place the outer quantiles, and few enough values to hold in memory.</summary>
    private const int MaxDraws = 10_000, MaxValues = 10_000_000;

    /// <summary>A few draws of the posterior are each observed several times, to make up so many.</summary>
    private const int NoisyDraws = 8000;

    private const int MaxAddedTimes = 2000;

    /// <summary>Without a posterior the one draw is the best fit, so the spread is that of the noise alone.</summary>
    public static Forecast Of(CompiledFit compiled, Solution solution, CancellationToken cancellation)
    {
        var fit = solution.Fit;
        var series = compiled.MeansAndNoises(TimesOf(fit));
        var cells = series.Times.Length * fit.Comparisons.Count;
        var count = Math.Min(fit.Posterior?.Draws ?? 1, Math.Min(MaxDraws, MaxValues / (2 * cells)));
        double[] best = [.. solution.Best.Values.Take(fit.Free.Count)];
        double[] draws = solution.Posterior is { } posterior
            ? [.. Enumerable.Range(0, count).SelectMany(
                draw => posterior.Summaries.Take(best.Length).Select(summary => summary.Draws[draw]))]
            : best;
        var results = series.CreateEvaluator(cancellation).Results([.. best, .. draws], series.ColumnCount);
        var random = new RandomStream(Hashing.Key(fit.Posterior?.Seed ?? 0, "forecast"));
        var repeats = Math.Max(1, Math.Min(NoisyDraws, MaxValues / (2 * cells)) * best.Length / draws.Length);
        Prediction Predict(Comparison comparison, int time)
        {
            cancellation.ThrowIfCancellationRequested();
            var means = results[series.Column(comparison.Mean, time)];
            var noises = results[series.Column(comparison.Noise, time)];
            var model = new List<double>();
            var observed = new List<double>();
            for (var draw = 1; draw < means.Length; draw++)
            {
                if (double.IsFinite(means[draw]) && noises[draw] >= 0)
                {
                    model.Add(means[draw]);
                    for (var i = 0; i < repeats && comparison.Kind != NoiseKind.None; i++)
                    {
                        observed.Add(Observe(comparison.Kind, means[draw], noises[draw], random));
                    }
                }
            }

            return new Prediction(means[0], Spread.Of(model), Spread.Of(observed), means.Length - 1 - model.Count);
        }

        Prediction[] OverTime(Comparison column) => [.. series.Times.Select((_, time) => Predict(column, time))];
        return new Forecast(series.Times, [.. fit.Comparisons.Select(OverTime)]);
    }

    private static double Observe(NoiseKind kind, double mean, double noise, RandomStream random) => kind switch
    {
        NoiseKind.Poisson => random.Poisson(Math.Max(0, mean)),
        NoiseKind.NegBin => random.Poisson(noise > 0 ? Math.Max(0, mean) * random.Gamma(noise) / noise : 0),
        NoiseKind.Normal => mean + (noise * random.Normal()),
        _ => mean * Elementary.Exp(noise * random.Normal()),
    };

    /// <summary>
    /// A count since the previous row must keep the data's own intervals, and go on at their spacing. Anything else
    /// is also read where the data have a gap, and at the very end.
    /// </summary>
    private static double[] TimesOf(FitDefinition fit)
    {
        var until = fit.Until!.Value;
        double[] data = [.. fit.Data!.Observations.Times.Distinct()];
        double[] gaps = [.. data.Zip(data.Skip(1), (before, after) => after - before).Order()];
        var usual = gaps.Length > 0 ? gaps[(gaps.Length - 1) / 2] : until / 100;
        var keepsIntervals = DataRequest.CountsFromPreviousRow(fit.Comparisons.SelectMany(column => column.Formulas));
        var step = keepsIntervals ? usual : usual * Math.Ceiling(until / usual / MaxAddedTimes);
        IEnumerable<double> Steps(double from, double to) => Enumerable.Range(1, MaxAddedTimes)
            .Select(i => AxisRange.Shortened(from + (i * step))).TakeWhile(time => time <= to);

        if (keepsIntervals)
        {
            return [.. data, .. Steps(data[^1], until)];
        }

        double[] fixedTimes = [.. data.Append(until).Distinct()];
        var between = fixedTimes.Zip(fixedTimes.Skip(1), (from, to) => Steps(from, to - (step / 2)));
        return [.. fixedTimes.Concat(between.SelectMany(times => times)).Order()];
    }
}
