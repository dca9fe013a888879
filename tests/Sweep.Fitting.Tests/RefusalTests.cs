using Sweep.Models;
using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class RefusalTests
{
    private const string Beta = "fit.beta = { from = 0.1, to = 2 }\n";
    private const string Counts = "observe.y = 'poisson(I)'\n";

    [Theory]
    [InlineData("poisson(I)", -1, "cases.csv:3: -1 in column 'y' is negative")]
    [InlineData("poisson(I)", 2.5, "cases.csv:3: 2.5 in column 'y' is not a whole number")]
    [InlineData("negbin(I, 5)", 2.5, "cases.csv:3: 2.5 in column 'y' is not a whole number")]
    [InlineData("lognormal(I, 1)", 0, "cases.csv:3: 0 in column 'y' is not above 0")]
    public void An_observation_that_its_noise_cannot_give_is_refused_with_its_line(
        string noise, double value, string reason) =>
        AssertRefused(() => Of(Sir, Table(4, value, 9), $"{Beta}observe.y = '{noise}'"), reason);

    [Theory]
    [InlineData(
        Counts + "fit.beta = { from = 0.1, to = 2, prior = 'uniform(3, 4)' }",
        "f.toml:4:43: uniform(3, 4) has no mass inside")]
    [InlineData(Counts + "fit.beta = { from = 2, to = 1 }", "'to' must be above 'from'")]
    [InlineData(Counts + "fit.beta = { from = 0, to = 1, scale = 'log' }", "must be above 0")]
    [InlineData(Counts + "fit.beta = { from = -1, to = 1 }", "outside its range")]
    [InlineData(Counts + "fit.beta = { from = 0, to = 1, start = 0.5 }", "needs no starting value")]
    [InlineData(Counts + "fit.beta = 0.5", "must be its bounds")]
    [InlineData(Counts + "fit.betta = { from = 0, to = 1 }", "did you mean 'beta'?")]
    [InlineData(Counts + "fit.I = { from = 0, to = 1 }", "its initial value is \"I(0)\"")]
    [InlineData(Counts + Beta + "set.beta = 1", "because it is fitted")]
    [InlineData(Counts + Beta + "grid.gamma = [1]", "a fit has no [grid]")]
    [InlineData(Counts + Beta + "minimize = 'R0'", "cannot be used with [observe]")]
    [InlineData(Counts + Beta + "outputs.gamma = 'R0'", "an input is already called 'gamma'")]
    [InlineData(Counts + Beta + "posterior.draws = 2000000", "above the limit")]
    [InlineData(Counts, "no section [fit]")]
    [InlineData(Beta, "neither [observe] nor 'minimize'")]
    [InlineData(Beta + "observe.y = 'I'", "there are poisson(x), negbin(x, k)")]
    [InlineData(Beta + "observe.y = 'negbin(I)'", "negbin(x, k)")]
    [InlineData(Beta + "observe.y = 'negbin(I, k)'", "to fit it, add k = {")]
    [InlineData(Beta + "observe.y = 'normal(I, 0)'", "the sd of normal must be above 0")]
    [InlineData(Beta + "observe.z = 'poisson(I)'", "has no column 'z'")]
    [InlineData(Beta + "minimize = 'R0 < 1'", "a condition goes in 'require'")]
    [InlineData(Beta + "minimize = 'beta'\nrequire = 'R0 == 1'", "must be an inequality")]
    [InlineData(Beta + "minimize = 'beta'\nposterior.draws = 100", "a posterior needs a likelihood")]
    [InlineData(Beta + "[outputs]\nminimize = 'beta'", "move it above the first [section]")]
    public void A_slip_is_refused_with_its_cause(string keys, string reason) =>
        AssertRefused(() => Of(Sir, Table(4, 9), keys), reason);

    [Fact]
    public void Data_that_no_point_can_give_are_refused_with_their_line() => AssertRefused(
        () => Of(Sir, "t,y\n0,4\n1,9", Beta + "observe.y = 'poisson(increase(C))'\nsearch.starts = 2").Solve(),
        "cases.csv:2: the data have a likelihood of zero at every point that was tried");

    [Fact]
    public void Damaged_fits_are_read_or_refused_and_nothing_else()
    {
        const string Keys = """
            [fit]
            beta = { from = 0.1, to = 2, scale = "log", prior = "normal(1, 1)" }
            k = { from = 1, to = 9 }
            [observe]
            y = "negbin(increase(C), k)"
            [outputs]
            R0 = "R0"
            [posterior]
            draws = 100
            """;
        Damage.To(Keys).Check(300, keys =>
        {
            var fault = Record.Exception(() => Of(Sir, Table(4, 9), keys));

            Assert.True(fault is null or InputException, $"{fault}\n{keys}");
        });
    }
}
