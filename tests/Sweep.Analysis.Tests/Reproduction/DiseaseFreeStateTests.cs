using Sweep.Analysis.Scenarios;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Reproduction;

public class DiseaseFreeStateTests
{
    private const string Infection = "I' = beta*S*I - I\ninfected I\nnew I = beta*S*I\nbeta = 0.01\n";

    [Fact]
    public void The_initial_infected_join_the_susceptible()
    {
        var analysis = Analyze(ClosedSir);

        Near.Relative(3, analysis.R0.Value, 1e-14);
        Assert.Equal(1000, Assert.Single(analysis.Equilibria).State["S"]);
        Assert.Contains("continuum", Assert.Single(analysis.Notes));
    }

    [Fact]
    public void A_swept_initial_value_moves_a_conserved_total() =>
        Assert.Equal(
            [2.97, 3.3], Invented.Sweep(ClosedSir, "R0", ["I(0)"], [[0], [110]]).Select(r => Math.Round(r.Value, 12)));

    [Fact]
    public void A_negative_population_has_no_R0() =>
        Assert.Equal(
            (double.NaN, Failure.NoDiseaseFreeState),
            Invented.Sweep(
                ClosedSir.Replace("990", "1000 - immune\nimmune = 0", StringComparison.Ordinal),
                "R0",
                ["immune"],
                [[2000]])[0]);

    [Fact]
    public void The_immune_return_only_in_scenarios_where_immunity_wanes() =>
        Assert.Equal(
            [5, 3.5, 5],
            Invented.Sweep(ClosedSeirs, "R0", ["w"], [[1e-9], [0], [1e3]]).Select(r => Math.Round(r.Value, 12)));

    [Fact]
    public void Each_closed_population_keeps_its_own_total()
    {
        var model = LogisticVectors.Replace("birth*M*(1 - M/K)", "g*M", StringComparison.Ordinal);

        var state = Analyze(model).Equilibria[0].State;

        Assert.Equal((10_000, 5), (state["Sh"], state["Sv"]));
    }

    [Fact]
    public void A_count_of_cases_does_not_change_where_the_infected_go() =>
        Near.Relative(5 * 0.7, Analyze(ClosedSeirs + "\nC' = beta*S*I/N", ("w", 0)).R0.Value, 1e-14);

    [Fact]
    public void Logistic_vectors_settle_at_their_capacity_from_any_size()
    {
        var rows = Draws(60, (1e-3, 1e12), (0.11, 1e3), (1e-6, 1e13));

        var results = Invented.Sweep(LogisticVectors, "R0", ["K", "birth", "Sv(0)"], rows);

        Assert.All(rows.Zip(results), r =>
            Near.Relative(Math.Sqrt(3.6e-4 * r.First[0] * (1 - (0.1 / r.First[1]))), r.Second.Value, 1e-11));
    }

    [Theory]
    [InlineData(19.9, 0)]
    [InlineData(20.1, 1)]
    [InlineData(1e4, 1)]
    public void Of_two_rest_points_it_is_the_one_that_the_start_leads_to(double start, double r0) =>
        Near.Absolute(
            r0, Analyze(Infection + "S' = S*(S/20 - 1)*(1 - S/100) - beta*S*I", ("S(0)", start)).R0.Value, 1e-12);

    [Fact]
    public void Births_that_equal_deaths_conserve_the_population_at_that_value_alone()
    {
        var results = Invented.Sweep("seihcrd-living", "R0", ["Lambda"], [[6.25e-3], [6.3e-3], [6.2e-3]]);

        Near.Relative(1.3286003997, results[0].Value, 1e-9);
        Assert.Equal(
            [Failure.None, Failure.NoDiseaseFreeState, Failure.NoDiseaseFreeState], results.Select(r => r.Failure));
        Assert.All(results[1..], r => Assert.Equal(double.NaN, r.Value));
    }

    [Fact]
    public void Rates_that_balance_but_for_rounding_conserve_too() =>
        Near.Relative(
            0.5,
            Analyze(Infection + "S' = (b - d1 - d2)*S - beta*S*I\nb = 0.3\nd1 = 0.1\nd2 = 0.2\nS(0) = 50").R0.Value,
            1e-14);

    [Theory]
    [InlineData("S' = 2 - beta*S*I")]
    [InlineData("S' = 2 + 0.1*S - beta*S*I")]
    [InlineData("S' = -2 - 0.1*S - beta*S*I")]
    [InlineData("S' = S^2 - beta*S*I")]
    [InlineData("S' = 2 + b*(S + R) - b*S - beta*S*I\nR' = I - b*R\nb = 0.1")]
    [InlineData("S' = S*(1 - S/10) - S*P/(1 + S) - beta*S*I\nP' = S*P/(1 + S) - 0.5*P\nP(0) = 1")]
    public void A_population_that_never_rests_has_no_R0(string demography)
    {
        var analysis = Analyze(Infection + demography + "\nS(0) = 5");

        Assert.Null(analysis.R0);
        Assert.Contains("disease-free state", analysis.R0UndefinedReason);
        Assert.Null(analysis.NextGeneration);
    }

    [Fact]
    public void Imported_infection_leaves_no_disease_free_state_but_an_endemic_one()
    {
        var analysis = Analyze("ssmir", ("p", 0.9));

        Assert.Null(analysis.R0);
        Assert.Contains("no disease-free state, because I changes", analysis.R0UndefinedReason);
        var equilibrium = Assert.Single(analysis.Equilibria);
        Assert.Equal((EquilibriumKind.Endemic, Stability.Stable), (equilibrium.Kind, equilibrium.Stability));
        Assert.Empty(analysis.Warnings);
    }

    [Fact]
    public void A_pin_takes_the_place_of_the_initial_total()
    {
        var analysis = Analyze(ClosedSir + "\ndfe S = N\nN = 2000");

        Near.Relative(6, analysis.R0.Value, 1e-14);
        Near.Absolute(1, analysis.Effect("N").Elasticity.Value, 1e-12);
    }

    [Fact]
    public void A_pin_that_is_not_at_rest_gives_no_number()
    {
        var model = Infection + "S' = 10 - 0.1*S - beta*S*I\ndfe S = N\nN = 100";

        Assert.Equal(
            [(1, Failure.None), (double.NaN, Failure.PinnedStateNotAtRest)],
            Invented.Sweep(model, "R0", ["N"], [[100], [90]]));
        Assert.Equal(6, Assert.Single(Analyze(model, ("N", 90)).Warnings).Line);
    }

    [Fact]
    public void A_model_with_switches_is_analysed_at_time_zero()
    {
        var analysis = Analyze(ClosedSir.Replace("beta*S", "if(t < 30, beta, 0)*S", StringComparison.Ordinal));

        Near.Relative(3, analysis.R0.Value, 1e-14);
        Assert.Contains(analysis.Notes, note => note.Contains("t = 0", StringComparison.Ordinal));
    }
}
