using Sweep.Fitting.Definition;
using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Posteriors;

/// <summary>Turns the sampler's coordinates into the free inputs' values, and back.</summary>
internal sealed class Priors(IReadOnlyList<FreeInput> inputs, PriorScale scale)
{
    /// <summary>
    /// Below this probability, one less a tail has lost too many of its digits for the quick quantiles.
    /// </summary>
    private const double FarTail = 1e-9;

    /// <summary>A peak that is further out in its prior's tail than this logit is approached from here.</summary>
    private const double MaxLogit = 64;

    private readonly QuantileFunction[] quantiles = [.. inputs.Select(input => new QuantileFunction(input.Prior))];
    private readonly TruncatedCdf[] exact = [.. inputs.Select(input => new TruncatedCdf(input.Prior))];

    public double[] ValuesAt(ReadOnlySpan<double> points)
    {
        var values = new double[points.Length];
        for (var i = 0; i < points.Length; i++)
        {
            var input = i % quantiles.Length;
            var tails = scale.TailsAt(input, points[i]);
            values[i] = tails.Lower;
            if (Math.Min(tails.Lower, tails.Upper) < FarTail)
            {
                values[i] = exact[input].Quantile(tails);
            }
            else
            {
                quantiles[input].Apply(values.AsSpan(i, 1));
            }
        }

        return values;
    }

    /// <summary>
    /// The coordinates of points of the unit cube, by bisection. A bound has none, so a point on one is moved inside.
    /// </summary>
    public double[] CoordinatesAt(double[] units)
    {
        const double Inset = 1e-9, Resolution = 1e-11;
        double[] targets =
            [.. units.Select((unit, i) => inputs[i % inputs.Count].ValueAt(Math.Clamp(unit, Inset, 1 - Inset)))];
        var logits = new double[units.Length];
        double[] Coordinates() => [.. logits.Select((logit, i) => scale.FromLogit(i % inputs.Count, logit))];
        for (var step = MaxLogit / 2; step > Resolution; step /= 2)
        {
            foreach (var (i, value) in ValuesAt(Coordinates()).Index())
            {
                logits[i] += value < targets[i] ? step : -step;
            }
        }

        return Coordinates();
    }
}
