using Sweep.Analysis.Bifurcations;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Bifurcations;

public class HardCaseTests
{
    [Fact]
    public void A_parameter_that_lowers_R0_folds_above_its_threshold()
    {
        var diagram = Cases.Trace("sisv", "phi");

        var fold = Assert.Single(diagram.Of(BifurcationKind.Fold));
        Assert.True(diagram.B < 0 && fold.Parameter > diagram.Threshold);
        Near.Relative(Cases.SisvCritical(0.2, fold.Parameter), diagram.CriticalR0.Value, 1e-12);
    }

    [Theory]
    [InlineData(1.02)]
    [InlineData(1.0002)]
    [InlineData(1.000002)]
    public void A_fold_beside_the_threshold_is_found(double b)
    {
        var diagram = Cases.Trace("fold-back", "beta", FormattableString.Invariant($"b={b} c=0"));

        Assert.Equal(BifurcationDirection.Backward, diagram.Direction);
        Near.Absolute(4 * b / ((1 + b) * (1 + b)), diagram.CriticalR0.Value, 1e-14);
        Near.Relative((b - 1) / (2 * b), Assert.Single(diagram.Of(BifurcationKind.Fold)).Prevalence, 1e-9, 1e-10);
    }

    [Fact]
    public void A_forward_branch_can_fold_back_below_the_threshold()
    {
        var diagram = Cases.Trace("fold-back", "beta");

        double[] folds = [(1 - Math.Sqrt(0.5)) / 3, (1 + Math.Sqrt(0.5)) / 3];
        Assert.Equal(BifurcationDirection.Forward, diagram.Direction);
        Assert.Equal(folds, diagram.Of(BifurcationKind.Fold).Select(fold => fold.Prevalence), (a, b) =>
            Math.Abs(a - b) < 1e-12);
        Near.Relative(1 / ((1 - folds[1]) * (1 + (6 * folds[1] * folds[1]))), diagram.CriticalR0.Value, 1e-13);
        Assert.All(
            Assert.Single(diagram.Endemic()).Points.Skip(1),
            point =>
                Assert.Equal(point.Prevalence < folds[0] - 1e-9 || point.Prevalence > folds[1] + 1e-9, point.IsStable));
    }

    [Fact]
    public void A_branch_turns_at_the_kink_of_a_capacity()
    {
        var diagram = Cases.Trace("beds", "beta");

        // Above the capacity, beta = d(m + k/I)/(A - mI - k).
        static double Beta(double infected) => 0.1 * (0.5 + (10 / infected)) / (90 - (0.5 * infected));
        Assert.Equal(BifurcationDirection.Forward, diagram.Direction);
        Near.Relative(Beta(5), diagram.Of(BifurcationKind.Fold)[0].Parameter, 1e-9);
        Near.Relative(Beta(Math.Sqrt(4000) - 20) / 0.0025, diagram.CriticalR0.Value, 1e-12);
    }

    [Fact]
    public void The_upper_branch_changes_stability_at_a_Hopf_point()
    {
        var diagram = Cases.Trace("beds", "beta");

        // The trace k/I - d - beta*I vanishes at I = 60, where the determinant is 1/60.
        var hopf = Assert.Single(diagram.Points, point => point.Kind == BifurcationKind.Hopf);
        Near.Relative(1.0 / 900, hopf.Equilibrium.Parameter, 1e-12);
        Near.Relative(60, hopf.Equilibrium.State["I"], 1e-11);
        Near.Relative(2 * Math.PI * Math.Sqrt(60), hopf.Period.Value, 1e-10);
        Assert.All(diagram.Endemic()[0].Points.Where(point => point.Prevalence > 6), point =>
            Assert.Equal(point.Prevalence > 60.0001, point.IsStable));
    }

    [Fact]
    public void A_Hopf_point_far_above_the_threshold_is_in_the_automatic_range()
    {
        var hopf = Assert.Single(Cases.Trace("hopf", "beta").Of(BifurcationKind.Hopf));

        var (beta, s, i) = (hopf.Parameter, hopf.State["S"], hopf.State["I"]);
        Near.Absolute(0, (beta * s * (1 + (200 * i))) - 1.02 - 0.02 - (beta * i * (1 + (100 * i))), 1e-11);
    }

