using Sweep.Fitting.Evaluation;
using Sweep.Numerics.Functions;
using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Posteriors;

/// <summary>Turns the sampler's coordinates into the free inputs' values, and back.</summary>
internal sealed class Priors(CompiledFit compiled, PriorScale scale)
{
    /// <summary>
    /// Below this probability, one less a tail has lost too many of its digits for the quick quantiles.
    /// </summary>
    private const double FarTail = 1e-9;

    /// <summary>A peak that is further out in its prior's tail than this logit is approached from here.</summary>
    private const double MaxLogit = 64;

    private readonly QuantileFunction[] quantiles = compiled.PriorQuantiles;
    private readonly TruncatedCdf[] exact = [.. compiled.Fit.Free.Select(input => new TruncatedCdf(input.Prior))];

    public void ValuesAt(ReadOnlySpan<double> points, Span<double> values)
    {
        for (var first = 0; first < points.Length; first += quantiles.Length)
        {
            for (var input = 0; input < quantiles.Length; input++)
            {
                var tails = scale.TailsAt(input, points[first + input]);
                values[first + input] = Math.Min(tails.Lower, tails.Upper) < FarTail
                    ? exact[input].Quantile(tails)
                    : quantiles[input].At(tails.Lower);
            }
        }
    }

    /// <summary>The coordinates of points of the unit cube. A bound has none, so a point on one moves inside.</summary>
    public double[] CoordinatesAt(double[] units)
    {
        const double Inset = 1e-9;
        var coordinates = new double[units.Length];
        for (var i = 0; i < units.Length; i++)
        {
            var input = i % exact.Length;
            var value = compiled.Fit.Free[input].ValueAt(Math.Clamp(units[i], Inset, 1 - Inset));
            var (lower, upper) = exact[input].TailsAt(value);
            coordinates[i] = scale.FromLogit(input, Math.Clamp(Elementary.Log(lower / upper), -MaxLogit, MaxLogit));
        }

        return coordinates;
    }
}
