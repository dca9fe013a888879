using Sweep.Analysis;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Simulations;

/// <summary>The states against time: together, and each on its own scale.</summary>
internal static class TimeSeriesFigures
{
    private const int MaxLines = 14;
    private const int PanelsPerFigure = 12;
    private const int MaxPanels = 72;

    public static IEnumerable<Figure> Of(Trajectory trajectory, List<TimeSeries> courses)
    {
        var time = new ChartAxis("t", new NumberScale(0, trajectory.Until));
        var name = trajectory.Model.Name;
        yield return new Figure("time-series", "The states on one scale.", () =>
            Together($"The states of {name}", time, courses, courses));

        var infected = courses.FindAll(course => course.State.IsInfected);
        if (infected.Count > 1 && infected.Count < courses.Count)
        {
            yield return new Figure("infected", "The infected states on one scale.", () =>
                Together($"The infected states of {name}", time, infected, courses));
        }

        foreach (var (i, group) in courses.Take(courses.Count > 1 ? MaxPanels : 0).Chunk(PanelsPerFigure).Index())
        {
            var part = courses.Count > PanelsPerFigure
                ? $"States {(i * PanelsPerFigure) + 1} to {(i * PanelsPerFigure) + group.Length} of {courses.Count}"
                : "";
            yield return new Figure("states", "Each state on a scale of its own.", () =>
                new Chart(
                    $"Each state of {name}",
                    [.. group.Select(course =>
                        Lines(time, [course], _ => 0).Plot with
                        {
                            Heading = [course.State.Name],
                        })]) { Notes = [part] });
        }
    }

    private static LineChart Lines(ChartAxis time, List<TimeSeries> courses, Func<TimeSeries, int> pen) => new(
        time,
        new ChartAxis("", NumberScale.Around(courses.SelectMany(course => new[] { course.Values.Min(), course.Peak }))),
        [.. courses.Select(course =>
            new Series(course.State.Name, course.Times, course.Values, Theme.Series(pen(course))))]);

    /// <summary>
    /// A state keeps its colour from figure to figure, if there are enough for <paramref name="all"/>.
    /// </summary>
    private static Chart Together(string title, ChartAxis time, List<TimeSeries> courses, List<TimeSeries> all)
    {
        var largest = courses.OrderByDescending(course => course.Peak).Take(MaxLines).ToHashSet();
        var shown = courses.FindAll(largest.Contains);
        var lines = Lines(time, shown, (all.Count <= MaxLines ? all : shown).IndexOf);
        return new Chart(
            title,
            [
                lines.Plot with
                {
                    Y = lines.Y with { Label = courses is [var only] ? only.State.Name : "size of the state" },
                },
            ])
        {
            Notes = [courses.Count > MaxLines ? $"The {MaxLines} largest of {courses.Count}" : ""],
            Legend = [.. lines.Legend(bandName: "")],
        };
    }
}
