using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class EventTests
{
    private static readonly Model Trigger = Model.Parse("""
        S -> I: 0.3*(1 - 0.8*locked)*(1 - 0.2*(mod(t, 7) >= 5))*S*I/1e6
        I -> R: 0.1*I
        when I > upper: locked = 1
        when I < 2000: locked = 0
        upper = 10000
        locked = 0 in [0, 1]
        S(0) = 1e6 - I(0)
        I(0) = 10
        """);

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_triggered_lockdown_matches_SciPy(string method)
    {
        double[][] expected =
        [
            [825974.4958887168, 254.86465163942788, 37.659566704972995],
            [482258.19782379374, 215.60963124195433, 46.82071489868785],
        ];
        var study = new Scenarios(
            Trigger, 365, "final(S)", "integral(locked)", "first_time(locked > 0)")
        { Varied = ["upper"] };

        var rows = study.By(method, step: 0.1).Run([10000], [50000]);

        Assert.All(expected.Zip(rows), pair =>
            Assert.All(pair.First.Index(), c => Near.Relative(c.Item, pair.Second[c.Index], 1e-6)));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Vaccination_campaigns_match_SciPy(string method)
    {
        var model = Model.Parse("""
              -> S: 0.02
            S -> E: 1200*(1 + season*cos(2*pi()*t))*S*I
            E -> I: 365/8*E
            I ->  : (365/5 + 0.02)*I
            S ->  : 0.02*S
            E ->  : 0.02*E
            every gap: S = (1 - p)*S
            infected E, I
            season = 0.25 in [0, 1]
            p = 0.5 in [0, 1]
            gap = 2
            S(0) = 0.06
            I(0) = 1e-4
            """);

        var rows = (new Scenarios(model, 4.5, "final(S)") { Varied = ["p", "gap", "season"] })
            .By(method, step: 0.001).Run([0.5, 2, 0.25], [0.3, 1, 0], [0.7, 3, 0.6]);

        double[] expected = [0.04279188221809039, 0.053151504594608025, 0.04627628943586679];
        Assert.All(expected.Zip(rows), pair => Near.Relative(pair.First, pair.Second[0], 1e-6));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Doses_at_swept_times_add_up_to_their_closed_form(string method)
    {
        var model =
            Model.Parse("x' = -x\nevery gap from start: x = x + 1\nat once: x = x + 5\ngap = 1\nstart = 0\nonce = 1");
        var study = (new Scenarios(model, 10, "final(x)") { Varied = ["gap", "start", "once"] }).By(method).Compile();

        Gen.Select(Gen.Double[0.05, 12], Gen.Double[-5, 11], Gen.Double[-1, 11]).Check(30, drawn =>
        {
            var (gap, start, once) = drawn;
            static double Left(double time) => time is >= 0 and <= 10 + 1e-14 ? Math.Exp(time - 10) : 0;
            var expected = Enumerable.Range(0, 400).Sum(k => Left(start + (k * gap))) + (5 * Left(once));

            Near.Relative(expected, study([[gap, start, once]])[0][0], 1e-7, 1e-12);
        });
    }

    [Theory]
    [InlineData("at 1: x = y, y = x", "10*final(x) + final(y)", 21)]
    [InlineData("at 1: x = x + 1\nat 1: x = 10*x", "final(x)", 20)]
    [InlineData("when t >= 1: x = x + 1\nat 1: x = 10*x", "final(x)", 20)]
    [InlineData("at 0.3: x = 0\nevery 0.1: x = x + 1", "at(x, 0.3)", 1)]
    [InlineData("every 0.1: x = x + 1\nat 0.3: x = 0", "at(x, 0.3)", 0)]
    [InlineData("at 0: x = 7", "at(x, 0)", 7)]
    [InlineData("at 0: x = 0", "peak(x)", 0)]
    [InlineData("at 3: x = 7", "final(x) + at(x, 3) + peak(x)", 21)]
    [InlineData("every 1: x = x + 1", "final(x)", 4)]
    [InlineData("when x > 0: y = y + 1", "final(y)", 3)]
    [InlineData("when t <= 0: y = 5", "final(y)", 5)]
    [InlineData("when z == 1.5: y = y + z", "final(y)", 3.5)]
    [InlineData("when mod(t, 0.7) == 0: y = y + 1", "final(y)", 7)]
    [InlineData("when sin(20*z) > 0.9999999: y = y + 1", "final(y)", 12)]
    [InlineData("when x > 5: y = 9\nat 1: x = 6", "at(y, 1)", 9)]
    [InlineData("when z > 0.7: z = 0, y = y + 1", "final(y) + final(z) + peak(z)", 6.9)]
    [InlineData("when z > 1: k = t\nwhen t > k + 0.5: y = t", "final(y)", 1.5)]
    [InlineData("at 1: k = 2*k\nw' = k\nw(0) = k", "final(w)", 600)]
    [InlineData("every 1: x = x + z", "peak(increase(x, 1.5))", 5)]
    [InlineData("when z > 1: x = 4", "integral(increase(x, 0.5))", 1.5)]
    [InlineData("every 1: x = x + z", "at(increase(x, 1), 2)", 2)]
    public void Events_keep_their_rules(string lines, string output, double expected)
    {
        var model = Model.Parse($"x' = 0\ny' = 0\nz' = 1\nx(0) = 1\ny(0) = 2\nk = 100\n{lines}");

        foreach (var method in new[] { "auto", "rk4" })
        {
            Near.Absolute(expected, new Scenarios(model, 3, output).By(method, step: 0.4).One()[0], 1e-9);
        }
    }

    [Theory]
    [InlineData("when x > 1: x = 1", "EndlessEvents")]
    [InlineData("when x > 1: k = -1\nwhen x < 1: k = 1", "EndlessEvents")]
    [InlineData("when k > 0: k = -1\nwhen k < 0: k = 1", "EndlessEvents")]
    [InlineData("every 1e-15*gap: x = 0", "EndlessEvents")]
    [InlineData("every gap - 1: x = 0", "EventInterval")]
    [InlineData("at 1: k = log(-x)", "NotANumber")]
    public void An_event_that_cannot_be_followed_fails_with_its_reason(string lines, string failure)
    {
        var model = Model.Parse($"x' = k\nk = 1 in [-1, 1]\ngap = 2\n{lines}");

        foreach (var method in new[] { "auto", "rk4" })
        {
            Assert.Equal(failure, (new Scenarios(model, 3, "final(x)") { Varied = ["gap"] }).By(method)
                .Run([1])[0].Failures[0].ToString());
        }
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_bouncing_ball_fails_only_where_its_bounces_run_together(string method)
    {
        // It first lands at t = 1, and comes to rest at (1 + e)/(1 − e).
        var model = Model.Parse("h' = v\nv' = -2\nwhen h < 1: v = -e*v\ne = 0.5\nh(0) = 2");

        var rows = (new Scenarios(model, 3.8, "final(h)") { Varied = ["e"] }).By(method).Run([0.9], [0.5], [0.1]);

        Near.Relative(1.62, rows[0][0], 1e-9);
        Assert.All(rows[1..], row => Assert.Equal(Failure.EndlessEvents, row.Failures[0]));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Steps_land_on_every_knot_of_a_table(string method)
    {
        var table = "day,rate\n1,2\n50,2\n50.001,1000\n50.002,4\n60,0\n"u8.ToArray();
        var text = "a' = series(\"r.csv\", day, rate)\nb' = steps(\"r.csv\", day, rate)"u8.ToArray();
        var model =
            new ModelFile("m.model", text) { OpenTable = (path, _) => new TableFile(path, path, table) }.Parse();

        var row = new Scenarios(model, 100, "final(a)", "final(b)").By(method, step: 7).One();

        Near.Relative(100 + 0.501 + 0.502 + (2 * 9.998), row[0], 1e-10);
        Near.Relative(100.002 + 1 + (4 * 9.998), row[1], 1e-10);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Events_give_the_same_bits_alone_and_beside_any_neighbours(string method)
    {
        double[][] rows = [.. Enumerable.Range(1, 19).Select(i => new[] { 3000.0 * i })];
        var study = (new Scenarios(Trigger, 150, "final(S)", "peak_time(I)", "at(I, 70)") { Varied = ["upper"] }).By(
            method, step: 0.5);
        var alone = (study with { Width = 1 }).Run(rows).SelectMany(row => row.Values).ToArray();

        var together = (study with { Width = Lanes.Default }).Run([.. Enumerable.Reverse(rows)]);

        Assert.Equal(alone, Enumerable.Reverse(together).SelectMany(row => row.Values));
    }
}
