using Sweep.Analysis.Tests.Reproduction;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Papers;

/// <summary>What Feriastuti and Adi (2021) print, and what is right where they slip.</summary>
public class FeriastutiTests
{
    private static readonly ModelAnalysis Analysis = Analyze("ssmir");

    [Theory]
    [InlineData("beta1", 0.000117128, 1e-9)]
    [InlineData("beta2", 0.9998829, 1e-7)]
    [InlineData("gamma", -0.5419894, 1e-7)]
    [InlineData("delta", -0.4577305, 1e-7)]
    public void The_printed_elasticities_need_other_values_than_its_table_has(
        string name, double printed, double lastDigit)
    {
        var asTabled = Invented.Sweep("ssmir", $"elasticity({name})", ["alpha", "delta"], [[0.77, 0.603]])[0].Value;

        Near.Absolute(printed, Analysis.Effect(name).Elasticity.Value, lastDigit);
        Assert.True(Math.Abs(asTabled - printed) > 10 * lastDigit);
    }

    [Fact]
    public void Restrictions_lower_R0_though_the_printed_elasticity_is_positive()
    {
        Near.Relative(0.6350657257, Analysis.R0.Value, 1e-9);
        Near.Relative(-6.793039e-5, Analysis.Effect("alpha").Elasticity.Value, 1e-6);

        // The printed figure is the rise in Sm alone, without the fall in S.
        Near.Relative(4.919182e-5, Analysis.Effect("beta2").Elasticity.Value * 3.69e-5 / (0.75 + 3.69e-5), 1e-6);
    }

    [Fact]
    public void No_endemic_equilibrium_exists_below_the_threshold()
    {
        string[] varied = ["beta1", "beta2", "alpha"];
        var rows = Draws(300, (1e-10, 1e-6), (1e-10, 1e-7), (1e-6, 1));

        var (r0s, prevalences) = (
            Invented.Sweep("ssmir", "R0", varied, rows), Invented.Sweep("ssmir", "endemic(I)", varied, rows));

        Assert.InRange(r0s.Count(r => r.Value < 1), 50, 250);
        Assert.Equal(r0s.Select(r => r.Value > 1 ? 1 : 0), prevalences.Select(r => Math.Sign(r.Value)));
    }
}
