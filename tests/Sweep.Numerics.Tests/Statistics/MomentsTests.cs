using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.Tests.Statistics;

public class MomentsTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e12, 1)]
    [InlineData(-1e12, 1)]
    [InlineData(0, 1e200)]
    [InlineData(0, 1e-200)]
    public void Mean_and_sd_survive_any_offset_and_scale(double offset, double step)
    {
        const int Count = 10_001;
        var values = Enumerable.Range(0, Count).Select(i => offset + (step * i)).ToArray();

        var moments = values.Chunk(777).Select(batch => Moments.Of(batch))
            .Aggregate(Moments.Empty, (all, batch) => all.Merge(batch));

        Assert.Equal((Count, values[0], values[^1]), (moments.Count, moments.Min, moments.Max));
        Near.Relative(offset + (5000 * step), moments.Mean, 1e-14);
        Near.Relative(step * Math.Sqrt(Count * (Count + 1.0) / 12), moments.Sd, 1e-12);
    }

    [Fact]
    public void A_constant_has_exactly_its_value_and_no_spread()
    {
        var moments = Moments.Of([0.1, 0.1, 0.1]).Merge(Moments.Empty).Merge(Moments.Of([0.1, 0.1, 0.1, 0.1]));

        Assert.Equal((0.1, 0), (moments.Mean, moments.Sd));
    }

    [Fact]
    public void One_value_has_no_sd() => Assert.Equal(double.NaN, Moments.Of([3]).Sd);
}
