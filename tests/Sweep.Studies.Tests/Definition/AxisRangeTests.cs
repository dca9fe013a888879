using System.Globalization;
using CsCheck;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Tests.Definition;

public sealed class AxisRangeTests
{
    [Theory]
    [InlineData("0", "1", 501)]
    [InlineData("0.01", "0.99", 491)]
    [InlineData("0.002", "1", 500)]
    [InlineData("1", "-0.3", 131)]
    [InlineData("0.0000000028", "0.0000000068", 401)]
    [InlineData("0.00000000000000000000001", "0.00000000000000000000002", 11)]
    [InlineData("100000000", "270000000", 18)]
    public void Linear_values_are_those_a_person_would_write(string from, string to, int points)
    {
        var first = decimal.Parse(from, CultureInfo.InvariantCulture);
        var last = decimal.Parse(to, CultureInfo.InvariantCulture);
        var written = Enumerable.Range(0, points)
            .Select(
                i => double.Parse(
                    (first + ((last - first) * i / (points - 1))).ToString(CultureInfo.InvariantCulture),
                    CultureInfo.InvariantCulture))
            .ToList();

        Assert.Equal(
            written,
            Enumerable.Range(0, points).Select(new AxisRange(written[0], written[^1], points, isLog: false).Value));
    }

    [Fact]
    public void Log_values_land_on_round_numbers()
    {
        Assert.Equal(
            [1e-4, 1e-3, 1e-2, 0.1], Enumerable.Range(0, 4).Select(new AxisRange(1e-4, 0.1, 4, isLog: true).Value));
        Assert.Equal([3, 6, 12, 24, 48], Enumerable.Range(0, 5).Select(new AxisRange(3, 48, 5, isLog: true).Value));
        Near.Relative(Math.Sqrt(10), new AxisRange(1, 10, 3, isLog: true).Value(1), 1e-15);
    }

    [Fact]
    public void Any_range_has_exact_ends_and_rises_between_them() =>
        Gen.Select(Gen.Double[-300, 300], Gen.Double[1.001, 1000], Gen.Int[2, 50], Gen.Bool).Check(500, range =>
        {
            var (exponent, ratio, points, isLog) = range;
            var from = Math.Pow(10, exponent);
            var values = Enumerable.Range(0, points).Select(new AxisRange(from, from * ratio, points, isLog).Value)
                .ToList();

            Assert.Equal((from, from * ratio), (values[0], values[^1]));
            Assert.All(values.Zip(values.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        });

    [Fact]
    public void A_huge_range_is_never_held_in_memory()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var axis = Axis.OfRange("x", new AxisRange(0, 0.999999999, 1_000_000_000, isLog: false));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
        Assert.Equal(0.123456789, axis[123_456_789]);
    }
}
