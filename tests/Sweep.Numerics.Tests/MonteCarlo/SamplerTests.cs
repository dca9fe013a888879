using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.Tests.MonteCarlo;

public sealed class SamplerTests
{
    private const int Count = 20_000;

    [Theory]
    [InlineData(0.3)]
    [InlineData(40)]
    [InlineData(3e7)]
    public void Poisson_and_gamma_numbers_have_their_mean_and_variance(double mean)
    {
        var random = new RandomStream(1);
        (Func<double, double>, double)[] kinds = [(random.Poisson, 1 / mean), (random.Gamma, 6 / mean)];
        foreach (var (draw, kurtosis) in kinds)
        {
            var gaps = Enumerable.Range(0, Count).Select(_ => draw(mean) - mean).ToList();

            Near.Absolute(0, gaps.Average(), 4 * Math.Sqrt(mean / Count));
            Near.Relative(mean, gaps.Average(gap => gap * gap), 4 * Math.Sqrt((2 + kurtosis) / Count));
        }
    }

    [Fact]
    public void Tempering_finds_two_narrow_modes_in_their_shares()
    {
        static double Hill(ReadOnlySpan<double> point, double center, double width) =>
            Math.Exp(-point.ToArray().Sum(x => Math.Pow((x - center) / width, 2)) / 2) / Math.Pow(
                width * Math.Sqrt(2 * Math.PI), 3);
        static void Likelihood(ReadOnlySpan<double> points, Span<double> values)
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = Math.Log(
                    (6 * Hill(points.Slice(3 * i, 3), 0.3, 0.03)) + (2 * Hill(points.Slice(3 * i, 3), 0.8, 0.02)));
            }
        }

        var sampler = new PosteriorSampler(Likelihood, new PriorScale([true, true, true]), 64, new RandomStream(1));

        var (draws, logEvidence) = sampler.FromPrior(4000);

        Near.Absolute(Math.Log(8), logEvidence, 0.08);
        Near.Absolute(0.25, Enumerable.Range(0, draws.Count).Average(i => draws[i][0] > 0.55 ? 1 : 0), 0.04);
    }

    [Fact]
    public void The_prior_of_a_coordinate_is_the_slope_of_its_probability()
    {
        var scale = new PriorScale([false]);
        foreach (var z in new[] { -9, -1.5, 0.1, 3 })
        {
            var (lower, upper) = scale.TailsAt(0, z);
            var slope = (scale.TailsAt(0, z + 1e-6).Lower - scale.TailsAt(0, z - 1e-6).Lower) / 2e-6;

            Near.Absolute(Math.Log(slope), scale.LogDensity([z]), 1e-6);
            Near.Absolute(z, scale.FromLogit(0, Math.Log(lower / upper)), 1e-12);
        }
    }

    [Fact]
    public void Thinning_keeps_the_tails_far_better_than_chance_would()
    {
        var random = new RandomStream(2);
        double[][] columns =
            [.. Enumerable.Range(0, 4).Select(_ => Enumerable.Range(0, 16_000).Select(_ => random.Gamma(1)).ToArray())];

        var kept = BalancedThinning.Keep(columns, halvings: 2);

        // Chance would leave a standard deviation of 8.5 among the 100 draws beyond the 97.5% point.
        Assert.Equal(4000, kept.Distinct().Count());
        Assert.All(columns, column =>
        {
            var cut = column.Order().ElementAt(15_600);
            Assert.InRange(kept.Count(draw => column[draw] >= cut), 97, 103);
        });
    }
}
