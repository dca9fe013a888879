using System.Globalization;
using System.Text.Json;
using Sweep.Analysis.Trajectories;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class SimulationTests
{
    [Theory]
    [InlineData(SolverMethod.Auto)]
    [InlineData(SolverMethod.Stiff)]
    public void The_built_in_models_match_the_reference_trajectories(SolverMethod method)
    {
        using var expected = JsonDocument.Parse(File.ReadAllText(Repository.Expected("simulate.json")));
        foreach (var (name, reference) in expected.RootElement.EnumerateObject().Select(entry =>
            (entry.Name, entry.Value[0])))
        {
            var (model, until, solver) =
                (Model.Load(name), reference.GetProperty("until").GetDouble(), new SolverOptions { Method = method });
            var set = reference.GetProperty("set").Deserialize<Dictionary<string, double>>();

            var trajectory = Simulation.Run(model, until, set: set, solver: solver);
            var peak =
                (new Scenarios(model, until, "peak(I)", "peak_time(I)") { Solver = solver, Varied = [.. set.Keys] })
                .Run([.. set.Values])[0];

            var slack = 1e-9 * trajectory.Values.Sum(values => values[0]);
            Assert.All(reference.GetProperty("final").EnumerateObject(), end =>
                Near.Relative(end.Value.GetDouble(), trajectory[end.Name][^1], 1e-6, slack));
            Assert.All(trajectory.Values, values => Assert.True(values.Min() >= 0));
            Near.Relative(reference.GetProperty("peak_I").GetDouble(), peak[0], 1e-6, slack);
            Near.Absolute(reference.GetProperty("peak_time_I").GetDouble(), peak[1], 0.01);
        }
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void The_eta_zeta_reference_rows_are_matched(string method)
    {
        static double[][] Numbers(string path, int from) => [.. File.ReadLines(path).Skip(1)
            .Select(line =>
                line.Split(',')[from..].Select(slot => double.Parse(slot, CultureInfo.InvariantCulture)).ToArray())];
        var expected = Numbers(Repository.Expected("eta-zeta.csv"), 0);
        var data = Numbers(Repository.Example("data/indonesia-2021.csv"), 1);
        var columns = "abc".Index().ToDictionary(
            name => name.Item.ToString(), name => data.Select(day => day[name.Index]).ToArray());
        var study = new Scenarios(
            Model.Load("seihcrd"),
            365,
            "peak(H)",
            "peak_time(H)",
            "peak(C)",
            "final(D)",
            "(mape(I, a) + mape(H, b) + mape(C, c))/3")
        {
            Varied = ["eta", "zeta"],
            Data = new Observations([.. data.Select((_, day) => (double)day)], columns),
        };

        var rows = study.By(method, step: 0.1).Run(expected);

        foreach (var (reference, row) in expected.Zip(rows))
        {
            Assert.All(new[] { 0, 2, 3, 4 }, output => Near.Relative(reference[3 + output], row[output], 1e-6));
            Near.Absolute(reference[4], row[1], 0.01);
        }
    }

    [Fact]
    public void Rk4_on_the_Ambon_start_gives_a_failure_and_no_numbers()
    {
        var trajectory =
            Simulation.Run(Model.Load("sir"), 25, solver: new SolverOptions { Method = SolverMethod.Rk4, Step = 0.1 });

        Assert.Contains("rk4 step too large", trajectory.Failure.Reason);
        Assert.Empty(trajectory.Times);
        Assert.Empty(trajectory["I"]);
    }

    [Fact]
    public void A_start_below_zero_is_refused_at_its_line()
    {
        var model = Model.Parse("S' = -S*I - 0.01\nI' = S*I\nS(0) = 1 - I(0)\nI(0) = 0.1");

        var refusal = Assert.Throws<InputException>(
            () => Simulation.Run(model, 1, set: new Dictionary<string, double> { ["I(0)"] = 1.2 }));

        Assert.StartsWith("model:3:", refusal.Message);
    }

    [Fact]
    public void Times_are_round_and_include_the_end() =>
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.35], Simulation.Run(Model.Load("sisv"), 0.35, every: 0.1).Times);

    [Theory]
    [InlineData(0, 1, "until")]
    [InlineData(double.NaN, 1, "until")]
    [InlineData(1, -1, "every")]
    [InlineData(1e9, 1, "limit")]
    public void Impossible_times_are_refused(double until, double every, string word) =>
        Assert.Contains(
            word, Assert.Throws<InputException>(() => Simulation.Run(Model.Load("sisv"), until, every)).Message);
}
