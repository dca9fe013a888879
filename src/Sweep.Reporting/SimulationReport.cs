using Sweep.Analysis;
using Sweep.Analysis.Checks;
using Sweep.Models;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Simulations;
using Sweep.Reporting.Text;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep simulate</c>.</summary>
public static class SimulationReport
{
    private const int MaxPeaks = 4;
    private const int MaxLabels = 64;

    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="trajectory">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    /// <param name="plane">
    /// The states across and up the phase portrait; by default a susceptible and an infected one.
    /// </param>
    /// <param name="starts">
    /// For each further path of the portrait, the values such as <c>S(0)</c> that differ; by default four are chosen.
    /// </param>
    /// <exception cref="InputException">The plane or a start names what the model does not have.</exception>
    public static string Write(
        Trajectory trajectory,
        string folder,
        string command,
        (string X, string Y)? plane = null,
        IReadOnlyList<IReadOnlyDictionary<string, double>>? starts = null)
    {
        var model = trajectory.Model;
        var totals = new StateTotals(trajectory);
        var all = trajectory.Failure is null ? totals.ByName() : [];
        List<Figure> figures = [];
        if (all.Count > 0)
        {
            figures.AddRange(TimeSeriesFigures.Of(trajectory, totals, all));
            figures.Add(new PhasePortrait(trajectory, totals, all, plane).ToFigure(starts ?? []));
        }

        var page = new Page(
            "Simulation",
            model.Name,
            $"The states from t = 0 to {Wording.Input(trajectory.Until)}.",
            [.. Findings(trajectory, all), .. Finding.OfWarnings(ModelChecks.Warnings(model, trajectory.Set))],
            figures,
            [.. States(model, totals, all), .. ModelSections.Of(model, ModelSections.Given(trajectory.Set), command)]);
        return PageWriter.Write(page, folder);
    }

    private static IEnumerable<Finding> Findings(Trajectory trajectory, List<TimeSeries> all)
    {
        string Moment(double time) => TimeAxis.Moment(trajectory.Model.Origin, time);
        if (trajectory.Failure is { } failure)
        {
            yield return new Finding(
                $"The integration failed by {Moment(failure.Time)}: {failure.Reason}. There are no values to show.",
                IsWarning: true);
            yield break;
        }

        var infected = all.FindAll(series => series.IsInfected);
        foreach (var series in (infected.Count > 0 ? infected : all).OrderByDescending(one => one.Peak).Take(MaxPeaks))
        {
            var peak = Wording.Number(series.Peak);
            yield return new Finding(
                series.PeakIndex == 0 ? $"{series.Name} is highest at the start, at {peak}."
                : series.Values[^1] == series.Peak ? $"{series.Name} is highest at the end, at {peak}."
                : $"Of the times recorded, {series.Name} is highest at {Moment(series.PeakTime)}, at {peak}.");
        }

        var ends = all.Select(series => $"{series.Name} = {Wording.Number(series.Values[^1])}");
        yield return new Finding($"The run ends at {Moment(trajectory.Until)} with {Wording.List(ends, 10)}.");
    }

    private static Section[] States(Model model, StateTotals totals, List<TimeSeries> all)
    {
        var byLabel =
            from state in model.Groups
            where state.IsState
            from set in state.Sets.Distinct()
            where set.Count is > 1 and <= MaxLabels
            select Html.Folded(
                $"{state.Name} by {set.Indices[0]}", Summary(set.Indices[0], totals.ByLabel(state, set)));
        return all.Count == 0 ? [] : [new Section("States", Html.Join([Summary("State", all), .. byLabel]))];
    }

    private static Html Summary(string heading, List<TimeSeries> rows) => new Table<TimeSeries>(rows)
        .Text(heading, series => series.Name)
        .Number("At the start", series => Wording.Input(series.Values[0]))
        .Number("Highest recorded", series => Wording.Input(series.Peak))
        .Number("At t", series => Wording.Input(series.PeakTime))
        .Number("At the end", series => Wording.Input(series.Values[^1]))
        .ToHtml();
}
