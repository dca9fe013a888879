using MathNet.Numerics.Statistics;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.Tests.Sampling;

public class UnitSequenceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(1000)]
    [InlineData(4096)]
    [InlineData(100_003)]
    public void Each_latin_hypercube_stratum_is_hit_exactly_once(int draws) =>
        AssertOneInEachStratum(Draw(SamplingMethod.LatinHypercube, 0, draws));

    [Fact]
    public void Every_scrambled_sobol_dimension_is_stratified()
    {
        for (var dimension = 0; dimension < 2 * SamplingLimits.MaxInputs; dimension++)
        {
            AssertOneInEachStratum(Draw(SamplingMethod.Sobol, dimension, 256));
        }
    }

    [Fact]
    public void Scrambling_keeps_one_point_in_each_square_of_the_first_two_sobol_dimensions()
    {
        var squares = Draw(SamplingMethod.Sobol, 0, 1024)
            .Zip(Draw(SamplingMethod.Sobol, 1, 1024), (x, y) => ((int)(32 * x), (int)(32 * y)));

        Assert.Equal(1024, squares.Distinct().Count());
    }

    [Theory]
    [InlineData(5, 1, 7168)]
    [InlineData(1000, 2, 4248)]
    [InlineData(4097, 63, 7747)]
    [InlineData(7777, 200, 4217)]
    [InlineData(8191, 511, 4241)]
    public void Unscrambled_sobol_points_are_those_of_scipy(int index, int dimension, int in8192ths)
    {
        var point = new double[1];

        new SobolSequence(SobolSequence.Directions(dimension), 0).Fill(index, point);

        Near.Absolute(in8192ths / 8192.0, point[0], 1e-15);
    }

    [Theory]
    [InlineData("LatinHypercube")]
    [InlineData("Sobol")]
    [InlineData("Random")]
    public void A_draw_depends_on_its_index_and_not_on_where_a_range_starts(string method)
    {
        var sequence = UnitSequence.Create(Enum.Parse<SamplingMethod>(method), 7, 3, SamplingLimits.MaxDraws);
        var (whole, part) = (new double[1000], new double[300]);

        sequence.Fill(SamplingLimits.MaxDraws - 1000, whole);
        sequence.Fill(SamplingLimits.MaxDraws - 300, part);

        Assert.Equal(whole[700..], part);
        Assert.All(whole, value => Assert.InRange(value, double.Epsilon, Math.BitDecrement(1)));
    }

    /// <summary>Between independent permutations, n times the squared correlation averages 1.</summary>
    [Theory]
    [InlineData("LatinHypercube", 20)]
    [InlineData("LatinHypercube", 5000)]
    [InlineData("Random", 5000)]
    public void Inputs_are_independent_of_each_other_and_of_their_order(string method, int draws)
    {
        var columns = Enumerable.Range(0, 400)
            .Select(input => Draw(Enum.Parse<SamplingMethod>(method), input, draws)).ToArray();
        var order = Enumerable.Range(0, draws).Select(draw => (double)draw).ToArray();
        double Excess(IEnumerable<double> correlations) => correlations.Average(r => (draws - 1) * r * r);

        Near.Absolute(1, Excess(columns.Zip(columns[1..], Correlation.Pearson)), 0.3);
        Near.Absolute(1, Excess(columns.Select(column => Correlation.Pearson(column, order))), 0.3);
        Near.Absolute(1, Excess(columns.Select(column => Correlation.Pearson(column[1..], column[..^1]))), 0.3);
    }

    private static double[] Draw(SamplingMethod method, int input, int draws)
    {
        var values = new double[draws];
        UnitSequence.Create(method, Hashing.Key(1, $"p{input}"), input, draws).Fill(0, values);
        return values;
    }

    private static void AssertOneInEachStratum(double[] values) =>
        Assert.True(
            values.Select(value => (int)(value * values.Length)).Order()
                .SequenceEqual(Enumerable.Range(0, values.Length)));
}
