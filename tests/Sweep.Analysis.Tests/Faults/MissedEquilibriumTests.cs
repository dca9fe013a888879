using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Bifurcations;
using static Sweep.Analysis.Tests.Faults.Asking;

namespace Sweep.Analysis.Tests.Faults;

public class MissedEquilibriumTests
{
    [Fact]
    public void A_reservoir_keeps_infection_alive_where_no_threshold_leads()
    {
        var row = Study("waterborne-growth", "", "R0c(be)", "regime(be)", "endemic(I)", "equilibria()", "outcome()");
        Near.Relative(0.0499850045, row[0], 1e-9);
        Near.Relative(2.8296307657, row[2], 1e-9);
        Assert.Equal((1, 2, Outcome.Bistable), (row[1], row[3], (Outcome)row[4]));
        Assert.True(Trace("waterborne-growth", "be").IsComplete);
    }

    [Fact]
    public void A_branch_goes_on_without_the_predator_that_it_starves()
    {
        var diagram = Cases.Trace(Load("prey-disease"), "beta", "beta=0.1", 0, 0.1);
        var end = Assert.Single(diagram.Endemic().SelectMany(branch => branch.Points), point => point.Parameter == 0.1);
        Assert.Equal((true, true, 0), (diagram.IsComplete, end.IsStable, end.State["P"]));
        Near.Relative(3, end.State["S"], 1e-10);
        Near.Relative(97.0 / 11, end.State["I"], 1e-10);
        Assert.Single(diagram.Of(BifurcationKind.Transcritical), point => Math.Abs(point.Parameter - 0.0703684) < 1e-7);
        Assert.All(diagram.Endemic(), branch =>
            Assert.Distinct(branch.Points.Select(point => (Math.Round(point.Parameter, 12), point.State["P"]))));
    }

    [Theory]
    [InlineData("new C = c*(l2*A + l1*B)")]
    [InlineData("")]
    public void A_line_of_second_infections_changes_nothing(string line)
    {
        var model = Load("sis-coinfection").Text.Replace("new C = c*(l2*A + l1*B)", line, StringComparison.Ordinal);
        var row = Study(model, "", "R0c(b1)", "regime(b1)");
        Near.Relative(0.6862745098, row[0], 1e-9);
        Assert.Equal(1, row[1]);
        Assert.True(Trace(model, "b1").IsComplete);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.01)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void Branches_are_found_where_R0_is_always_zero(double k)
    {
        var set = FormattableString.Invariant($"d=0.01 mu=3 nu=0.01 al=0.01 b=10 k={k}");
        var diagram = Trace("ruan-wang", "k", set);
        Assert.Equal((0, true), (diagram.CriticalR0, diagram.IsComplete));
        Near.Absolute(0.00199930499, Assert.Single(diagram.Of(BifurcationKind.Fold)).Parameter, 1e-11);
        Near.Absolute(0.04016537255, Assert.Single(diagram.Of(BifurcationKind.Hopf)).Parameter, 1e-11);
        Assert.Equal(k > 0.002 ? 2 : 0, Study("ruan-wang", set, "equilibria()")[0]);
    }

    [Fact]
    public void A_branch_ends_exactly_where_the_population_dies_out()
    {
        var diagram = Trace("wolbachia", "f");
        Near.Relative(2.0 / 17, diagram.CriticalR0.Value, 1e-11);
        Assert.Single(diagram.Notes, note => note.Contains("dies out", StringComparison.Ordinal));
    }

    [Fact]
    public void An_unstable_disease_free_state_is_no_outcome()
    {
        var row = Study("hbv-hews", "beta=0.004", "endemic(x)", "outcome()");
        Assert.Equal((double.NaN, Outcome.Unstable), (row[0], (Outcome)row[1]));
    }

    [Fact]
    public void Of_an_outbreak_that_burns_out_only_the_infected_are_known()
    {
        var row = Study("closed-sir", "beta=0.3", "endemic(I)", "endemic(S)", "outcome()");
        Assert.Equal((0, double.NaN, Outcome.DiseaseFree), (row[0], row[1], (Outcome)row[2]));
        Assert.Equal(1e6, Study("closed-sir", "beta=0.1", "endemic(S)")[0]);
    }

