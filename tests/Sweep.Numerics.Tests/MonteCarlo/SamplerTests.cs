using CsCheck;
using MathNet.Numerics.Distributions;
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
    public void Normal_numbers_follow_the_normal_distribution_into_its_tails()
    {
        const int Many = 2_000_000;
        var random = new RandomStream(3);
        double[] draws = [.. Enumerable.Range(0, Many).Select(_ => random.Normal())];

        Assert.All([-4, -3.5, -2, -0.1, 0, 0.2, 1, 3, 3.7], cut =>
        {
            var below = Normal.CDF(0, 1, cut);
            Near.Absolute(below * Many, draws.Count(draw => draw < cut), 4 * Math.Sqrt(Many * below * (1 - below)));
        });
    }

    [Fact]
    public void A_thin_curved_ridge_is_sampled_from_end_to_end_in_few_steps()
    {
        // The likelihood only ties y to a wave in x, so x keeps its uniform prior and the evidence is 1.
        const double Width = 0.004;
        var evaluations = 0;
        void Likelihood(ReadOnlySpan<double> points, Span<double> values)
        {
            evaluations += values.Length;
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = Normal.PDFLn(0.5 + (0.3 * Math.Sin(4 * points[2 * i])), Width, points[(2 * i) + 1]);
            }
        }

        var sampler = new PosteriorSampler(Likelihood, new PriorScale([true, true]), 64, new RandomStream(1));

        var (draws, logEvidence) = sampler.FromPrior(4000);

        var along = Enumerable.Range(0, draws.Count).Select(i => draws[i][0]).ToList();
        Near.Absolute(0, logEvidence, 0.06);
        Assert.All([0.05, 0.5, 0.95], x => Near.Absolute(x, along.Average(draw => draw < x ? 1 : 0), 0.03));
        Assert.InRange(evaluations, 4000, 40_000);
    }

    [Fact]
    public void Straightening_removes_a_curve_and_bending_undoes_it_everywhere()
    {
        var random = new RandomStream(4);
        double[] Point()
        {
            var x = random.Normal();
            var z = random.Normal();
            return [x, (x * z) + (0.01 * random.Normal()), z];
        }

        List<double[]> Sample() => [.. Enumerable.Range(0, 500).Select(_ => Point())];
        var straightening = new Straightening(Sample(), Sample(), 3);
        var straight = new double[3];
        var bent = new double[3];

        var widths = Sample().ConvertAll(point =>
        {
            straightening.Straighten(point, straight);
            return Math.Abs(straight[1]);
        });

        // Unstraightened, the mean width would be that of xz, which is 2/π.
        Assert.InRange(widths.Average(), 0, 0.25 * 2 / Math.PI);
        Gen.Double[-50, 50].Array[3].Check(200, point =>
        {
            straightening.Straighten(point, straight);
            straightening.Bend(straight, bent);
            Assert.Equal(point, bent, (a, b) => Math.Abs(a - b) < 1e-10);
        });
    }

    [Theory]
    [InlineData(-40, 40)]
    [InlineData(7, 9)]
    [InlineData(-9, -7)]
    public void A_truncated_distribution_gives_back_the_probability_of_its_quantile(double from, double to)
    {
        var cdf = new TruncatedCdf(new Distribution(DistributionKind.Normal, [0, 1], from, to));

        Gen.Double[1e-6, 1 - 1e-6].Check(100, probability =>
        {
            var (lower, upper) = cdf.TailsAt(cdf.Quantile(probability));
            Near.Relative(probability, lower, 1e-6);
            Near.Relative(1 - probability, upper, 1e-6);
        });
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
