using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Bifurcations;

public class UnusualBranchTests
{
    [Fact]
    public void A_parameter_that_leaves_R0_alone_still_has_a_fold()
    {
        var diagram = Cases.Trace("beds", "k");

        Assert.Equal((null, null), (diagram.Threshold, diagram.Direction));
        Near.Relative(25, Assert.Single(diagram.Of(BifurcationKind.Fold)).Parameter, 1e-12);
        Near.Relative(0.8, diagram.CriticalR0.Value, 1e-14);
    }

    [Theory]
    [InlineData("low=0.9", 0.9, 2)]
    [InlineData("low=0.9999", 0.9999, 2)]
    [InlineData("low=0.5", 0.64, 2)]
    [InlineData("low=0.9 b=0", 1, 2)]
    [InlineData("low=1.2", 1, 1)]
    public void R0_need_not_be_monotone(string set, double critical, int branches)
    {
        var diagram = Cases.Trace("valley", "p", set, 0, 5);

        Near.Relative(critical, diagram.CriticalR0.Value, 1e-10);
        Assert.Equal(branches, diagram.Endemic().Length);
    }

    [Fact]
    public void A_closed_loop_is_traced_once()
    {
        var diagram = Cases.Trace("island", "p");

        var loop = Assert.Single(diagram.Endemic()).Points;
        Assert.Equal(loop[0].State, loop[^1].State);
        Assert.Equal(
            [1.5, 2.5], diagram.Of(BifurcationKind.Fold).Select(fold => Math.Round(fold.Parameter, 12)).Order());
    }

    [Fact]
    public void Endemic_equilibria_are_found_where_R0_is_zero()
    {
        var diagram = Cases.Trace("pairs", "beta");

        Assert.Equal(0, diagram.CriticalR0);
        Near.Relative(4, Assert.Single(diagram.Of(BifurcationKind.Fold)).Parameter, 1e-13);
    }

    [Fact]
    public void A_branch_may_run_to_infinity()
    {
        var diagram = Cases.Trace("unbounded", "beta");

        Assert.Equal((true, 1), (diagram.IsComplete, diagram.CriticalR0.Value));
        Assert.Contains("without bound as beta nears 2", Assert.Single(diagram.Notes), StringComparison.Ordinal);
        Assert.All(diagram.Endemic()[0].Points, point =>
            Near.Relative((point.Parameter - 1) / (2 - point.Parameter), point.Prevalence, 1e-9, 1e-14));
    }

    [Fact]
    public void A_branch_reaches_a_bound_at_which_the_model_is_singular()
    {
        var diagram = Cases.Trace("sisv", "mu");

        Assert.True(diagram.IsComplete);
        Near.Relative(3 * 0.07 / 0.31, diagram.CriticalR0.Value, 1e-12);
    }