    [Fact]
    public void A_constant_removal_makes_the_disease_free_state_attract()
    {
        var analysis = Analyze("constant-removal");
        Assert.Equal(Stability.Stable, analysis.Equilibria[0].Stability);
        Assert.Contains(analysis.Notes, note => note.Contains("rate of I jumps", StringComparison.Ordinal));
    }

    [Fact]
    public void An_equilibrium_on_a_switch_is_found_by_every_command()
    {
        var analysis = Analyze("threshold-policy");
        var sliding = Assert.Single(analysis.Endemic());
        Assert.Equal([0.56, 0.04], sliding.State.Values.Select(value => Math.Round(value, 12)));
        Assert.Equal(Stability.Stable, sliding.Stability);
        Assert.Contains(analysis.Notes, note => note.Contains("Ic < I", StringComparison.Ordinal));
        Near.Relative(0.56, Study("threshold-policy", "f=0.5", "endemic(S)")[0], 1e-12);

        var diagram = Trace("threshold-policy", "beta");
        Assert.False(diagram.IsComplete);
        Assert.Contains("Ic < I", diagram.Notes[0]);
    }

    [Fact]
    public void A_switch_that_raises_transmission_repels()
    {
        var model = "f = if(I < 0.1, 0.5, 5)*(1 - I)*I\nI' = f - I\ninfected I\nnew I = f";
        Assert.Equal(
            [(0, Stability.Stable), (0.1, Stability.Unstable), (0.8, Stability.Stable)],
            Analyze(model).Equilibria.Select(e => (Math.Round(e.Prevalence, 12), e.Stability.Value)));
    }

    [Fact]
    public void A_branch_that_is_lost_without_a_jump_does_not_blame_one()
    {
        var diagram = Trace(
            "f = b*(1 - I)*I*(1 + 0*I + sqrt(0.25 - I))\nI' = f - I\ninfected I\nnew I = f\nb = 0.5", "b");
        Assert.False(diagram.IsComplete);
        Assert.DoesNotContain("jump", diagram.Notes[0]);
    }

    [Theory]
    [InlineData(0.01, double.NaN, 0.11770279066689898)]
    [InlineData(0.19, 0.17567757544010254, 0.164147689498929)]
    [InlineData(0.5, 0.2945049462456529, 0.22469868867472717)]
    public void A_study_gives_the_nearest_fold_and_Hopf_point(double r, double hopf, double fold)
    {
        var row = Study("clinic", FormattableString.Invariant($"r={r}"), "hopf(beta)", "fold(beta)");
        Assert.Equal(hopf, row[0], 1e-10);
        Assert.Equal(fold, row[1], 1e-10);
    }

    [Theory]
    [InlineData(0.16, Outcome.DiseaseFree, 0)]
    [InlineData(0.17, Outcome.DiseaseFree, 2)]
    [InlineData(0.27, Outcome.Bistable, 2)]
    [InlineData(0.4, Outcome.Endemic, 1)]
    public void The_outcome_follows_the_stable_equilibria_and_not_R0c(double beta, Outcome outcome, int count) =>
        Assert.Equal(
            [(int)outcome, count],
            Study("clinic", FormattableString.Invariant($"beta={beta}"), "outcome()", "equilibria()").Values);

    [Fact]
    public void A_model_too_large_for_a_dense_Jacobian_is_refused()
    {
        var model = "index i = 1..300\nS[i] -> I[i]: b*S[i]*I[i]\nI[i] -> S[i]: I[i]\nb = 2\nS[i](0) = 1";
        Assert.Contains("up to 512 states", Assert.Throws<Models.InputException>(() => Trace(model, "b")).Message);
    }

    [Fact]
    public void No_failure_is_without_its_reason() =>
        Assert.Distinct(Enum.GetValues<Failure>().Select(failure => failure.Reason()));
}
