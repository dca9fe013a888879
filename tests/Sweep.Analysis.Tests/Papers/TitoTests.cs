using Sweep.Analysis.Tests.Reproduction;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Papers;

/// <summary>The formulas and the simulation of Tito (2021).</summary>
public class TitoTests
{
    private const double Beta = 0.102, Pi = 0.003, Gamma = 0.02, Sigma = 0.02, Mu = 0.008035, N = 0.0077 / Mu;
    private const double R0 = Beta * N * (Sigma + Mu + Pi) / ((Sigma + Mu) * (Pi + Mu + Gamma));
    private const double EndemicS = N / R0;
    private const double EndemicI = Mu * Pi * (R0 - 1) / (Beta * (Sigma + Mu + Pi));

    [Fact]
    public void R0_and_the_endemic_point_follow_its_formulas()
    {
        var analysis = Analyze("seiqr");

        Near.Relative(3.486618702, analysis.R0.Value, 1e-9);
        Near.Relative(R0, analysis.R0.Value, 1e-13);
        Near.Relative(EndemicS, analysis.Equilibria[1].State["S"], 1e-12);
        Near.Relative(EndemicI, analysis.Equilibria[1].State["I"], 1e-12);
    }

    [Theory]
    [InlineData(1.4, 1.3, 1.2, 1.1)]
    [InlineData(1.5, 1.1, 1.5, 1)]
    [InlineData(1.6, 1.4, 1.7, 1.4)]
    public void Rk4_converges_to_the_endemic_point_from_each_start(double s, double e, double i, double q)
    {
        var start = new Dictionary<string, double> { ["S(0)"] = s, ["E(0)"] = e, ["I(0)"] = i, ["Q(0)"] = q };

        var trajectory = Simulation.Run(
            Load("seiqr"), 2000, set: start, solver: new SolverOptions { Method = SolverMethod.Rk4, Step = 0.1 });

        Near.Relative(EndemicS, trajectory["S"][^1], 1e-8);
        Near.Relative(EndemicI, trajectory["I"][^1], 1e-8);
    }
}
