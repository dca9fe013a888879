using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Seasons;
using Sweep.Models;
using static Sweep.Analysis.Tests.Seasons.Periodic;

namespace Sweep.Analysis.Tests.Seasons;

public class RepetitionTests
{
    [Theory]
    [InlineData("2 + cos(2*pi()*(t - 40)/365)", "period 730")]
    [InlineData("2 + cos(2*3.14159*t/365)", "period 365")]
    [InlineData("cos(pi()*t/365)^2 + abs(sin(pi()*t/365))", "period 365")]
    [InlineData("1 + sin(pi()*t)*cos(pi()*t)", "period 1")]
    [InlineData("1 + (t - 7*floor(t/7) < 5) + exp(-(mod(t, 364) - 100)^2)", "period 364")]
    [InlineData("1 + (mod(floor(t/7), 2) == 1)", "period 14")]
    [InlineData("1 + on*I*t + if(on, t, 1) + (t >= on)", "period 3\non = 0")]
    [InlineData("1", "period 1\nevery 1/3 from 7: I = I/2")]
    [InlineData("1", "period 1\ndC/dt = t*I\nat 5: C = 0")]
    public void A_model_that_repeats_is_accepted(string factor, string more) => Assert.Null(Refutation(factor, more));

    [Theory]
    [InlineData("2 + cos(2*pi()*t/365.25)", "period 365", 1)]
    [InlineData("2 + cos(pi()*t/365)", "period 365", 1)]
    [InlineData("2 + cos(1e-9*t)", "period 365", 1)]
    [InlineData("1 + (mod(t, 7) < 0.001)", "period 365", 1)]
    [InlineData("1 + (t > 1e6 and t < 1e6 + 0.1)", "period 365", 1)]
    [InlineData("1 + 1e-12*t", "period 365", 1)]
    [InlineData("1 + (mod(floor(t/7), 2) == 1)", "period 7", 1)]
    [InlineData("1", "period 365\nevery 7: I = I/2", 7)]
    [InlineData("1", "period 365\nevery 730: I = I/2", 7)]
    [InlineData("1", "period 365\nat 30: beta = 0.1", 7)]
    [InlineData("1", "period 365\nevery 365: beta = 1/(1 + t)", 7)]
    [InlineData("1", "period 365\nwhen t > 30: beta = 0.1", 7)]
    public void One_that_does_not_is_refused_at_the_line_that_breaks_it(string factor, string more, int line)
    {
        var refutation = Refutation(factor, more);
        Assert.Contains("does not repeat with its period", refutation.Message, StringComparison.Ordinal);
        Assert.Equal(line, refutation.Line);
    }

    [Fact]
    public void An_analysis_and_a_study_both_refuse_it()
    {
        var model = Sis("beta*(2 + cos(t))");
        Assert.Throws<InputException>(() => ModelAnalysis.Of(Load(model)));
        Assert.Throws<InputException>(() => Study(model, "gamma=1", "threshold(gamma)"));
    }

    private static Diagnostic Refutation(string factor, string more) =>
        Repetition.Refutation(
            new ModelFamily(Load(Sis($"beta*({factor})", more)), new Dictionary<string, double>(), []));
}
