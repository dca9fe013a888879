using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Papers;

/// <summary>The SIR model of Leleury, Rijoly and Risamena, whose start is in other units than its rates.</summary>
public class LeleuryTests
{
    [Fact]
    public void R0_is_as_printed_and_the_start_is_far_above_the_disease_free_state()
    {
        var analysis = Analyze("sir");

        Near.Absolute(0.05133, analysis.R0.Value, 5e-6);
        Near.Absolute(24_000, 347_120 / analysis.Equilibria[0].State["S"], 500);
    }

    [Fact]
    public void Nearly_everyone_is_infected_within_a_day() =>
        Assert.InRange(Simulation.Run(Load("sir"), until: 1.0 / 30)["I"][^1] / 347_288, 0.98, 1);

    [Fact]
    public void Rk4_at_a_tenth_of_a_month_fails() =>
        Assert.NotNull(
            Simulation.Run(
                Load("sir"), 12, solver: new SolverOptions { Method = SolverMethod.Rk4, Step = 0.1 }).Failure);
}
