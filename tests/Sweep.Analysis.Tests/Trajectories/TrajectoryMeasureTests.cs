using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class TrajectoryMeasureTests
{
    // B = t·exp(−t), which peaks at 1/e when t = 1.
    private static readonly Model Chain = Model.Parse("A' = -A\nB' = A - B\nk = 2\nA(0) = 1");

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Measures_match_their_closed_forms(string method)
    {
        (string Output, double Value)[] cases =
        [
            ("peak(B)", 1 / Math.E), ("peak_time(B)", 1), ("peak(A)", 1), ("peak_time(A)", 0), ("peak_time(-A)", 5),
            ("peak_time(t*B)", 2), ("peak(min(A, B))", 1 / Math.E), ("peak(if(A > 0.5, B, 0))", Math.Log(2) / 2),
            ("final(k*B)", 10 * Math.Exp(-5)), ("at(B, k)", 2 * Math.Exp(-2)), ("at(A, 0)", 1),
            ("at(B, 5)", 5 * Math.Exp(-5)),
            ("integral(B)", 1 - (6 * Math.Exp(-5))), ("integral(t > k)", 3), ("at(t >= k, k)", 1),
            ("first_time(A < 0.1)", Math.Log(10)), ("first_time(A == 0.1)", Math.Log(10)), ("first_time(A > 0.5)", 0),
            ("first_time(t > k and A < 0.5)", 2), ("first_time(B > 0.9*exp(-0.9))", 0.9),
            ("peak(B)/final(A)", Math.Exp(4)),
        ];

        var row = new Scenarios(Chain, 5, [.. cases.Select(c => c.Output)]).By(method, step: 0.007).One();

        Assert.All(cases.Index(), c => Near.Relative(c.Item.Value, row[c.Index], 1e-6, 1e-9));
    }

    [Fact]
    public void The_time_above_a_level_is_an_integral_of_a_condition() =>
        Near.Relative(5 - Math.Log(4), new Scenarios(Chain, 5, "integral(A < 0.25)").One()[0], 1e-6);

    [Fact]
    public void A_condition_that_holds_for_less_than_a_step_is_found() =>
        Near.Absolute(0.999, new Scenarios(Chain, 5, "first_time(B > 0.999*exp(-0.999))").One()[0], 1e-4);

    [Fact]
    public void What_never_happens_is_missing_and_so_is_what_rests_on_it()
    {
        var row = new Scenarios(
            Chain,
            5,
            "first_time(B > 1)",
            "first_time(B > 1) > 3",
            "if(k > 0, 7, first_time(B > 1))",
            "max(1, first_time(B > 1))").One();

        Assert.Equal([double.NaN, double.NaN, 7, double.NaN], row.Values);
        Assert.All(row.Failures, failure => Assert.Equal(Failure.None, failure));
    }

    [Fact]
    public void An_output_fails_alone_if_it_is_no_number_or_its_time_is_outside_the_run()
    {
        var row =
            (new Scenarios(Chain, 5, "at(A, 3*k)", "at(A, -k)", "log(-final(A)) > 0", "final(A)") { Varied = ["k"] })
            .Run([2])[0];

        Assert.Equal([Failure.TimeOutsideRun, Failure.TimeOutsideRun, Failure.NotANumber, Failure.None], row.Failures);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Misfits_skip_missing_observations_and_mape_skips_zeros(string method)
    {
        var columns = new Dictionary<string, double[]> { ["seen"] = [2, double.NaN, 0, 0.1, 0.2] };
        var study = new Scenarios(
            Chain, 3, "mape(A, seen)", "rmse(A, seen)")
        { Data = new Observations([0, 0.5, 1, 3, 3], columns) };

        var row = study.By(method).One();

        var last = Math.Exp(-3);
        Near.Relative(100 * (0.5 + ((0.1 - last) / 0.1) + ((0.2 - last) / 0.2)) / 3, row[0], 1e-7);
        Near.Relative(
            Math.Sqrt((1 + Math.Exp(-2) + Math.Pow(0.1 - last, 2) + Math.Pow(0.2 - last, 2)) / 4), row[1], 1e-7);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void The_solver_lands_on_swept_switch_times(string method)
    {
        // Each rate is a polynomial between switches, so only a step across one could make an error.
        var model = Model.Parse("""
            pulse' = if(t >= start and t - start < 1e-3, 1000, 0)
            ramp' = max(0, min((t - start)/2, 1))
            start = 1
            """);
        var random = new Random(3);
        var starts = Enumerable.Range(0, 19).Select(_ => 90 * random.NextDouble()).Concat([0, 7]).ToArray();

        var rows =
            (new Scenarios(model, 100, "final(pulse)", "final(ramp)", "first_time(pulse > 0)") { Varied = ["start"] })
            .By(method, step: 0.7).Run([.. starts.Select(start => new[] { start })]);

        Assert.All(starts.Zip(rows), pair =>
        {
            Near.Relative(1, pair.Second[0], 1e-10);
            Near.Relative(100 - pair.First - 1, pair.Second[1], 1e-12);
            Near.Absolute(pair.First, pair.Second[2], 1e-9);
        });
    }

    [Fact]
    public void A_short_smooth_pulse_is_not_stepped_over() =>
        Near.Relative(
            Math.Sqrt(Math.PI), new Scenarios(Model.Parse("y' = exp(-(t - 200)^2)"), 365, "final(y)").One()[0], 1e-6);

    [Fact]
    public void A_switch_on_a_state_is_crossed_accurately()
    {
        var model = Model.Parse("I' = if(I > 2, 0.1, 1)*I\nQ' = if(I > 2, 1, 0)\nI(0) = 1");

        var row = new Scenarios(model, 10, "final(I)", "final(Q)").One();

        Near.Relative(2 * Math.Exp(0.1 * (10 - Math.Log(2))), row[0], 1e-6);
        Near.Relative(10 - Math.Log(2), row[1], 1e-6);
    }
}
