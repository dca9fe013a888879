using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.Tests.Statistics;

public class SobolSumsTests
{
    /// <summary>
    /// For x + y + 2xz on uniforms of mean 0 and variance 1/12, x alone gives 3/7 of the variance and with z 4/7.
    /// </summary>
    [Fact]
    public void The_bounds_cover_the_true_indices_95_times_in_100()
    {
        const int Trials = 600;
        var (firstCovered, totalCovered) = (0, 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var (first, total) = Estimate(seed: trial, batch: 250, value => value + 100);
            firstCovered += Math.Abs(first.Value - (3.0 / 7)) < 1.96 * first.StandardError ? 1 : 0;
            totalCovered += Math.Abs(total.Value - (4.0 / 7)) < 1.96 * total.StandardError ? 1 : 0;
        }

        Near.Absolute(0.95, (double)firstCovered / Trials, 0.03);
        Near.Absolute(0.95, (double)totalCovered / Trials, 0.03);
    }

    [Theory]
    [InlineData(1, 1e6, 1)]
    [InlineData(37, 0, 1e150)]
    [InlineData(500, 0, 1e-150)]
    public void Batching_offset_and_scale_change_nothing(int batch, double offset, double scale)
    {
        var (first, total) = Estimate(seed: 1, batch: 1000, value => value);

        var (movedFirst, movedTotal) = Estimate(seed: 1, batch, value => offset + (scale * value));

        Near.Relative(first.Value, movedFirst.Value, 1e-8);
        Near.Relative(total.Value, movedTotal.Value, 1e-8);
        Near.Relative(first.StandardError, movedFirst.StandardError, 1e-8);
    }

    private static (IndexEstimate First, IndexEstimate Total) Estimate(
        int seed, int batch, Func<double, double> transform)
    {
        var (random, sums) = (new Random(seed), new SobolSums());
        double Output(double x, double y, double z) => transform(x + y + (2 * x * z));
        var draws = Enumerable.Range(0, 1000)
            .Select(_ => Enumerable.Range(0, 6).Select(_ => random.NextDouble() - 0.5).ToArray());
        foreach (var some in draws.Chunk(batch))
        {
            double[] Column(int x, int y, int z) => Array.ConvertAll(some, draw => Output(draw[x], draw[y], draw[z]));
            sums.Add(SobolSums.Of(Column(0, 1, 2), Column(3, 4, 5), Column(3, 1, 2)));
        }

        return sums.Indices();
    }
}
