using Sweep.Analysis.Tests.Reproduction;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Papers;

/// <summary>What Manaqib, Mahmudi and Salsadilla (2023) print, and what is right where they slip.</summary>
public class ManaqibTests
{
    [Fact]
    public void The_disease_free_state_and_four_elasticities_are_as_printed()
    {
        var analysis = Analyze("sveiqmr");

        double[] state = [0.3810975610, 0.2159679498, 0.1462416992];
        Assert.All(state.Zip(analysis.Equilibria[0].State.Values), pair =>
            Near.Relative(pair.First, pair.Second, 1e-9));
        Assert.All(
            [("theta1", -0.31007752), ("gamma3", -0.31007752), ("theta2", -0.34108527), ("sigma", 0.05995204)],
            ((string Name, double Value) p) => Near.Absolute(p.Value, analysis.Effect(p.Name).Elasticity.Value, 1e-8));
    }

    [Theory]
    [InlineData("sveiqmr")]
    [InlineData("sveiqmr-capacity")]
    public void The_endemic_equilibrium_is_as_printed_and_so_is_that_without_crowding(string model)
    {
        double[] printed =
        [
            0.3603346720,
            0.04998306801,
            0.03377738223,
            0.02977318072,
            0.01809470829,
            0.009241424050,
            0.002391466913,
            0.006842761099,
        ];
        (string, double)[] crowding = model == "sveiqmr" ? [] : [("crowding", 0)];

        var endemic = Analyze(model, [("beta", 0.95), ("xi", 0.005), .. crowding]).Equilibria[1];

        Assert.All(printed.Zip(endemic.State.Values), pair => Near.Relative(pair.First, pair.Second, 1e-9));
    }

    [Theory]
    [InlineData(0.4215, 0.0203, 0.10, 0.11, 0.5569881789, 0.4776694853)]
    [InlineData(0.95, 0.005, 0.10, 0.11, 2.133300428, 1.982312815)]
    [InlineData(0.4215, 0.0001, 0.10, 0.11, 1.429728722, 1.218990985)]
    [InlineData(0.4215, 0.001, 0.10, 0.11, 1.335253837, 1.138742321)]
    [InlineData(0.4215, 0.01, 0.10, 0.11, 0.8061944881, 0.6893498025)]
    [InlineData(0.4215, 0.1, 0.10, 0.11, 0.1713232693, 0.1500787808)]
    [InlineData(0.4215, 0.0203, 0.005, 0.005, 1.466356634, 1.257538033)]
    [InlineData(0.4215, 0.0203, 0.01, 0.01, 1.355688209, 1.162629502)]
    [InlineData(0.4215, 0.0203, 0.06, 0.06, 0.7725965062, 0.6625738022)]
    [InlineData(0.4215, 0.0203, 0.7, 0.7, 0.1187627687, 0.1018501878)]
    public void Each_printed_R0_lacks_xi_in_its_third_term(
        double beta, double xi, double theta1, double theta2, double printed, double right)
    {
        // That term alone has tau2, so dividing tau2 by xi makes the same slip.
        double[][] rows = [[beta, xi, theta1, theta2, 1.0 / 90], [beta, xi, theta1, theta2, 1.0 / 90 / xi]];

        var results = Invented.Sweep("sveiqmr", "R0", ["beta", "xi", "theta1", "theta2", "tau2"], rows);

        Near.Relative(right, results[0].Value, 1e-9);
        Near.Relative(printed, results[1].Value, 2e-9);
    }

    [Fact]
    public void Prevalence_solves_the_cubic_and_is_zero_below_the_threshold()
    {
        string[] varied = ["beta", "xi", "tau1", "tau2"];
        var rows = Draws(300, (0.05, 5), (1e-4, 1), (1e-3, 1), (1e-3, 1));

        var (r0s, prevalences) = (
            Invented.Sweep("sveiqmr", "R0", varied, rows), Invented.Sweep("sveiqmr", "endemic(I)", varied, rows));

        Assert.InRange(r0s.Count(r => r.Value > 1), 50, 250);
        Assert.All(rows.Zip(r0s, prevalences), r =>
        {
            var (i, terms) = (
                r.Third.Value,
                Cubic(r.First, r.Second.Value).Select((a, k) => a * Math.Pow(r.Third.Value, 3 - k)).ToArray());
            Assert.Equal(r.Second.Value > 1, i > 0);
            Near.Absolute(0, i * terms.Sum(), 1e-11 * i * terms.Sum(Math.Abs));
        });
    }

    private static double[] Cubic(double[] row, double r0)
    {
        const double Mu = 0.0125,
        Sigma = 0.196,
        A = (0.653 / 28) + Mu,
        B = (0.653 * 0.0336) + Mu,
        Yz = (Sigma + Mu) * (0.31 + Mu);
        var (beta, xi, c, w, x) = (row[0], row[1], 0.347 * row[2], 0.347 * row[3], row[1] + Mu);
        return
        [
            beta * c * w * Yz,
            (((beta * A * w) + (x * c * w) + (beta * B * c)) * Yz) - (Sigma * Mu * beta * c * w),
            (((x * A * w) + (beta * A * B) + (x * B * c)) * Yz) - (
                Sigma * Mu * ((beta * B * c) + (beta * A * w) + (xi * c * w))),
            x * A * B * Yz * (1 - r0),
        ];
    }
}
