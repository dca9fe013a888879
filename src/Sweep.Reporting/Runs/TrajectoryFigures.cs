using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Studies;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Reporting.Runs;

/// <summary>The states that a small study measures, over time in each of its scenarios.</summary>
internal static class TrajectoryFigures
{
    private const int MaxScenarios = 14;
    private const int MaxStates = 6;
    private const int Samples = 500;

    public static IEnumerable<Figure> Of(Study study)
    {
        if (study is not { Until: { } until, Sampling: null, Data: null, Cells: <= MaxScenarios })
        {
            return [];
        }

        var measured = ExprGraph.Variables(
            study.Outputs
                .SelectMany(output => output.Measures)
                .Where(measure => measure.NeedsTrajectory)
                .Select(measure => measure.Of));
        var states = study.Model.States.Where(state => measured.Contains(state.Symbol)).Take(MaxStates).ToList();
        return states.Count == 0
            ? []
            :
            [
                new Figure("trajectories", "The states that the outputs measure, in each scenario.", () =>
                    Draw(study, states, until)),
            ];
    }

    private static Chart Draw(Study study, List<State> states, double until)
    {
        var runs = Scenarios(study)
            .ConvertAll(scenario =>
                (
                    scenario.Name,
                    Trajectory: Simulation.Run(study.Model, until, until / Samples, scenario.Set, study.Solver)));
        var time = new ChartAxis("t", new NumberScale(0, until));
        var charts = states.ConvertAll(state =>
        {
            var series = runs.Select((run, i) => new Series(
                run.Name + (run.Trajectory.Failure is null ? "" : " (failed)"),
                [.. run.Trajectory.Times],
                [.. run.Trajectory[state.Name]],
                Theme.Series(i))).ToList();
            return new LineChart(
                time, new ChartAxis(state.Name, NumberScale.Around(series.SelectMany(one => one.Ys))), series);
        });
        return new Chart(
            $"{Wording.List(states.Select(state => state.Name))} over time",
            charts.ConvertAll(chart => chart.Plot)) { Legend = [.. charts[0].Legend(bandName: "")] };
    }

    private static List<(string Name, Dictionary<string, double> Set)> Scenarios(Study study)
    {
        List<(string Name, Dictionary<string, double> Set)> scenarios = [("", new(study.Set))];
        foreach (var axis in study.Axes)
        {
            scenarios = [.. scenarios.SelectMany(scenario =>
                Enumerable.Range(0, axis.Count).Select(point => At(scenario.Name, scenario.Set, axis, point)))];
        }

        return scenarios;
    }

    private static (string Name, Dictionary<string, double> Set) At(
        string name, Dictionary<string, double> set, Axis axis, int point)
    {
        var moved = new Dictionary<string, double>(set);
        foreach (var (input, key) in axis.Inputs.Index())
        {
            moved[key] = axis.Value(point, input);
        }

        var label = axis.Labels?[point]
            ?? string.Join(", ", axis.Inputs.Select(input => $"{input} = {Wording.Number(moved[input])}"));
        return (name == "" ? label : $"{name}, {label}", moved);
    }
}
