using Sweep.Analysis.Scenarios;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Reproduction;

public class ElasticityAndThresholdTests
{
    [Theory]
    [InlineData(LogisticVectors, "K", 0.5)]
    [InlineData(LogisticVectors, "birth", 0.125)]
    [InlineData(LogisticVectors, "g", -0.625)]
    [InlineData(LogisticVectors, "a", 1)]
    [InlineData(ClosedSeirs, "w", 0)]
    [InlineData(TwoStrains, "b2", 0)]
    [InlineData(Patches, "n", (0.6 / 1.5) - 0.75)]
    [InlineData("sisv", "phi", -0.1875)]
    public void An_elasticity_includes_the_movement_of_the_disease_free_state(
        string model, string name, double expected)
    {
        Near.Absolute(expected, Analyze(model).Effect(name).Elasticity.Value, 1e-10);
        Near.Absolute(expected, Invented.Sweep(model, $"elasticity({name})", [], [[]])[0].Value, 1e-10);
    }

    [Fact]
    public void An_initial_value_has_an_elasticity_and_a_threshold()
    {
        Near.Absolute(0.99, Invented.Sweep(ClosedSir, "elasticity(S(0))", ["gamma"], [[0.2]])[0].Value, 1e-12);
        Near.Relative(1990, Invented.Sweep(ClosedSir, "threshold(S(0))", ["gamma"], [[0.6]])[0].Value, 1e-12);
    }

    [Theory]
    [InlineData("ssmir", "p")]
    [InlineData("seihcrd-living", "Lambda")]
    public void There_is_no_elasticity_where_a_change_leaves_no_disease_free_state(string model, string name)
    {
        Assert.Null(Analyze(model).Effect(name).Elasticity);
        Assert.Equal((double.NaN, Failure.None), Invented.Sweep(model, $"elasticity({name})", [], [[]])[0]);
    }

    [Fact]
    public void Tied_strains_have_an_elasticity_only_for_what_moves_both_alike()
    {
        var analysis = Analyze(TwoStrains, ("b1", 1));

        Assert.Null(analysis.Effect("b1").Elasticity);
        Near.Absolute(-0.2, analysis.Effect("mu").Elasticity.Value, 1e-10);
        Assert.Equal(
            [double.NaN, 1],
            Invented.Sweep(TwoStrains, "elasticity(b1)", ["b1"], [[1], [2]]).Select(r => Math.Round(r.Value, 12)));
    }

    [Theory]
    [InlineData("p", "p = 1e-9", 1)]
    [InlineData("p*1e9", "p = 0", 1e-9)]
    [InlineData("3/p", "p = 0", 3)]
    [InlineData("p", "p = 0.5 in [0, 1]", 1)]
    [InlineData("p", "p = 0.5 in [0, 0.99]", double.NaN)]
    [InlineData("0.8*(1 - p)", "p = 0.3", double.NaN)]
    [InlineData("50*(1 - p)", "p = 0.3", 0.98)]
    [InlineData("2 - p", "p = 1", 1)]
    [InlineData("1e8*(1 - p)", "p = 0.2 in [0, 1]", 1 - 1e-8)]
    [InlineData("exp(p + 7)", "p = 2 in [-inf, inf]", -7)]
    [InlineData("(p + 2)/(p + 1)", "p = 1", double.NaN)]
    [InlineData("if(p < 3, 0.5, 2)", "p = 1", double.NaN)]
    [InlineData("1/(5 - p)", "p = 3.9", 4)]
    [InlineData("0.01/(5 - p)", "p = 1", 4.99)]
    [InlineData("(p - 5)^2", "p = 4.9", 4)]
    [InlineData("(p - 5)^2", "p = 5.1", 6)]
    [InlineData("0.999999 + (p - 7)^2", "p = 1", 6.999)]
    [InlineData("0.999999 + (p - 7)^2", "p = 7.2", 7.001)]
    [InlineData("0.999999 + (p - 0.98)^2", "p = 0.3 in [0, 1]", 0.979)]
    public void A_threshold_is_the_nearest_value_in_range_at_which_R0_is_one(
        string r0, string parameter, double expected)
    {
        var (gain, loss) = r0.EndsWith("/(5 - p)", StringComparison.Ordinal) ? (r0[..^8], "5 - p") : (r0, "1");
        var model = $"I' = ({gain})*I - ({loss})*I\ninfected I\nnew I = ({gain})*I\n{parameter}";

        var (value, failure) = Invented.Sweep(model, "threshold(p)", [], [[]])[0];

        Assert.Equal((Failure.None, double.IsNaN(expected)), (failure, double.IsNaN(value)));
        Assert.False(Math.Abs(value - expected) > 1e-11 * Math.Abs(expected), $"Got {value:R}.");
    }

    [Fact]
    public void R0_is_one_at_every_threshold_of_an_analysis()
    {
        var thresholds = Analyze("sveiqmr", ("beta", 0.95)).Parameters.Where(p => p.Threshold is not null).ToList();

        Assert.Equal(
            ["beta", "gamma3", "mu", "sigma", "theta1", "theta2", "xi"], thresholds.Select(p => p.Name).Order());
        Assert.All(thresholds, p =>
        {
            string[] varied = [.. new[] { p.Name, "beta" }.Distinct()];
            Near.Relative(1, Invented.Sweep("sveiqmr", "R0", varied, [[p.Threshold.Value, 0.95]])[0].Value, 1e-13);
        });
    }

    [Fact]
    public void A_threshold_fails_where_there_is_never_an_R0() =>
        Assert.Equal(
            (double.NaN, Failure.NoDiseaseFreeState), Invented.Sweep("ssmir", "threshold(beta2)", ["p"], [[0.5]])[0]);
}
