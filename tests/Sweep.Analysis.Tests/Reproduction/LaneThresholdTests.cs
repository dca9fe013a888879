using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;

namespace Sweep.Analysis.Tests.Reproduction;

public class LaneThresholdTests
{
    [Fact]
    public void The_death_rate_at_which_R0_is_one_solves_its_quadratic_at_every_width()
    {
        // R0 = beta (mu + theta + sigma phi) / ((mu + gamma)(mu + theta + phi)), which rises and then falls with mu.
        double[][] rows = [.. Invented.Draws(150, (1, 6), (0.05, 0.6)), [4.3423929863341115, 0.25290725776129735]];
        static double Expected(double beta, double phi)
        {
            var half = (beta - 1.01 - phi) / 2;
            var root = Math.Sqrt((half * half) + (beta * (0.01 + (0.2 * phi))) - 0.01 - phi);
            var inRange = new[] { half - root, half + root }.Where(mu => mu > 0);
            return inRange.DefaultIfEmpty(double.NaN).MinBy(mu => Math.Abs(mu - 0.01));
        }

        var results = Invented.Sweep("sisv", "threshold(mu)", ["beta", "phi"], rows);

        Assert.InRange(results.Count(result => double.IsNaN(result.Value)), 10, rows.Length - 10);
        Assert.All(results, (result, k) => Assert.Equal(Expected(rows[k][0], rows[k][1]), result.Value, 1e-11));
        Assert.All(Lanes.Widths, lanes => Assert.Equal(
            results, Invented.Sweep("sisv", "threshold(mu)", ["beta", "phi"], [.. rows.Reverse()], lanes).Reverse()));
    }

    [Theory]
    [InlineData("h/(1 + 50*(p - 2)^2)", "[0, inf]")]
    [InlineData("h*(1 + 0.3*sin(5*p))", "[0.5, 4]")]
    [InlineData("if(p < 2, 0.5*h, h*p/2)", "[0, 10]")]
    [InlineData("h*sqrt(3 - p)", "[0, inf]")]
    [InlineData("max(0.5*h, h*p^3/20)", "[0, 2.7]")]
    public void Lanes_give_the_threshold_that_a_search_alone_does(string r0, string range)
    {
        var text = $"I' = ({r0})*I - I\ninfected I\nnew I = ({r0})*I\nh = 1\np = 1 in {range}";
        var model = Invented.Load(text);
        var declared = model.Inputs.Get("p");
        var family = new ModelFamily(model, new Dictionary<string, double>(), ["h", "p"]);
        var solver = new ReproductionProgram(family).CreateSolver();
        double[][] rows = [.. Invented.Draws(200, (0.7, 1.4), (0.5, 2.7)), [1, 2], [1.1, declared.Minimum], [1.1, 2.7]];

        var results = Invented.Sweep(text, "threshold(p)", ["h", "p"], rows);

        Assert.Contains(results, result => result.Value > 0);
        Assert.All(results, (result, k) =>
        {
            rows[k].CopyTo(solver.Inputs);
            Assert.Equal(solver.Threshold(1, declared.Minimum, declared.Maximum, out var alone), result.Failure);
            Assert.Equal(alone, result.Value, 1e-11);
        });
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-14)]
    [InlineData(1e-25)]
    public void A_death_rate_far_below_the_other_rates_costs_R0_no_digits(double mu) => Near.Relative(
        3 * (mu + 0.07) / ((mu + 1) * (mu + 0.31)), Invented.Sweep("sisv", "R0", ["mu"], [[mu]])[0].Value, 1e-14);
}
