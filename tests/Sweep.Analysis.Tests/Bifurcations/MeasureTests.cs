using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Tests.Bifurcations;

public class MeasureTests
{
    public static TheoryData<string, string, string, double, double> Sweeps { get; } = new()
    {
        { "sveiqmr-capacity", "beta", "crowding", 10, 1e4 },
        { "sveiqmr-capacity", "xi", "beta", 0.1, 2 },
        { "strains", "b1", "b2", 0.1, 3 },
        { "beds", "beta", "k", 1, 100 },
    };

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void Shuffling_scenarios_leaves_results_bit_identical(
        string model, string parameter, string varied, double from, double to)
    {
        var rows = Rows(from, to);
        var (inOrder, reversed) = (
            Cases.Measure(model, parameter, [varied], rows),
            Cases.Measure(model, parameter, [varied], [.. Enumerable.Reverse(rows)]));

        for (var column = 0; column < 3; column++)
        {
            Assert.Equal(inOrder.Result(column).ToArray(), Enumerable.Reverse(reversed.Result(column).ToArray()));
        }
    }

    [Theory]
    [InlineData("R0c(beta)")]
    [InlineData("fold(beta)")]
    [InlineData("endemic(I)")]
    public void Branches_that_are_followed_across_lanes_have_the_same_bits_at_every_width(string output)
    {
        double[][] rows = [.. Reproduction.Invented.Draws(37, (10, 1e4), (0.5, 1.2)), [0, 0.9]];
        var expected = Reproduction.Invented.Sweep("sveiqmr-capacity", output, ["crowding", "beta"], rows, lanes: 1);
        Assert.InRange(expected.Select(result => result.Value).Distinct().Count(), 10, rows.Length);
        Assert.All(Kernels.Lanes.Widths, lanes =>
            Assert.Equal(
                expected,
                Reproduction.Invented.Sweep(
                    "sveiqmr-capacity", output, ["crowding", "beta"], [.. rows.Reverse()], lanes)
                    .Reverse()));
    }

    private static double[][] Rows(double from, double to)
    {
        var random = new Random(6);
        return [.. Enumerable.Range(0, 60).Select(_ => new[] { random.LogUniform(from, to) })];
    }
}
