using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Results;
using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class PosteriorTests
{
    [Fact]
    public void Poisson_counts_under_a_gamma_prior_have_the_conjugate_posterior_evidence_and_forecast()
    {
        double[] counts = [3, 7, 4, 6];
        var (shape, rate) = (2 + counts.Sum(), 0.25 + counts.Length);
        var evidence = SpecialFunctions.GammaLn(shape) - (shape * Math.Log(rate)) + (2 * Math.Log(0.25))
            - counts.Sum(count => SpecialFunctions.GammaLn(count + 1));

        var result = Of(Line, Table(counts), """
            until = 6.5
            fit.b = { from = 0, to = 200, prior = 'gamma(2, 4)' }
            observe.y = 'poisson(increase(X))'
            posterior.draws = 4000
            """).Solve();

        var (posterior, deviation) = (result.Posterior["b"], Math.Sqrt(shape) / rate);
        Assert.True(result.IsConverged);
        Assert.Equal(4000, posterior.Draws.Count);
        Near.Absolute(evidence, result.LogEvidence.Value, 0.03);
        Near.Absolute(shape / rate, posterior.Mean, 0.04 * deviation);
        Near.Absolute(Gamma.InvCDF(shape, rate, 0.025), posterior.Low, 0.1 * deviation);
        Near.Absolute(Gamma.InvCDF(shape, rate, 0.975), posterior.High, 0.15 * deviation);

        // A further count is negative binomial, and covers one row's interval like those before it.
        var forecast = Forecast.Of(new CompiledFit(result.Fit, 1), result.Solution, default);
        Assert.Equal([1, 2, 3, 4, 5, 6], forecast.Times);
        Near.Relative(posterior.Mean, forecast.Columns[0][^1].Model.Mean, 1e-6);
        Assert.All(forecast.Columns[0][^1].Observed.Quantiles.Zip(Spread.Probabilities), pair => Assert.InRange(
            pair.Second,
            NegativeBinomial.CDF(shape, rate / (1 + rate), pair.First - 1) - 0.015,
            NegativeBinomial.CDF(shape, rate / (1 + rate), pair.First) + 0.015));
    }

    [Fact]
    public void Separate_modes_get_their_shares()
    {
        var result = Of(Line, Table(4), """
            fit.b = { from = -9, to = 9, prior = 'normal(0.3, 1)' }
            observe.y = 'normal(b^2, 0.02)'
            outputs.positive = 'b > 0'
            posterior.draws = 1000
            """).Solve();

        var (above, below) = (Normal.PDF(0.3, 1, 2), Normal.PDF(0.3, 1, -2));
        Assert.True(result.IsConverged);
        Near.Absolute(above / (above + below), result.Posterior["positive"].Mean, 0.02);
        Near.Absolute(Math.Log((above + below) / 4), result.LogEvidence.Value, 0.05);
    }

    [Fact]
    public void A_narrow_peak_that_tempering_misses_is_sampled_all_the_same()
    {
        // Only the faint slope of the second term leads to the peak, which holds all but e^-30 of the posterior.
        var result = Of(Line, Table(10), """
            fit.b = { from = -1, to = 1 }
            observe.y = 'normal(10*exp(-(b/1e-6)^2) - 0.3*sqrt(abs(b)), 1)'
            posterior.draws = 500
            """).Solve();

        Assert.True(result.IsConverged, string.Join('\n', result.Notes));
        Assert.All(result.Posterior["b"].Draws, draw => Assert.InRange(draw, -1e-6, 1e-6));
    }
}
