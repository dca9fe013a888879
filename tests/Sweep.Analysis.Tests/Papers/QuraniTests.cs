using Sweep.Analysis.Tests.Reproduction;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Papers;

/// <summary>The figures that Qur'ani (2022) prints, to the digits that they hold.</summary>
public class QuraniTests
{
    private const double Mu = 6.25e-3;

    private static readonly ModelAnalysis Below = Analyze("seihcrd", ("eta", 0.5), ("zeta", 0.1));
    private static readonly ModelAnalysis Above = Analyze("seihcrd");

    [Fact]
    public void R0_is_as_printed_with_parts_from_I_H_and_C()
    {
        Near.Relative(0.8118562506, Below.R0.Value, 1e-9);
        Near.Relative(1.328600399, Above.R0.Value, 1e-9);
        Assert.Equal(["I", "H", "C"], Above.R0Parts.Keys);
        Near.Relative(0.91 * 0.15 * 0.5 * 0.37 / (0.37625 * 0.18665), Above.R0Parts["I"], 1e-12);
    }

    [Fact]
    public void Only_the_second_case_has_an_endemic_equilibrium()
    {
        double[] printed = [2.033719093e8, 1.110101174e6, 1.100287796e6, 4.902325516e6, 3.948938851e5];

        Assert.Single(Below.Equilibria);
        Assert.All(printed.Zip(Above.Equilibria[1].State.Values), pair => Near.Relative(pair.First, pair.Second, 1e-9));
    }

    [Theory]
    [InlineData(false, 0, new[] { 0.68040, 0.1128157850, 0.004723587814, 4.080071006e-5 })]
    [InlineData(true, 0, new[] { 0.68040, 0.09905178500, 0.00156137263, -7.12600321e-5 })]
    [InlineData(true, 1, new[] { 0.688703752, 0.1146947084, 0.00461392326, 4.330418983e-5, 4.453752015e-7 })]
    public void The_polynomials_are_ours_without_their_factors_of_lambda_plus_mu(
        bool isAbove, int equilibrium, double[] printed)
    {
        double[] polynomial = [1, .. printed];
        while (polynomial.Length < 7)
        {
            polynomial = [.. polynomial.Append(0).Zip(polynomial.Prepend(0), (a, lower) => a + (Mu * lower))];
        }

        var ours = (isAbove ? Above : Below).Equilibria[equilibrium].Characteristic;

        Assert.All(polynomial.Zip(ours), pair => Near.Relative(pair.First, pair.Second.Value.Value, 1e-7));
    }

    [Fact]
    public void The_elasticities_are_as_printed_and_in_that_order()
    {
        (string Name, double Value)[] printed =
        [
            ("mu", -1.105079262),
            ("Lambda", 1),
            ("beta1", 0.7235234270),
            ("omega", -0.6568001727),
            ("beta0", 0.2706484214),
            ("kappa", -0.1527142238), ("zeta", -0.1401643950), ("eta", -0.09890109894), ("alpha", -0.09762320552),
            ("gamma", 0.01661129595), ("beta2", 0.005828151890), ("mu_h", -0.003078750809), ("mu_I", -0.001221713791),
            ("delta", 0.0004961381149), ("sigma", -0.0004224880185), ("mu_c", -0.0001676174809),
        ];

        Assert.Equal(printed.Select(p => p.Name), Above.Parameters.Take(16).Select(p => p.Name));
        Assert.All(printed, p => Near.Absolute(p.Value, Above.Effect(p.Name).Elasticity.Value, 1e-9));
    }

    [Fact]
    public void The_sigma_of_its_table_does_not_give_its_R0() =>
        Assert.InRange(Invented.Sweep("seihcrd", "R0", ["sigma"], [[0.027]])[0].Value - 1.328600399, 1e-4, 1e-3);

    [Fact]
    public void A_living_population_has_the_same_R0_and_no_endemic_equilibrium()
    {
        var living = Analyze("seihcrd-living");

        Near.Relative(Above.R0.Value, living.R0.Value, 1e-13);
        Assert.Equal(EquilibriumKind.DiseaseFree, Assert.Single(living.Equilibria).Kind);
    }
}