    [Theory]
    [InlineData("beta", 4.04e-9)]
    [InlineData("size", 4.04e8 / 3)]
    [InlineData("S(0)", (4.04e8 / 3) - 1000)]
    public void A_conserved_total_of_1e8_with_a_rate_of_1e_minus_9(string parameter, double threshold)
    {
        var diagram = Cases.Trace("sisv-people", parameter);

        Near.Relative(threshold, diagram.Threshold.Value, 1e-12);
        Near.Relative(Cases.SisvCritical(0.2, 0.3), diagram.CriticalR0.Value, 1e-12);
        Assert.True(diagram.Endemic()[0].Points[^1].IsStable && diagram.Branches[0].Points[0].IsStable);
        Assert.All(diagram.Endemic()[0].Points, point =>
            Near.Relative(parameter == "beta" ? 1e8 : point.Parameter, point.State.Values.Sum(), 2e-5));
    }

    [Fact]
    public void A_branch_runs_to_the_end_of_the_range()
    {
        var end = Assert.Single(Cases.Trace("seihcrd", "eta").Endemic()).Points[^1];

        Assert.Equal(0, end.Parameter);
        Near.Relative(2.702e8 / end.R0, end.State["S"], 1e-12);
    }

    [Theory]
    [InlineData("beta = 3 in [3, 10]", 3 / 4.04)]
    [InlineData("beta = 3 in [2.9, 3.5]", 2.9 / 4.04)]
    [InlineData("beta = 1 in [0, 3.5]", 0.69599441364447)]
    [InlineData("beta = 1 in [0, 2.5]", 1)]
    [InlineData("beta = 6 in [5, 10]", 1)]
    [InlineData("beta = 6 in [4.04, 10]", 1)]
    public void Only_the_declared_range_counts_for_R0c(string line, double expected)
    {
        var text = Cases.Load("sisv").Text.Replace("beta  = 3    in [0, inf]", line, StringComparison.Ordinal);

        Near.Relative(expected, Cases.Trace(Model.Parse(text), "beta").CriticalR0.Value, 1e-12);
    }

    [Fact]
    public void A_branch_that_folds_outside_the_declared_range_is_found_again()
    {
        var text = Cases.Load("fold-back").Text.Replace(
            "beta = 0.5", "beta = 0.5 in [0, 1.02]", StringComparison.Ordinal);

        var diagram = Cases.Trace(Model.Parse(text), "beta");

        Near.Relative(Cases.Trace("fold-back", "beta").CriticalR0.Value, diagram.CriticalR0.Value, 1e-12);
        Assert.Equal(2, diagram.Endemic().Length);
    }

    [Fact]
    public void A_window_between_the_fold_and_the_threshold_shows_both_arms()
    {
        var diagram = Cases.Trace("sisv", "beta", from: 2.9, to: 3.5);

        Assert.Empty(diagram.Points);
        Near.Relative(4.04, diagram.Threshold.Value, 1e-14);
        Assert.Equal(
            [false, true],
            diagram.Endemic().Select(arm => arm.Points.Select(point => point.IsStable).Distinct().Single()));
        Assert.All(
            diagram.Branches,
            arm =>
                Assert.Equal(
                    (2.9, 3.5), (arm.Points.Min(point => point.Parameter), arm.Points.Max(point => point.Parameter))));
    }

    [Theory]
    [InlineData("b=1 c=6", BifurcationDirection.Backward)]
    [InlineData("b=1 c=0", BifurcationDirection.Forward)]
    [InlineData("b=1 c=1", BifurcationDirection.Forward)]
    public void With_a_of_zero_the_branch_gives_the_direction(string set, BifurcationDirection expected)
    {
        var diagram = Cases.Trace("fold-back", "beta", set);

        Assert.Equal((0, expected), (diagram.A.Value, diagram.Direction.Value));
    }

    [Fact]
    public void The_coefficient_b_includes_the_movement_of_the_disease_free_state()
    {
        // Births k act on infection only through S = k/mu1.
        Near.Relative(0.00132 / 0.00118, Cases.Trace("sir", "k").B.Value, 1e-12);
    }

    [Fact]
    public void Sixty_four_states_are_traced()
    {
        var diagram = Cases.Trace(Model.Parse(TestModels.AgeStructured()), "beta");

        var end = Assert.Single(diagram.Endemic()).Points[^1];
        Assert.Equal(
            (BifurcationDirection.Forward, 1, true), (diagram.Direction.Value, diagram.CriticalR0.Value, end.IsStable));
        var force = end.Parameter * Enumerable.Range(1, 16)
            .Sum(j => TestModels.Contact(3, j) * end.State[$"I{j}"] / TestModels.GroupSize(j));
        Near.Relative(4e-5 * TestModels.GroupSize(3) / (force + 4e-5), end.State["S3"], 1e-11);
    }
}
