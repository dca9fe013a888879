using Sweep.Analysis;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Simulations;

/// <summary>
/// An infected state against the susceptible one that feeds it, from the given start and from others.
/// Unless they are given, the others move individuals between those two states alone, so a conserved total keeps its
/// value.
/// </summary>
internal static class PhasePortrait
{
    private const int OtherStarts = 4;
    private const int Samples = 2000;

    private static readonly Pen Given = new(Theme.Vermilion, 2.4);
    private static readonly Pen Other = new(Theme.Blue, 1.4);
    private static readonly Marker Start = Markers.Ring(Theme.Ink);
    private static readonly Marker End = Markers.Disc(Theme.Orange);

    public static Figure Of(
        Trajectory trajectory,
        List<TimeSeries> courses,
        (string X, string Y)? plane,
        IReadOnlyList<IReadOnlyDictionary<string, double>> starts)
    {
        var up = plane is null ? VerticalState(courses) : Named(courses, plane.Value.Y);
        var across = plane is null ? HorizontalState(courses, up) : Named(courses, plane.Value.X);
        var others = starts.Count > 0
            ? [.. starts.Select(start => Overlaid(trajectory.Set, trajectory.Model.Inputs.Check(start)))]
            : Starts(trajectory, courses, across, up).ToList();
        var choice = starts.Count > 0 ? ""
            : across is null ? $" The other starts have more of {up.State.Name}."
            : $" The other starts move individuals between {across.State.Name} and {up.State.Name}, "
                + "and leave every other state as it is.";
        return new Figure("phase-portrait", $"Trajectories from several initial states.{choice}", () =>
            Draw(trajectory, [trajectory.Set, .. others], across, up));
    }

    private static TimeSeries Named(List<TimeSeries> courses, string name) =>
        courses.Find(course => course.State.Name == name)
        ?? throw new InputException(
            $"{Spelling.Quote(name)} is not a state; there are "
                + Spelling.List(courses.Select(course => course.State.Name)));

    private static Dictionary<string, double> Overlaid(
        IReadOnlyDictionary<string, double> set, IEnumerable<KeyValuePair<string, double>> changes) =>
        changes.Concat(set).DistinctBy(pair => pair.Key).ToDictionary();

    private static TimeSeries VerticalState(List<TimeSeries> courses) =>
        courses.Find(course => course.State is { IsInfected: true, Name: ['I' or 'i', ..] })
        ?? courses.Where(course => course.State.IsInfected).MaxBy(course => course.Peak)
        ?? courses.Where(course => !course.State.IsTally).Take(2).LastOrDefault(courses[^1]);

    /// <summary>
    /// Papers list a population's susceptible states just before its infected ones. Null for a model of one state.
    /// </summary>
    private static TimeSeries? HorizontalState(List<TimeSeries> courses, TimeSeries up)
    {
        var before = courses
            .Take(courses.IndexOf(up))
            .Reverse()
            .SkipWhile(course => course.State.IsInfected)
            .TakeWhile(course => !course.State.IsInfected);
        return before.MaxBy(course => course.Values[0])
            ?? courses.Where(course => course != up).MaxBy(course => (!course.State.IsInfected, course.Values[0]));
    }

    private static IEnumerable<Dictionary<string, double>> Starts(
        Trajectory trajectory, List<TimeSeries> courses, TimeSeries? across, TimeSeries up)
    {
        var given = Overlaid(
            trajectory.Set,
            courses.Select(course => KeyValuePair.Create(course.State.InitialName, Math.Max(0, course.Values[0]))));
        var pool = across is null ? double.PositiveInfinity : across.Values[0] + up.Values[0];
        var most = Math.Min(up.Peak > 0 ? 2 * up.Peak : across is null ? 1 : pool, 0.8 * pool);
        for (var start = 1; start <= OtherStarts && most > 0; start++)
        {
            var value = most * start / OtherStarts;
            var moved = new Dictionary<string, double>(given) { [up.State.InitialName] = value };
            if (across is not null)
            {
                moved[across.State.InitialName] = pool - value;
            }

            yield return moved;
        }
    }

    private static Chart Draw(
        Trajectory trajectory, List<IReadOnlyDictionary<string, double>> starts, TimeSeries? across, TimeSeries up)
    {
        var runs = starts.ConvertAll(set =>
            Simulation.Run(trajectory.Model, trajectory.Until, trajectory.Until / Samples, set, trajectory.Solver));
        var paths = runs.Select((run, i) =>
            (
                Xs: across is null ? run.Times : run[across.State.Name],
                Ys: run[up.State.Name],
                Pen: i == 0 ? Given : Other))
            .Where(path => path.Ys.Count > 0).Reverse().ToList();
        var x = new ChartAxis(across?.State.Name ?? "t", NumberScale.Around(paths.SelectMany(path => path.Xs)));
        var y = new ChartAxis(up.State.Name, NumberScale.Around(paths.SelectMany(path => path.Ys)));
        var plot = new Plot(x, y, panel =>
        {
            foreach (var (xs, ys, pen) in paths)
            {
                panel.Line(xs, ys, pen);
                panel.Inside.AddRange(Arrow([.. xs.Zip(ys, panel.Place)], pen.Color));
                panel.Mark(xs[0], ys[0], Start);
                panel.Mark(xs[^1], ys[^1], End);
            }
        });
        return new Chart($"Phase portrait of {trajectory.Model.Name}", [plot])
        {
            Notes =
            [
                paths.Count < runs.Count
                    ? $"{Wording.Count(runs.Count - paths.Count, "start")} failed to integrate"
                    : "",
            ],
            Legend =
            [
                LegendEntry.Line("from the given start", Given),
                LegendEntry.Line("from other starts", Other),
                LegendEntry.Symbol("t = 0", Start),
                LegendEntry.Symbol($"t = {Wording.Input(trajectory.Until)}", End),
            ],
            PanelHeight = 400,
        };
    }

    /// <summary>An arrowhead a little way along a path, unless the path is too short for one.</summary>
    private static IEnumerable<Shape> Arrow(List<Point> path, Color color)
    {
        var travelled = 0.0;
        foreach (var (from, to) in path.Zip(path.Skip(1)))
        {
            var length = double.Hypot(to.X - from.X, to.Y - from.Y);
            if ((travelled += length) > 110)
            {
                var dx = (to.X - from.X) / length;
                var dy = (to.Y - from.Y) / length;
                Point At(double ahead, double aside) =>
                    new(to.X + (ahead * dx) - (aside * dy), to.Y + (ahead * dy) + (aside * dx));
                return [new Polygon([At(6, 0), At(-5, 4.5), At(-5, -4.5)], color)];
            }
        }

        return [];
    }
}
