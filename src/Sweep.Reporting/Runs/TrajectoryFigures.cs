using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Simulations;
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

        var measured = ExprGraph.Variables(study.Outputs.SelectMany(output => output.Measures).Select(one => one.Of));
        var states = study.Model.States.Where(state => measured.Contains(state.Symbol));
        var rows = Grouped.ByName(states, state => state.Name).Take(MaxStates).ToList();
        const string caption = "The states that the outputs measure, in each scenario.";
        return rows.Count == 0 ? [] : [new Figure("trajectories", caption, () => Draw(study, rows, until))];
    }

    private static Chart Draw(Study study, List<Grouped<State>> rows, double until)
    {
        var scenarios = Scenarios(study).Select((scenario, i) =>
        {
            var run = Simulation.Run(study.Model, until, until / Samples, scenario.Set, study.Solver);
            var name = scenario.Name + (run.Failure is null ? "" : " (failed)");
            var totals = new StateTotals(run);
            return rows.Select(row => totals.Of(name, row.Items))
                .Select(total => new Series(name, total.Times, total.Values, Theme.Series(i)))
                .ToList();
        }).ToList();
        var time = TimeAxis.Of(study.Model.Origin, 0, until);
        var names = rows.ConvertAll(row => row.IsGroup && row.Items.Count < row.Items[0].Group?.Count
            ? $"{row.Name}, {row.Items.Count} elements in all"
            : row.TotalName);
        var charts = names.Select((name, row) =>
        {
            var series = scenarios.ConvertAll(scenario => scenario[row]);
            return new LineChart(
                time, new ChartAxis(name, NumberScale.Around(series.SelectMany(one => one.Ys))), series);
        }).ToList();
        return new Chart($"{Wording.List(names)} over time", charts.ConvertAll(chart => chart.Plot))
        {
            Legend = [.. charts[0].Legend(bandName: "")],
        };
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
