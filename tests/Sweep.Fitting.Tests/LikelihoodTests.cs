using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class LikelihoodTests
{
    private const string Constant = "dX/dt = 0\nX(0) = 1\na = 1";

    /// <summary>The expected values are the textbook densities, computed with mpmath at 50 digits.</summary>
    [Theory]
    [InlineData("poisson(a*X)", 0, 2.5, 1, -2.5)]
    [InlineData("poisson(a*X)", 3, 1e-40, 1, -278.1019706285135)]
    [InlineData("poisson(a*X)", 7, 7, 1, -1.903790317678221)]
    [InlineData("poisson(a*X)", 3e9, 3.00005e9, 1, -12.24653963313462)]
    [InlineData("negbin(a*X, k)", 0, 4, 0.01, -0.05993961427306569)]
    [InlineData("negbin(a*X, k)", 1, 300, 0.3, -3.277598738453586)]
    [InlineData("negbin(a*X, k)", 12, 9, 7.5, -2.847552069035335)]
    [InlineData("negbin(a*X, k)", 250, 240, 1e+12, -3.885500955430135)]
    [InlineData("negbin(a*X, k)", 3e9, 2000000000.0, 40, -24.67985583737395)]
    [InlineData("normal(a*X, k)", -1, 2, 4, -2.586482894324563)]
    [InlineData("lognormal(a*X, k)", 5, 2, 0.5, -3.514406675715777)]
    [InlineData("normal(a*X, k*X*a)", 3, 2, 0.5, -1.418938533204673)]
    public void A_log_density_has_its_constants_and_keeps_its_digits(
        string noise, double observed, double mean, double size, double expected)
    {
        var free = "fit.a = { from = 0, to = 1e10 }" + (noise.Contains('k') ? "\nfit.k = { from = 0, to = 1e13 }" : "");
        var fit = Of(Constant, Table(observed), $"{free}\nobserve.y = '{noise}'").Definition;

        Near.Relative(expected, LogLikelihood(fit, [.. new[] { mean, size }.Take(fit.Free.Count)]), 1e-10);
    }

    [Fact]
    public void An_impossible_point_is_bad_and_an_infinite_k_is_Poisson()
    {
        const string Keys =
            "fit.a = { from = 0, to = 9 }\nfit.phi = { from = -1, to = 1 }\nobserve.y = 'negbin(a*X, 1/phi)'";
        var fit = Of(Constant, Table(2, 0), Keys).Definition;

        Assert.Equal(double.NegativeInfinity, LogLikelihood(fit, 0, 0.5));
        Assert.Equal(double.NegativeInfinity, LogLikelihood(fit, 3, -0.5));
        Near.Relative(Math.Log(4.5) - 6, LogLikelihood(fit, 3, 0), 1e-13);
    }
}
