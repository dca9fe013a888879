using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.Tests.Sampling;

public class DistributionTests
{
    /// <summary>The quantiles at 0.001, 0.4 and 0.999 are SciPy's.</summary>
    [Theory]
    [InlineData("Uniform", new double[] { -1, 3 }, 0, 1, 0.001, 0.4, 0.999)]
    [InlineData("LogUniform", new double[] { 1e-09, 1000 }, 0, 1, 1.02093948371e-09, 3.98107170553e-06, 0.979489985409)]
    [InlineData(
        "Triangular", new double[] { 0.06, 0.09, 0.2 }, 0.07, 0.15,
        0.0701694730354, 0.0999000499501, 0.149874823359)]
    [InlineData("Triangular", new double[] { 0, 0, 1 }, 0, 1, 0.000500125062539, 0.225403330759, 0.968377223398)]
    [InlineData(
        "Normal", new double[] { 0.1, 0.2 }, 0, double.PositiveInfinity,
        0.000392611009106, 0.143003171929, 0.739638266472)]
    [InlineData(
        "Normal", new double[] { -7, 1 }, 0, double.PositiveInfinity,
        0.000140172931002, 0.0712199327651, 0.910691791199)]
    [InlineData("Normal", new double[] { 8, 1 }, 0, 1, 0.138729725438, 0.872838238111, 0.999859895238)]
    [InlineData("LogNormal", new double[] { 0.064, 2 }, 0, 1, 0.000125690710296, 0.0322877513129, 0.988315485992)]
    [InlineData("Beta", new double[] { 5.5, 4.5 }, 0, 1, 0.130878954608, 0.512458077319, 0.922347823875)]
    [InlineData("Beta", new double[] { 0.05, 0.3 }, 0, 1, 1.4691570639e-59, 1.61535510082e-07, 0.999999938574)]
    [InlineData("Beta", new double[] { 2, 5000000 }, 0, 1, 9.08040260463e-09, 2.75284202993e-07, 1.84668080551e-06)]
    [InlineData("Beta", new double[] { 30000, 70000 }, 0.301, 1, 0.301001130963, 0.301521122538, 0.305066786554)]
    [InlineData(
        "Gamma", new double[] { 0.02, 3 }, 0, double.PositiveInfinity,
        1.71204373267e-150, 2.17027326534e-20, 6.01896240533)]
    [InlineData(
        "Gamma", new double[] { 4, 1e-09 }, 0, double.PositiveInfinity,
        4.28552413628e-10, 3.21132278012e-09, 1.30622407792e-08)]
    [InlineData("Gamma", new double[] { 2, 1 }, 30, 40, 30.0010337877, 30.5276637652, 37.054533519)]
    [InlineData(
        "Gamma", new double[] { 10000, 0.5 }, 0, double.PositiveInfinity,
        4846.91219291, 4987.17692065, 5155.93761227)]
    public void Draws_follow_the_truncated_inverse_cdf(
        string kind, double[] arguments, double minimum, double maximum, double low, double middle, double high)
    {
        var distribution = new Distribution(Enum.Parse<DistributionKind>(kind), arguments, minimum, maximum);
        double[] draws = [0.001, 0.4, 0.999];

        new QuantileFunction(distribution).Apply(draws);

        Assert.Null(distribution.Problem());
        Near.Relative(low, draws[0], 1e-8);
        Near.Relative(middle, draws[1], 1e-8);
        Near.Relative(high, draws[2], 1e-8);
    }

    [Fact]
    public void The_fitted_pieces_agree_with_the_exact_inverse_and_stay_in_range()
    {
        var random = new Random(1);
        double Scale(double digits) => Math.Pow(10, digits * ((2 * random.NextDouble()) - 1));
        for (var trial = 0; trial < 70; trial++)
        {
            var kind = (DistributionKind)(trial % 7);
            double[] arguments = kind switch
            {
                DistributionKind.Uniform or DistributionKind.LogUniform => [Scale(2) / 200, 1 + Scale(3)],
                DistributionKind.Triangular => [-1, random.NextDouble(), 1 + Scale(1)],
                _ => [Scale(1.5), Scale(1)],
            };
            var distribution = new Distribution(kind, arguments, 0, trial % 2 == 0 ? double.PositiveInfinity : 40);
            var inner = Enumerable.Range(0, 40).Select(_ => random.NextDouble());
            double[] units = [Hashing.ToUnit(0), Hashing.ToUnit(ulong.MaxValue), 0.5, .. inner];
            var (exact, draws) = (new TruncatedCdf(distribution), units.ToArray());

            new QuantileFunction(distribution).Apply(draws);

            foreach (var (unit, draw) in units.Zip(draws))
            {
                Assert.InRange(draw, 0, distribution.Maximum);
                Near.Relative(exact.Quantile(unit), draw, 1e-10, plusAbsolute: unit < 1e-15 ? 1e-14 : 0);
            }
        }
    }

    [Theory]
    [InlineData("Normal", new double[] { 0.5, -1 }, "needs an sd above 0")]
    [InlineData("Normal", new double[] { 5, 0.1 }, "no mass inside the range [0, 1]")]
    [InlineData("Normal", new double[] { double.NaN, 1 }, "finite")]
    [InlineData("Uniform", new double[] { 1, 2 }, "no mass")]
    [InlineData("Uniform", new double[] { 0.3, 0.3 }, "a below b")]
    [InlineData("LogUniform", new double[] { 0, 1 }, "a above 0")]
    [InlineData("Triangular", new double[] { 0, 2, 1 }, "mode between")]
    [InlineData("LogNormal", new double[] { -2, 1 }, "not its logarithm")]
    [InlineData("Beta", new double[] { 0, 1 }, "above 0")]
    [InlineData("Gamma", new double[] { 1e12, 1e-13 }, "shape between")]
    [InlineData("Gamma", new double[] { 500, 1 }, "no mass")]
    public void An_impossible_distribution_says_why(string kind, double[] arguments, string expected) =>
        Assert.Contains(expected, new Distribution(Enum.Parse<DistributionKind>(kind), arguments, 0, 1).Problem());

    [Fact]
    public void A_distribution_that_overflows_is_refused() =>
        Assert.Contains(
            "too large", new Distribution(DistributionKind.LogNormal, [1, 500], 0, double.PositiveInfinity).Problem());
}
