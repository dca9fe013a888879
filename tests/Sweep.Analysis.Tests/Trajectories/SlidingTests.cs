using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class SlidingTests
{
    private const string Policy = """
        b = if(I > cap, 0.06, 0.3)
        N = 1e6
        cap = 10000
        S(0) = N - I(0)
        I(0) = 10
        """;

    private static readonly Model Sir = Model.Parse("S' = -b*S*I/N\nI' = b*S*I/N - 0.1*I\n" + Policy);

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_policy_holds_infection_at_its_level_until_it_is_not_needed(string method)
    {
        // The start and the end are from SciPy's DOP853 at rtol 1e-13. In between, S falls by 1,000 a day.
        (string Output, double Value)[] cases =
        [
            ("at(S, 365)", 654600.1906313096), ("at(I, 365)", 10000), ("at(b*S/N, 365)", 0.1), ("peak(I)", 10000),
            ("peak_time(I)", 34.6524078066414), ("first_time(I > cap)", 34.6524078066414),
            ("final(S)", 259197.90825676), ("final(I)", 285.05978806),
        ];

        var row = new Scenarios(Sir, 900, [.. cases.Select(c => c.Output)]).By(method, step: 0.1).One();

        Assert.All(cases.Index(), c => Near.Relative(c.Item.Value, row[c.Index], 1e-6));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Each_formula_is_its_mean_over_the_two_sides(string method)
    {
        // From t = 1, x stays at 1 with a quarter of the time spent above it, however the surface is written.
        var model = Model.Parse("""
            x' = if(x > k, -3, 1)
            y' = exp(2*(x >= k))
            z' = (k - x < 0)*(2*x/k > 2)
            k = 1
            """);

        var row = (new Scenarios(model, 5, "final(x)", "final(y)", "final(z)", "integral(x < k)") { Varied = ["k"] })
            .By(method).Run([1])[0];

        Assert.All(new[] { 1, 4 + Math.Exp(2), 1, 4 }.Index(), c => Near.Relative(c.Item, row[c.Index], 1e-9));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_moving_surface_is_followed_until_it_runs_away(string method)
    {
        // x meets t² at once, and can keep up with it until t = 1.
        var model = Model.Parse("x' = if(x > t^2, -2, 2)");

        var row = new Scenarios(model, 3, "at(x, 0.7)", "final(x)").By(method).One();

        Near.Relative(0.49, row[0], 1e-7);
        Near.Relative(5, row[1], 1e-7);
    }

    [Fact]
    public void Switches_that_act_on_each_other_slide_together()
    {
        var model = Model.Parse("""
            x' = 1 - 2*(x > 1) - k*(y > 2) - m*(x > 1)*(y > 2)
            y' = 1 - 3*(y > 2) - k*(x > 1)
            k = 0
            m = 0
            """);
        string[] outputs = ["final(x)", "final(y)", "integral((x > 1)*(t > 10))", "integral((y > 2)*(t > 10))"];
        var study = (new Scenarios(model, 20, outputs) { Varied = ["k", "m"] }).Compile();

        Gen.Select(Gen.Double[-0.9, 0.9], Gen.Double[0, 1]).Check(20, drawn =>
        {
            var (k, m) = drawn;
            var row = study([[k, m]])[0];

            var first = row[2] / 10;
            var second = row[3] / 10;
            Near.Relative(1, row[0], 1e-6);
            Near.Relative(2, row[1], 1e-6);
            Near.Relative(1, (2 * first) + (k * second) + (m * first * second), 1e-6);
            Near.Relative(1, (3 * second) + (k * first), 1e-6);
        });
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_latent_stage_makes_swings_that_die_down_into_sliding(string method)
    {
        var model = Model.Parse("S' = -b*S*I/N\nE' = b*S*I/N - 0.25*E\nI' = 0.25*E - 0.1*I\n" + Policy);

        var row = new Scenarios(model, 365, "final(S)", "final(E)", "final(I)").By(method, step: 0.1).One();

        // SciPy's DOP853 through the first 164 swings, and 1,000 infections a day from there.
        Assert.All(new[] { 678252.1237, 4000, 10000 }.Index(), c => Near.Relative(c.Item, row[c.Index], 1e-6));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void An_empty_queue_passes_on_what_arrives(string method)
    {
        // Arrivals at the rate t pass the capacity at t = 2.
        var model = Model.Parse("Q' = t - if(Q > 0, 2, 0)\ndone' = if(Q > 0, 2, 0)");

        var row = new Scenarios(model, 5, "at(done, 1)", "final(Q)", "final(done)").By(method).One();

        Assert.All(new[] { 0.5, 4.5, 8 }.Index(), c => Near.Relative(c.Item, row[c.Index], 1e-7));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_queue_at_the_end_of_a_chain_is_served_until_all_have_passed(string method)
    {
        var model = Model.Parse("A' = -A\nB' = A - B\nC' = B - C\nQ' = C - if(Q > 0, 0.1, 0)\nA(0) = 1");

        var row = new Scenarios(model, 50, "integral(Q > 0)", "final(Q)").By(method).One();

        Near.Relative(10, row[0], 1e-7);
        Near.Absolute(0, row[1], 1e-12);
    }

    [Fact]
    public void Sliding_under_a_switch_that_depends_on_it_fails_with_that_reason()
    {
        var model = Model.Parse("u = if(x > 1, -1, 1)\nx' = u\ny' = u*y > 0.5\ny(0) = 1");

        Assert.Equal(Failure.UnresolvedSliding, new Scenarios(model, 5, "final(y)").One().Failures[0]);
    }

    [Fact]
    public void Sliding_and_plain_scenarios_give_the_same_bits_at_any_width()
    {
        double[][] rows = [.. Enumerable.Range(0, 11).Select(i => new[] { 1000 * Math.Pow(2, i) })];
        var study = new Scenarios(Sir, 400, "final(S)", "integral(I > cap)") { Varied = ["cap"] };

        var byWidth = new[] { 1, Lanes.Default }.Select(
            width => (study with { Width = width }).Run(rows).SelectMany(row => row.Values)).ToArray();

        Assert.All(byWidth, values => Assert.Equal(byWidth[0], values));
        Assert.Equal(0, byWidth[0].Last());
    }
}
