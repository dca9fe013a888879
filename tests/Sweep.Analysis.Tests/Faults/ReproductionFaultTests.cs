using Sweep.Analysis.Scenarios;
using Sweep.Models;
using static Sweep.Analysis.Tests.Faults.Asking;

namespace Sweep.Analysis.Tests.Faults;

public class ReproductionFaultTests
{
    private const string TwoRisks = """
        L' = -0.1*L*I
        H' = -0.3*H*I
        I' = (0.1*L + 0.3*H)*I - I
        infected I
        new I = (0.1*L + 0.3*H)*I
        seed = 10
        v = 0.25

        """;

    [Theory]
    [InlineData(1, Failure.None)]
    [InlineData(54960, Failure.NegativeInfections)]
    [InlineData(1e5, Failure.NegativeInfections)]
    [InlineData(2e5, Failure.NegativeInfections)]
    internal void A_negative_entry_of_F_fails_in_a_study_and_in_an_analysis(double s, Failure failure)
    {
        var set = FormattableString.Invariant(
            $"rT=0.4881 rI=0.9101 Tm=7.464e6 d=0.005023 beta=1.169e-8 de=0.01536 ep=0.1376 p=0.3117 c=7.485 s={s}");
        Assert.Equal([failure, failure], Study("hcv-dahari", set, "R0", "regime(beta)").Failures);
        Assert.Equal(failure == Failure.None, Analyze("hcv-dahari", set).R0.HasValue);
    }

    [Theory]
    [InlineData("k=0", Failure.None)]
    [InlineData("k=0.1", Failure.UnstableTransitions)]
    internal void One_infected_state_must_not_drain_another(string swept, Failure failure) => Assert.Equal(
        failure, Study("A' = 2*B - A - k*B\nB' = A - B\ninfected A, B\nnew A = 2*B\nk = 0", swept, "R0").Failures[0]);

    [Theory]
    [InlineData("dfe S = x", "x=100", Failure.None)]
    [InlineData("dfe S = x", "x=20", Failure.UnstableDiseaseFreeState)]
    [InlineData("S(0) = x", "x=20", Failure.UnstableDiseaseFreeState)]
    internal void The_disease_free_state_must_be_stable_without_infection(string line, string swept, Failure failure)
    {
        var model = $"S' = S*(S/20 - 1)*(1 - S/100) - S*I\nI' = S*I - I\ninfected I\nnew I = S*I\nx = 1\n{line}";
        Assert.Equal(failure, Study(model, swept, "R0").Failures[0]);
        Assert.Equal(failure == Failure.None, Analyze(model, swept).R0.HasValue);
    }

    [Fact]
    public void R0_is_the_same_in_every_order_of_the_equations()
    {
        var lines = Load("line-order").Text.Split('\n');
        foreach (var order in (int[][])[[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]])
        {
            Near.Relative(
                3, Analyze(string.Join('\n', order.Select(k => lines[k]).Concat(lines[3..]))).R0.Value, 1e-14);
        }
    }

    [Theory]
    [InlineData("L(0) = 50\nH(0) = 40\nI(0) = 10", 50, 50)]
    [InlineData("L(0) = 60 - I(0)\nH(0) = 40\nI(0) = 10", 60, 40)]
    [InlineData("L(0) = 60 - seed\nH(0) = 40\nI(0) = seed", 60, 40)]
    [InlineData("H(0) = v*(100 - I(0))\nL(0) = 100 - H(0) - I(0)\nI(0) = 10", 75, 25)]
    [InlineData("L(0) = (1 - v)*(100 - seed)\nH(0) = 100*v\nI(0) = (1 - v)*seed", 75, 25)]
    public void The_infected_return_to_where_they_came_from_or_to_the_most_susceptible(
        string start, double low, double high) =>
        Assert.Equal(
            [low, high, 0],
            Analyze(TwoRisks + start).Equilibria[0].State.Values.Select(value => Math.Round(value, 10)));

    [Fact]
    public void A_share_that_is_declared_as_zero_takes_its_infected_back_when_it_is_swept()
    {
        var model = TwoRisks + "c = 0\nH(0) = c*(100 - I(0))\nL(0) = (1 - c)*(100 - I(0))\nI(0) = 10";
        Near.Relative((0.1 * 60) + (0.3 * 40), Study(model, "c=0.4", "R0")[0], 1e-14);
    }

    [Fact]
    public void A_pathogen_in_water_joins_no_population()
    {
        var model = "S' = -S*B\nI' = S*B - I\nB' = 7*k*I - B\nk = 1\ninfected I, "
            + "B\nnew I = S*B\nS(0) = 9\nI(0) = 1\nB(0) = 1000";
        Near.Relative(70, Analyze(model).R0.Value, 1e-14);
    }

    [Fact]
    public void An_R0_of_zero_is_explained_where_everyone_ends_up_vaccinated()
    {
        var analysis = Analyze("all-vaccinated");
        Assert.Equal(0, analysis.R0);
        Assert.Single(
            analysis.Notes,
            note =>
                note.Contains("everyone in S ends up in V", StringComparison.Ordinal)
                    && note.EndsWith("Rt starts at 1.5.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("3*S*max(I, 0)")]
    [InlineData("if(I > 0, 3*S*I, 0)")]
    [InlineData("3*S*min(I, 2*I)")]
    public void A_guard_against_negative_states_hides_no_infection(string incidence)
    {
        var model = $"S' = 1 - S - f\nI' = f - I\nf = {incidence}\ninfected I\nnew I = f";
        Assert.Equal((3, Stability.Unstable), (Analyze(model).R0, Analyze(model).Equilibria[0].Stability));
    }

    [Fact]
    public void A_diagram_refuses_a_negative_start() =>
        Assert.Contains(
            "S(0) = -200000", Assert.Throws<InputException>(() => Trace("closed-sir", "beta", "I(0)=1.2e6")).Message);

    [Fact]
    public void Each_strain_has_an_R0_of_its_own() =>
        Assert.Equal(
            [4, 2, 4],
            Study(
                Reproduction.Invented.TwoStrains,
                "b1=2",
                "R0(I1)",
                "R0(I2)",
                "R0(I2, I1)").Values.Select(r0 => Math.Round(r0, 12)));
}