    [Fact]
    public void A_jump_of_R0_at_a_bound_is_not_on_the_branch()
    {
        // At mu = 0 the disease-free state is the initial population, which is empty.
        var model = Model.Parse(
            "S' = mu - mu*S - b*S*I + w*R\nI' = b*S*I - (1 + mu)*I\nR' = I - (w + mu)*R\ninfected I\nnew I = b*S*I\nb "
                + "= 2\nw = 0.1\nmu = 0.01");

        var diagram = Cases.Trace(model, "mu");

        Assert.Equal(1, diagram.CriticalR0);
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points), point =>
            Near.Relative(2 / (1 + point.Parameter), point.R0, 1e-9));
    }

    [Fact]
    public void Every_parameter_of_a_waterborne_model_is_followed_alike_by_studies_and_diagrams()
    {
        var random = new Random(7);
        var model = Cases.Load("cholera");
        foreach (var parameter in model.Parameters)
        {
            var set = string.Join(
                ' ',
                model.Parameters.Select(p =>
                    FormattableString.Invariant($"{p.Name}={random.LogUniform(p.Value / 4, p.Value * 4)}")));
            Assert.True(Cases.Trace(model, parameter.Name, set).IsComplete, $"{parameter.Name} with {set}");
        }

        var nearSingular = "N=215800 mu=2.544e-5 be=0.007662 K=1026000 bh=2.277e-6 m=0.0002861 w=0.00126 g=0.1192 "
            + "c=0.3292 a=0.1122 xi=20.24 dl=0.02714";
        Assert.True(Cases.Trace(model, "mu", nearSingular).IsComplete);
    }

    [Fact]
    public void R0c_is_the_limit_where_the_parameter_has_no_end() =>
        Near.Absolute(0, Cases.Trace("malaria", "delta", "b=0.3").CriticalR0.Value, 1e-9);

    [Theory]
    [InlineData("b1", new[] { 1.0, 2 })]
    [InlineData("b2", new[] { 0.5, 1, 1.4 })]
    public void A_second_strain_joins_at_a_transcritical_point(string parameter, double[] crossings)
    {
        var diagram = Cases.Trace("strains", parameter, from: 0, to: 3);

        Assert.Equal(
            crossings.Order(),
            diagram.Of(BifurcationKind.Transcritical).Select(point => Math.Round(point.Parameter, 10)).Order());
        var both = Assert.Single(diagram.Endemic(), branch =>
            branch.Points[1].State["I1"] > 0 && branch.Points[1].State["I2"] > 0);
        Assert.All(both.Points.Skip(1).SkipLast(1), point => Assert.True(point.IsStable));
    }

    [Fact]
    public void Strains_that_tie_exactly_are_shown_one_by_one()
    {
        var model = Model.Parse(
            "S' = m - m*S - b*S*(A + B)\nA' = b*S*A - A\nB' = b*S*B - B\ninfected A, "
                + "B\nnew A = b*S*A\nnew B = b*S*B\nb = 2\nm = 0.1");

        var diagram = Cases.Trace(model, "b");

        Assert.Equal(
            (BifurcationKind.Transcritical, 2), (Assert.Single(diagram.Points).Kind, diagram.Endemic().Length));
        Assert.Contains("not isolated", Assert.Single(diagram.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_threshold_may_lie_at_zero()
    {
        var diagram = Cases.Trace(
            Model.Parse("c = exp(x)*(1 + 4*I)*(1 - I)*I\nI' = c - I\ninfected I\nnew I = c\nx = -1"), "x");

        Near.Relative(Math.Log(0.64), Assert.Single(diagram.Of(BifurcationKind.Fold)).Parameter, 1e-13);
        Near.Absolute(0, Assert.Single(diagram.Of(BifurcationKind.Transcritical)).Parameter, 1e-15);
    }

    [Fact]
    public void The_weaker_strain_can_set_R0c()
    {
        var diagram = Cases.Trace("weak-strain", "beta");

        Assert.Equal(BifurcationDirection.Forward, diagram.Direction);
        Near.Relative(0.64 / 0.9, diagram.CriticalR0.Value, 1e-13);
        Assert.Contains(diagram.Of(BifurcationKind.Transcritical), point =>
            Math.Abs(point.Parameter - (1 / 0.9)) < 1e-12);
    }

    [Fact]
    public void Hosts_and_vectors_fold_where_their_quadratic_has_a_double_root()
    {
        // With x = Ih/Nh, the equilibrium needs R0² = (1 + 4bx)/((1 - x)(1 + 25x)).
        var fold = Assert.Single(Cases.Trace("malaria", "b").Of(BifurcationKind.Fold));

        var (x, pull) = (fold.State["Ih"] / (fold.State["Sh"] + fold.State["Ih"]), 4 * fold.Parameter);
        Near.Relative((1 + (pull * x)) / ((1 - x) * (1 + (25 * x))), fold.R0 * fold.R0, 1e-12);
        Near.Relative(pull / (1 + (pull * x)), (25 / (1 + (25 * x))) - (1 / (1 - x)), 1e-10);
    }

    [Theory]
    [InlineData("1 - exp(-beta*I/N)")]
    [InlineData("log(1 + beta*I/N)")]
    public void An_incidence_that_loses_digits_is_still_followed(string force)
    {
        var diagram = Cases.Trace(
            Model.Parse(Cases.Load("escape").Text.Replace("1 - exp(-beta*I/N)", force, StringComparison.Ordinal)),
            "beta");

        Assert.Equal((true, 1), (diagram.IsComplete, diagram.CriticalR0.Value));
        Near.Relative(0.20003, Assert.Single(diagram.Points).Equilibrium.Parameter, 1e-13);
    }

    [Fact]
    public void Small_wiggles_at_any_prevalence_are_not_stepped_over()
    {
        var random = new Random(5);
        double[][] rows = [.. Enumerable.Range(0, 400).Select(_ =>
            random.LogUniform(1e-7, 0.3) is var k
                ? new[] { k * random.LogUniform(0.7, 30), k, random.Next(1, 21) }
                : null)];

        var block = Cases.Measure("bump", "beta", ["h", "K", "n"], rows);

        foreach (var (index, row) in rows.Index())
        {
            double Beta(double i) => 1 / ((1 - i) * (1 + (row[0] / (1 + Math.Pow(row[1] / i, row[2])))));
            var least = Enumerable.Range(-3000, 6000)
                .Select(k => row[1] * Math.Exp(k * 1e-3))
                .Where(i => i < 1)
                .Min(Beta);
            Near.Absolute(Math.Min(least, 1), block.Result(Cases.Critical)[index], 1e-4 * row[0]);
        }
    }

    [Theory]
    [InlineData("closed-sir", "beta", Failure.NoEndemicBranch)]
    [InlineData("seihcrd-living", "eta", Failure.NoEndemicBranch)]
    [InlineData("jump", "beta", Failure.BranchLost)]
    internal void What_cannot_be_followed_fails_with_its_reason(string model, string parameter, Failure reason)
    {
        var diagram = Cases.Trace(model, parameter);
        var block = Cases.Block([[0.5]]);
        Cases.Measurer(new ModelFamily(diagram.Model, diagram.Set, [parameter]), parameter).Measure(block, default);

        Assert.Null(diagram.CriticalR0);
        Assert.Single(diagram.Notes);
        Assert.Equal(reason == Failure.NoEndemicBranch, diagram.IsComplete);
        Assert.Equal(reason == Failure.NoEndemicBranch, diagram.Direction is null);
        Assert.Equal(diagram.Threshold, Assert.Single(diagram.Points).Equilibrium.Parameter);
        Assert.Equal((reason, reason), (block.Failures(Cases.Critical)[0], block.Failures(Cases.Regime)[0]));
    }
}
