using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class TaylorSeriesTests
{
    private const string Mixing = """
        S[i] -> I[i]: beta*S[i]*sum(j, (1 + mod(i + j, 2))*I[j]/(S[j] + I[j] + R[j]))/(1.5*n)
        I[i] -> J[i]: fast*(I[i] - J[i])
        I[i] -> R[i]: 0.1*I[i]
        R[i] -> S[i]: 0.01*R[i]
        at 25: beta = 0.8*beta
        infected I, J
        beta = 0.9
        fast = 1
        S[i](0) = 0.99
        I[i](0) = 0.01
        """;

    public static TheoryData<string, double, double> ClosedForms => new()
    {
        { "y' = y*(1 - y)\ny(0) = 0.001", 1 / (1 + (999 * Math.Exp(-3.7))), 1 / (1 + (999 * Math.Exp(-10))) },
        { "y' = 1/y\ny(0) = 1", Math.Sqrt(8.4), Math.Sqrt(21) },
        { "y' = -x*y^3\nx' = 0\ny(0) = 1\nx(0) = 1", 1 / Math.Sqrt(8.4), 1 / Math.Sqrt(21) },
        { "y' = x^-2\nx' = 1\nx(0) = 1", 1 - (1 / 4.7), 1 - (1 / 11.0) },
        { "y' = cos(3*t + 1)*y\ny(0) = 1", Wave(3.7), Wave(10) },
        { "y' = (2 - t/4)*y\ny(0) = 1", Math.Exp(7.4 - (3.7 * 3.7 / 8)), Math.Exp(7.5) },
    };

    [Theory]
    [MemberData(nameof(ClosedForms))]
    public void A_series_follows_a_closed_form_within_and_across_steps(string text, double early, double late)
    {
        var model = Model.Parse(text);

        var row = new Scenarios(model, 10, "at(y, 3.7)", "final(y)").One();

        Assert.True(IsChosenFor(model));
        Near.Relative(early, row[0], 1e-9);
        Near.Relative(late, row[1], 1e-9);
    }

    [Theory]
    [InlineData("y' = -exp(y)")]
    [InlineData("y' = -y^0.9")]
    [InlineData("y' = -y*exp(-t)")]
    [InlineData("y' = sin(y)")]
    public void Other_functions_are_left_to_a_Runge_Kutta_pair(string equation) =>
        Assert.False(IsChosenFor(Model.Parse(equation + "\ny(0) = 1")));

    [Fact]
    public void A_series_whose_first_term_is_beyond_the_degree_is_not_taken_for_zero()
    {
        var model = Model.Parse("x' = 1\nz' = -z\ny' = x^16 + 1e-30*z\nz(0) = 1\ny(0) = 1");

        Assert.True(IsChosenFor(model));
        Near.Relative(1 + (Math.Pow(2, 17) / 17), new Scenarios(model, 2, "final(y)").One()[0], 1e-8);
    }

    [Fact]
    public void The_error_follows_the_tolerance()
    {
        var logistic = new Scenarios(Model.Parse("y' = y*(1 - y)\ny(0) = 1e-6"), 15, "final(y)");

        Assert.All([1e-2, 1e-5, 1e-10, 1e-13], rtol => Near.Relative(
            1 / (1 + (999_999 * Math.Exp(-15))),
            (logistic with { Solver = new SolverOptions { RelativeTolerance = rtol } }).One()[0],
            rtol));
    }

    [Fact]
    public void An_epidemic_with_any_rates_agrees_with_short_classical_steps()
    {
        var model = Model.Parse("""
            S -> E: beta*(1 + 0.3*cos(t/5))*S*I/(S + E + I + R)
            E -> I: sigma*E
            I -> R: 0.1*I + cure*I/(1 + I/50)
            I -> : 0.02*I
            R -> S: 0.01*R
            infected E, I
            beta = 1
            sigma = 1
            cure = 1
            S(0) = 1e4
            I(0) = 10
            """);
        var study = new Scenarios(model, 100, "final(R)", "peak(I)", "at(E, 31.7)", "integral(I)")
        {
            Varied = ["beta", "sigma", "cure"],
        };
        var bySeries = study.Compile();
        var bySteps = study.By("rk4", step: 0.01).Compile();

        Assert.True(IsChosenFor(model));
        Gen.Double[0.05, 2].Array[3].Check(40, rates => Assert.All(
            bySteps([rates])[0].Values.Zip(bySeries([rates])[0].Values),
            pair => Near.Relative(pair.First, pair.Second, 1e-7)));
    }

    [Fact]
    public void Many_like_groups_follow_two_with_the_same_bits_at_any_width()
    {
        // The last scenario turns stiff.
        double[][] rows = [.. Enumerable.Range(1, 6).Select(i => new[] { 0.3 * i }), [1e6]];
        var study = new Scenarios(Groups(2), 60, "final(R[1])", "peak(I[2])", "at(S[1], 20)") { Varied = ["fast"] };
        var many = study with { Model = Groups(18) };

        var expected = study.Run(rows).SelectMany(row => row.Values);
        var actual = (many with { Width = Lanes.Default }).Run(rows).SelectMany(row => row.Values).ToArray();
        var alone = (many with { Width = 1 }).Run(rows[..^1]).SelectMany(row => row.Values).ToArray();

        Assert.True(IsChosenFor(many.Model));
        Assert.All(expected.Zip(actual), pair => Near.Relative(pair.First, pair.Second, 1e-6));
        Assert.Equal(alone, actual[..alone.Length]);
    }

    private static double Wave(double t) => Math.Exp((Math.Sin((3 * t) + 1) - Math.Sin(1)) / 3);

    private static Model Groups(int count) => Model.Parse($"index i, j = 1..{count}\nn = {count}\n{Mixing}");

    private static bool IsChosenFor(Model model)
    {
        var family = new ModelFamily(model, new Dictionary<string, double>(), []);
        var readings = new Readings { Sampled = [.. model.States.Select(state => state.Symbol)] };
        var plan = new TrajectoryPlan(1, new SolverOptions());
        return TaylorMethod.For(new Dynamics(HybridSystem.Of(family), readings, plan), plan.Solver) is not null;
    }
}
