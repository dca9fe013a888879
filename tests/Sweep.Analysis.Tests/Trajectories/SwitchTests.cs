using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class SwitchTests
{
    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void No_Sunday_is_stepped_over(string method)
    {
        var model = Model.Parse("""
            S' = -b*S*I + R/365
            I' = b*S*I - 0.1*I
            R' = 0.1*I - R/365
            W' = sunday
            sunday = cos(2*pi()*(t - 6.5)/7) > cos(pi()/7)
            b = 0.16*(1 - 0.5*sunday)
            S(0) = 1 - I(0)
            I(0) = 1e-5
            """);

        var row = new Scenarios(model, 728, "final(W)", "final(I)").By(method, step: 0.3).One();

        Near.Relative(104, row[0], 1e-11);
        // SciPy's DOP853 at rtol 1e-13, restarted on each Sunday and Monday.
        Near.Relative(0.009533548709125993, row[1], 1e-7);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Windows_of_any_width_and_frequency_are_all_found(string method)
    {
        var model = Model.Parse("""
            open = cos(2*pi()*(t/T - 0.5)) > cos(pi()*share)
            x' = open
            T = 1
            share = 0.5
            """);
        var study =
            new Scenarios(model, 60, "final(x)", "integral(open)", "first_time(open)", "peak(open)", "peak_time(open)")
            {
                Varied = ["T", "share"],
            }.By(method, step: 7).Compile();

        Gen.Select(Gen.Int[1, 300], Gen.Double[-4, -0.1]).Check(20, drawn =>
        {
            var period = 60.0 / drawn.Item1;
            var share = Math.Pow(10, drawn.Item2);
            var row = study([[period, share]])[0];

            Near.Relative(60 * share, row[0], 1e-6);
            Near.Relative(60 * share, row[1], 1e-6);
            Near.Relative(period * (1 - share) / 2, row[2], 1e-9);
            Assert.Equal(1, row[3]);
            Near.Relative(row[2], row[4], 1e-9);
        });
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Switches_within_outputs_match_their_closed_forms(string method)
    {
        // B = t·exp(−t), and z = t.
        var model = Model.Parse("A' = -A\nB' = A - B\nz' = 1\nA(0) = 1");
        (string Output, double Value)[] cases =
        [
            ("integral(A < 0.25)", 5 - Math.Log(4)),
            ("integral(abs(z - 2) < 1e-6)", 2e-6),
            ("integral(exp(-1e8*(t - 3)^2) > 0.5)", 2e-4 * Math.Sqrt(Math.Log(2))),
            ("integral(max(0, 1e-3 - abs(z - 1)))", 1e-6),
            ("integral(floor(z^2))", Enumerable.Range(1, 24).Sum(k => 5 - Math.Sqrt(k))),
            ("integral(ceil(z))", 15),
            ("integral(mod(z, 2))", 4.5),
            ("integral(mod(t, 0.7) >= 0.5)", 1.4),
            ("integral(floor(3 - t))", 0),
            ("integral(if(z < 2, sqrt(2 - z), 0))", 4 * Math.Sqrt(2) / 3),
            ("integral(tan(z) > 1000)", 2 * Math.Atan(1e-3)),
            ("peak(if(z > 4 and z < 4.000001, 7, B))", 7),
            ("peak(mod(z, 0.9))", 0.9),
            ("first_time(z > 2 and A > exp(-2.0001))", 2),
            ("first_time(sin(40*z) > 0.999999 and z > 1)", (Math.Asin(0.999999) + (14 * Math.PI)) / 40),
            ("first_time(floor(2*z) == 3)", 1.5),
            ("first_time(mod(floor(t), 2) == 1 and z > 2.5)", 3),
            ("first_time(B != 0)", 0),
        ];

        var rows = cases.Select(c => new Scenarios(model, 5, c.Output).By(method, step: 0.002).One()[0]);

        Assert.All(cases.Zip(rows), c => Near.Relative(c.First.Value, c.Second, method == "rk4" ? 1e-5 : 1e-6, 1e-12));
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_level_that_is_passed_for_a_moment_switches_the_equations(string method)
    {
        // x = sin t is above cos 0.01 for 0.02 in each of 8 turns.
        var model = Model.Parse("x' = y\ny' = -x\nabove' = x > cos(0.01)\ny(0) = 1");
        var study = new Scenarios(model, 50, "final(above)").By(method, step: 0.005);

        Near.Relative(0.16, (study with { Solver = study.Solver with { RelativeTolerance = 1e-11 } }).One()[0], 1e-5);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Sides_that_are_equal_all_along_do_no_harm(string method)
    {
        var model = Model.Parse("""
            a' = -a
            b' = -b
            c' = a
            x' = max(a, b) + if(a + c > 1, a, b)
            y' = min(a*c, b*c) + (sin(t)^2 + cos(t)^2 > 1 + 1e-13)
            a(0) = 1
            b(0) = 1
            """);

        var row = new Scenarios(model, 30, "final(x)", "final(y)").By(method, step: 0.02).One();

        Near.Relative(2, row[0], 1e-7);
        Near.Relative(0.5, row[1], 1e-7);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_constant_removal_ends_at_zero_and_stays_there(string method)
    {
        // I = 2 − exp(t) until t = log 2. A negative I would grow as fast.
        var model = Model.Parse("I' = I - if(I > 0, 2, 0)\nR' = if(I > 0, 2, 0)\nI(0) = 1");

        var row = new Scenarios(model, 200, "final(I)", "final(R)", "first_time(I <= 0)").By(method).One();

        Assert.Equal(0, row[0]);
        Near.Relative(2 * Math.Log(2), row[1], 1e-7);
        Near.Relative(Math.Log(2), row[2], 1e-7);
    }

    [Theory]
    [InlineData("exp(-1e6*(t - 200)^2)", 0.001772453850905516)]
    [InlineData("tanh(1e4*(t - 100)) - tanh(1e4*(t - 100.01))", 0.02)]
    public void A_very_short_smooth_pulse_is_not_stepped_over(string pulse, double area) =>
        Near.Relative(area, new Scenarios(Model.Parse($"y' = {pulse}"), 365, "final(y)").One()[0], 1e-6);

    [Fact]
    public void A_fast_state_is_found_stiff_between_daily_switches()
    {
        var model = Model.Parse("y' = 1e6*(floor(t) - y)");

        Near.Relative(45 - 9e-6, new Scenarios(model, 10, "integral(y)").One()[0], 1e-8);
    }

    [Fact]
    public void Switches_past_the_limit_fail_with_that_reason() =>
        Assert.Equal(
            Failure.TooManySwitches, new Scenarios(Model.Parse("y' = mod(t, 1e-9)"), 10, "final(y)").One().Failures[0]);
}
