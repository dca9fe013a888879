using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class IntervalTests
{
    /// <summary>The 95% quantile of χ² with one degree of freedom.</summary>
    private const double ChiSquared = 3.841458820694124;

    private const string Intercept = "fit.a = { from = 0, to = 100 }\n";

    private static readonly double[] Values = [5.2, 6.9, 9.4, 10.7, 13.1, 15.2, 16.6, 19.3];

    [Fact]
    public void A_regression_has_the_estimates_and_intervals_of_least_squares()
    {
        var (a, b) = MathNet.Numerics.Fit.Line([.. Values.Select((_, i) => i + 1.0)], Values);
        var squares = Values.Select((y, i) => Math.Pow(y - a - (b * (i + 1)), 2)).Sum();
        var (count, middle, spread) = (8.0, 4.5, 42.0);
        var reach = Math.Sqrt(squares * (Math.Exp(ChiSquared / count) - 1));

        var result = Of(Line, Table(Values), Intercept + """
            until = 20
            fit.b = { from = -50, to = 50 }
            fit.sd = { from = 1e-3, to = 100, scale = 'log' }
            observe.y = 'normal(X, sd)'
            outputs = { end = 'final(X)', rises = 'b > 0', steep = 'b > 2.03', constant = '7' }
            """).Solve();

        Assert.True(result.IsConverged);
        Assert.Empty(result.Notes);
        Near.Absolute(-count / 2 * (1 + Math.Log(2 * Math.PI * squares / count)), result.LogLikelihood.Value, 1e-7);
        AssertInterval(result.Estimates["b"], b, reach / Math.Sqrt(spread));
        AssertInterval(
            result.Estimates["end"],
            a + (20 * b),
            reach * Math.Sqrt((1 / count) + (Math.Pow(20 - middle, 2) / spread)));
        Assert.Equal([(1, 1)], result.Estimates["rises"].Pieces);
        Assert.Equal([(0, 1)], result.Estimates["steep"].Pieces);
        Assert.Equal([(7, 7)], result.Estimates["constant"].Pieces);
        Assert.All(["a", "b", "sd", "end"], name => Assert.True(result.Estimates[name].IsIdentifiable));
    }

    [Fact]
    public void Two_equal_maxima_give_an_interval_in_two_pieces()
    {
        var result = Of(Line, Table(4), "fit.b = { from = -5, to = 5 }\nobserve.y = 'normal(b^2, 0.5)'").Solve();

        var (inner, outer) =
            (Math.Sqrt(4 - (0.5 * Math.Sqrt(ChiSquared))), Math.Sqrt(4 + (0.5 * Math.Sqrt(ChiSquared))));
        var ends = result.Estimates["b"].Pieces.SelectMany(piece => new[] { piece.Low, piece.High });
        Assert.Equal([-outer, -inner, inner, outer], ends, (expected, actual) => Math.Abs(expected - actual) < 1e-4);
        result.AssertNote("Several maxima compete");
        result.AssertNote("The interval of b is in 2 pieces");
    }

    [Theory]
    [InlineData("a*b", "a*b = 6")]
    [InlineData("a + b", "a + b = 6")]
    public void A_ridge_is_named_and_only_its_combination_is_identifiable(string mean, string combination)
    {
        var result = Of(Line, Table(5.9, 6.1, 6.1, 5.9), $$"""
            fit = { a = { from = 0.5, to = 9 }, b = { from = 1, to = 4 } }
            observe.y = 'normal({{mean}}, 0.1)'
            outputs.both = '{{mean}}'
            """).Solve();

        Assert.True(result.IsConverged);
        Assert.Equal([false, false, true], result.InOrder.Select(estimate => estimate.IsIdentifiable.Value));
        Assert.True(result.Estimates["b"] is { Low: 1, High: 4, IsLowAtBound: true, IsHighAtBound: true });
        AssertInterval(result.Estimates["both"], 6, 0.05 * Math.Sqrt(ChiSquared));
        result.AssertNote("The data fix only a combination of a and b, namely " + combination);
    }

    [Fact]
    public void An_end_that_a_bound_sets_is_said_to_be()
    {
        var result = Of(Line, Table(0, 0, 0, 0), Intercept + "observe.y = 'poisson(a)'\noutputs.twice = '2*a'").Solve();

        Assert.True(result.Estimates["a"] is { Value: 0, Low: 0, IsLowAtBound: true, IsHighAtBound: false });
        Assert.True(result.Estimates["a"].IsIdentifiable);
        Assert.True(result.Estimates["twice"] is { IsLowAtBound: true, IsHighAtBound: false });
        Near.Relative(ChiSquared / 8, result.Estimates["a"].High.Value, 1e-4);
        result.AssertNote("The lower end of the interval of a, 0, is set by a bound");
    }

    [Fact]
    public void Points_that_blow_up_do_not_fail_the_fit()
    {
        var exact = Enumerable.Range(1, 8).Select(t => 1 / (1 - (0.1 * t)));
        const string Keys = "fit.b = { from = 0, to = 5 }\nobserve.y = 'lognormal(X, 0.1)'";

        var result = Of("dX/dt = b*X^2\nX(0) = 1\nb = 1", Table(exact), Keys).Solve();

        Assert.True(result.IsConverged);
        Near.Relative(0.1, result.Estimates["b"].Value, 1e-6);
    }

    [Theory]
    [InlineData("dX/dt = if(t < tau, 0, b)", new[] { 1, 1, 1, 2.2, 4.2, 6.2 }, 3.39, 3.41)]
    [InlineData("dX/dt = 0\nat tau: X = X + b", new double[] { 1, 1, 1, 3, 3, 3 }, 3, 4)]
    public void The_time_of_a_switch_can_be_fitted(string equation, double[] values, double earliest, double latest)
    {
        const string Keys =
            "fit = { tau = { from = 0, to = 6 }, b = { from = 0, to = 9 } }\nobserve.y = 'normal(X, 0.01)'";

        var result = Of(equation + "\nX(0) = 1\ntau = 1\nb = 1", Table(values), Keys).Solve();

        Assert.True(result.IsConverged, string.Join('\n', result.Notes));
        Near.Relative(2, result.Estimates["b"].Value, 1e-5);
        Near.Absolute(earliest, result.Estimates["tau"].Low.Value, 0.005);
        Near.Absolute(latest, result.Estimates["tau"].High.Value, 0.005);
    }

    [Fact]
    public void A_profile_that_finds_a_higher_maximum_restarts_the_fit()
    {
        // The hills lie within each other's intervals, and the highest is at b = 0.
        const string Keys =
            "fit.b = { from = -0.5, to = 9 }\nobserve.y = 'normal(0.1*b^2/(1 + b) + sin(3*b)^2 + 0.2, 1)'\n";
        var results = Enumerable.Range(0, 4)
            .Select(seed => Of(Line, Table(0), Keys + $"search = {{ starts = 1, seed = {seed} }}").Solve()).ToList();

        Assert.All(results, result => Near.Absolute(0, result.Estimates["b"].Value, 1e-3));
        var missed = results.Find(result => result.Solution.StartsAtBest == 0);
        Assert.False(missed.IsConverged);
        Assert.StartsWith("The fit has not converged", missed.Notes[0]);
    }

    [Fact]
    public void Counts_that_vary_too_much_and_residuals_in_runs_are_warned_of()
    {
        const string Keys = Intercept + "observe.y = 'poisson(a)'";

        Of(Line, Table(2, 40, 5, 61, 9, 33, 1, 50), Keys).Solve().AssertNote("vary more than poisson noise allows");
        Of(Line, Table(Enumerable.Range(0, 40).Select(i => 45.0 + (i / 4))), Keys).Solve().AssertNote("come in runs");
    }

    private static void AssertInterval(Estimate estimate, double value, double reach)
    {
        Near.Absolute(value, estimate.Value, 1e-3 * reach);
        Near.Absolute(value - reach, estimate.Low.Value, 1e-3 * reach);
        Near.Absolute(value + reach, estimate.High.Value, 1e-3 * reach);
    }
}
