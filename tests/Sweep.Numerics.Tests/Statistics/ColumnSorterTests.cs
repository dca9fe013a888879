using CsCheck;
using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.Tests.Statistics;

public class ColumnSorterTests
{
    private static readonly Gen<double> Values = Gen.OneOf(
        Gen.Double[-1e6, 1e6], Gen.Int[-3, 3].Select(n => -1.0 * n), Gen.Const(double.NaN), Gen.Const(1e-300));

    [Fact]
    public void Columns_of_any_length_are_sorted_without_their_missing_values()
    {
        var sorter = new ColumnSorter(600);
        var means = new double[ColumnSorter.Lanes];

        Gen.Int[1, 600].SelectMany(length => Values.Array[length].Array[ColumnSorter.Lanes]).Check(100, columns =>
        {
            for (var lane = 0; lane < columns.Length; lane++)
            {
                sorter.Load(lane, columns[lane]);
            }

            sorter.Sort();
            sorter.Means(means);

            Assert.All(columns, (column, lane) =>
            {
                double[] known = [.. column.Where(double.IsFinite).Order()];
                Assert.Equal(known, Enumerable.Range(0, sorter.CountOf(lane)).Select(rank => sorter[lane, rank]));
                Assert.Equal(known.Sum() / known.Length, means[lane], 1e-8);
            });
        });
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(-1.7e308)]
    [InlineData(double.NaN)]
    public void The_mean_of_a_constant_is_exact(double value)
    {
        var sorter = new ColumnSorter(77);
        var means = new double[ColumnSorter.Lanes];
        sorter.Load(0, [.. Enumerable.Repeat(value, 77)]);

        sorter.Sort();
        sorter.Means(means);

        Assert.Equal(value, means[0]);
    }
}
