using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Checks;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Bifurcations;
using Sweep.Symbolic;
using static Sweep.Analysis.Tests.Faults.Asking;

namespace Sweep.Analysis.Tests.Faults;

public class ConservedTotalTests
{
    private const string Sis = "\ninfected I\nnew I = beta*S*I\nbeta = 3\nS(0) = 0.9\nI(0) = 0.1\n";

    [Fact]
    public void A_total_is_kept_when_every_input_is_swept()
    {
        var row = Study(
            "closed-svirs",
            "N=200000 beta=1 ph=0.001 th=0.003 w=0.0008 s=0.2 e=0.4 k=0.3 g0=0.1",
            "endemic(E+I)",
            "endemic(S+V+E+I+R)");
        Near.Relative(150_105.72488, row[0], 1e-10);
        Near.Relative(200_000, row[1], 1e-13);
    }

    [Fact]
    public void The_endemic_level_is_where_each_trajectory_ends()
    {
        var rows = Reproduction.Invented.Draws(100, (0.5, 2), (0.0005, 0.005), (0.1, 0.5), (0.1, 0.5));
        var study = new Trajectories.Scenarios(
            Load("closed-svirs"), 1e5, "endemic(E+I)", "final(E+I)")
        { Varied = ["beta", "w", "e", "s"] };
        Assert.All(study.Run(rows), row => Near.Relative(row[1], row[0], 1e-6));
    }

    [Fact]
    public void A_closed_model_in_head_counts_has_no_continuum()
    {
        var analysis = Analyze("closed-svirs");
        var endemic = Assert.Single(analysis.Endemic());
        Near.Relative(9_794_695.5477, endemic.Prevalence, 1e-10);
        Assert.Equal(Stability.Stable, endemic.Stability);
        Assert.DoesNotContain(analysis.Notes, note => note.Contains("continuum", StringComparison.Ordinal));
        Assert.Equal(BifurcationDirection.Forward, Trace("closed-svirs", "beta").Direction);
    }

    [Fact]
    public void A_slow_chain_of_immunity_has_two_Hopf_points()
    {
        const string Set = "N=1.306e6 g0=0.2146 w=0.0001604";
        Assert.Equal(
            [0.21618596899, 0.23309406116],
            Trace("erlang-sirs", "beta", Set).Of(BifurcationKind.Hopf).Select(hopf => Math.Round(hopf.Parameter, 11)));
        Near.Relative(0.23309406116, Study("erlang-sirs", Set, "hopf(beta)")[0], 1e-10);
    }

    [Theory]
    [InlineData("S' = -1e9*S + 3*R\nI' = 1e9*S - 1e-9*I\nR' = 1e-9*I - 3*R", 1)]
    [InlineData("S' = -1e9*S + 3*R\nI' = 1e9*S - 1e-9*I\nR' = 1e-9*I - 3*R - 1e-40*R", 0)]
    [InlineData("S' = -(a + b)*S + I + R\nI' = a*S - I\nR' = c*S - R\na = 0.1\nb = 0.2\nc = 0.2", 1)]
    [InlineData("S' = -S/3 + I + R\nI' = S/6 - I\nR' = a*S - R\na = 1/6", 1)]
    [InlineData("S' = I + R - S\nI' = min(S, 5) - I\nR' = max(0, S - 5) - R", 1)]
    [InlineData("S' = I + R - S\nI' = S*I/(2 + I) - I\nR' = 2*S/(2 + I) - R", 1)]
    [InlineData("S' = I - S*exp(-I)\nI' = exp(-I)*S - I - if(I > 1e12 and I < 1.1e12, 1, 0)", 0)]
    public void Laws_are_exact_at_any_scale_and_however_the_terms_are_written(string model, int laws) =>
        Assert.Equal(
            laws,
            EquilibriumSystem.ConservationOf(
                new ModelFamily(Load(model), new Dictionary<string, double>(), [])).General.Length);

    [Fact]
    public void A_total_that_only_one_scenario_conserves_is_kept_there_by_every_output()
    {
        var model = "S' = b*(S + I) - beta*S*I + I - d*S\nI' = beta*S*I - I - d*I\nb = 0.1\nd = 0.3" + Sis;
        var row = Study(model, "b=0.25 d=0.25", "endemic(I)", "R0c(beta)", "direction(beta)");
        Assert.Equal([1 - (1.25 / 3), 1, 0], row.Values, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void The_weights_of_a_total_may_move_along_a_branch()
    {
        // S1 = S2 = 1/4 at the endemic equilibrium, and S1 + I + n S2 keeps its starting value.
        var diagram = Cases.Trace(Load(Reproduction.Invented.Patches), "n", from: 1, to: 8);
        Assert.All(Assert.Single(diagram.Endemic()).Points, point =>
            Near.Relative(0.65 - (0.05 * point.Parameter), point.Prevalence, 1e-10));
        Near.Relative(
            0.65 - (0.05 * Math.PI),
            Study(Reproduction.Invented.Patches, "n=3.141592653589793", "endemic(I)")[0],
            1e-12);
    }

    [Theory]
    [InlineData(1.0 / 3, 2.0 / 3, Failure.None)]
    [InlineData(1.0 / 3, 0.7, Failure.TotalNotKept)]
    [InlineData(0.3334, 0.6666, Failure.RatesNotBalanced)]
    [InlineData(1.5, -0.5, Failure.NegativeEquilibrium)]
    [InlineData(double.NaN, 1, Failure.NegativeEquilibrium)]
    internal void The_check_names_what_is_wrong_with_a_state(double s, double i, Failure failure)
    {
        var model = Load("S' = I - beta*S*I\nI' = beta*S*I - I" + Sis);
        var check = new SteadyStateCheck(
            new ModelFamily(model, new Dictionary<string, double>(), []), model.States, [[Expr.One, Expr.One]]);
        Assert.Equal(failure, check.Run(check.CreateFrame(), [], [s, i], [1, 0]));
    }
}
