using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Simulations;

/// <summary>The states against time: together, each on its own scale, and group by group.</summary>
internal static class TimeSeriesFigures
{
    private const int MaxLines = 14;
    private const int MaxLabels = 24;
    private const int PanelsPerFigure = 12;
    private const int MaxPanels = 72;

    /// <summary>More lines than this are coloured along one scale, since distinct hues run out.</summary>
    private const int Hues = 7;

    public static IEnumerable<Figure> Of(Trajectory trajectory, StateTotals totals, List<TimeSeries> all)
    {
        var model = trajectory.Model;
        var time = TimeAxis.Of(model.Origin, 0, trajectory.Until);
        var summed = all.Count < model.States.Count ? " An indexed state is the total of its elements." : "";
        yield return new Figure("time-series", "The states on one scale." + summed, () =>
            Together($"The states of {model.Name}", time, all, all));

        var infected = all.FindAll(series => series.IsInfected);
        if (infected.Count > 1 && infected.Count < all.Count)
        {
            yield return new Figure("infected", "The infected states on one scale.", () =>
                Together($"The infected states of {model.Name}", time, infected, all));
        }

        foreach (var (i, shown) in all.Take(all.Count > 1 ? MaxPanels : 0).Chunk(PanelsPerFigure).Index())
        {
            var first = i * PanelsPerFigure;
            var part = all.Count > PanelsPerFigure
                ? $"States {first + 1} to {first + shown.Length} of {all.Count}"
                : "";
            var plots = shown.Select(series =>
                Lines(time, [series], _ => Theme.Series(0)).Plot with { Heading = [series.Name] });
            yield return new Figure("states", "Each state on a scale of its own.", () =>
                new Chart($"Each state of {model.Name}", [.. plots]) { Notes = [part] });
        }

        var groups = model.Groups.Where(group => group.IsState).ToList();
        foreach (var set in groups.SelectMany(group => group.Sets).Distinct().Where(set => set.Count > 1))
        {
            yield return new Figure(
                $"groups-{set.Indices[0]}",
                $"A line for each label of the index {set.Indices[0]}, added up over any other index.",
                () => ByLabel(totals, time, set, groups.FindAll(group => group.Sets.Contains(set))));
        }
    }

    private static LineChart Lines(ChartAxis time, List<TimeSeries> shown, Func<TimeSeries, Pen> pen) => new(
        time,
        new ChartAxis("", NumberScale.Around(shown.SelectMany(series => new[] { series.Values.Min(), series.Peak }))),
        [.. shown.Select(series => new Series(series.Name, series.Times, series.Values, pen(series)))]);

    /// <summary>A state keeps its colour from figure to figure, if there are enough for all of them.</summary>
    private static Chart Together(string title, ChartAxis time, List<TimeSeries> wanted, List<TimeSeries> all)
    {
        var largest = wanted.OrderByDescending(series => series.Peak).Take(MaxLines).ToHashSet();
        var shown = wanted.FindAll(largest.Contains);
        var lines = Lines(time, shown, series => Theme.Series((all.Count <= MaxLines ? all : shown).IndexOf(series)));
        var up = lines.Y with { Label = wanted is [var only] ? only.Name : "size of the state" };
        return new Chart(title, [lines.Plot with { Y = up }])
        {
            Notes = [wanted.Count > MaxLines ? $"The {MaxLines} largest of {wanted.Count}" : ""],
            Legend = [.. lines.Legend(bandName: "")],
        };
    }

    private static Chart ByLabel(StateTotals totals, ChartAxis time, IndexSet set, List<IndexedName> groups)
    {
        var positions = Sampled.Evenly(set.Count, MaxLabels);
        Pen PenOf(int line) =>
            positions.Length <= Hues ? Theme.Series(line) : new(ColorScale.Ordered(line, positions.Length), 1.4);
        var plots = groups.Take(PanelsPerFigure).Select(group =>
        {
            var all = totals.ByLabel(group, set);
            var shown = positions.Select(position => all[position]).ToList();
            return Lines(time, shown, series => PenOf(shown.IndexOf(series))).Plot with { Heading = [group.Name] };
        });
        return new Chart($"The states by {set.Indices[0]}", [.. plots])
        {
            Notes =
            [
                set.Count > MaxLabels ? $"{MaxLabels} evenly spread labels of {Wording.Count(set.Count)}" : "",
                groups.Count > PanelsPerFigure ? $"The first {PanelsPerFigure} of {groups.Count} states" : "",
            ],
            Legend = [.. positions.Select((position, line) => LegendEntry.Line(set.Labels[position], PenOf(line)))],
        };
    }
}
