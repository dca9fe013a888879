using Sweep.Analysis;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Simulations;

/// <summary>
/// An infected state against the susceptible one that feeds it, from the given start and from others. Unless they are
/// given, the others move individuals between those two states alone, so a conserved total keeps its value.
/// </summary>
internal sealed class PhasePortrait
{
    private const int OtherStarts = 4;

    /// <summary>Each start compiles and integrates the model again, which a larger model makes too slow.</summary>
    private const int MaxStatesForOtherStarts = 64;

    private const int Samples = 2000;
    private const int MaxValues = 1_000_000;

    /// <summary>How many pixels along a path its arrowhead stands.</summary>
    private const double ArrowDistance = 116;

    private static readonly Pen Given = new(Theme.Vermilion, 2.4);
    private static readonly Pen Other = new(Theme.Blue, 1.4);
    private static readonly Marker Start = Markers.Ring(Theme.Ink);
    private static readonly Marker End = Markers.Disc(Theme.Orange);

    private readonly Trajectory trajectory;
    private readonly TimeSeries up;

    /// <summary>Null for a model of one state, which is drawn against time.</summary>
    private readonly TimeSeries? across;

    public PhasePortrait(Trajectory trajectory, StateTotals totals, List<TimeSeries> all, (string X, string Y)? plane)
    {
        this.trajectory = trajectory;
        up = plane is null ? VerticalState(all) : Named(totals, plane.Value.Y);
        across = plane is null ? HorizontalState(all) : Named(totals, plane.Value.X);
    }

    public Figure ToFigure(IReadOnlyList<IReadOnlyDictionary<string, double>> starts)
    {
        var others = starts.Count > 0
            ? [.. starts.Select(start => Overlaid(trajectory.Model.Inputs.Check(start)))]
            : ChosenStarts().ToList();
        var caption = others.Count == 0
            ? "The trajectory from the given start."
            : "Trajectories from several initial states.";
        var choice = starts.Count > 0 || others.Count == 0 ? ""
            : across is null ? $" The other starts have more of {up.Name}."
            : $" The other starts move individuals between {across.Name} and {up.Name}, "
                + "and leave every other state as it is.";
        return new Figure("phase-portrait", caption + choice, () => Draw([trajectory.Set, .. others]));
    }

    private static TimeSeries VerticalState(List<TimeSeries> all) =>
        all.Find(series => series is { IsInfected: true, States: [{ Name: ['I' or 'i', ..] }, ..] })
        ?? all.Where(series => series.IsInfected).MaxBy(series => series.Peak)
        ?? all.Where(series => !series.States[0].IsTally).Take(2).LastOrDefault(all[^1]);

    /// <summary>An arrowhead a little way along a path, unless the path is too short for one.</summary>
    private static IEnumerable<Shape> Arrow(List<Point> path, Color color)
    {
        var travelled = 0.0;
        foreach (var (from, to) in path.Zip(path.Skip(1)))
        {
            travelled += double.Hypot(to.X - from.X, to.Y - from.Y);
            if (travelled > ArrowDistance)
            {
                return [Polygon.Arrowhead(from, to, 11, color)];
            }
        }

        return [];
    }

    /// <summary>
    /// The largest uninfected state whose people become those of the vertical axis, or else the largest of all.
    /// </summary>
    private TimeSeries? HorizontalState(List<TimeSeries> all)
    {
        var sources = trajectory.Model.Flows
            .Where(flow => flow.From is not null)
            .ToLookup(flow => flow.To, flow => flow.From!);
        var upstream = up.States.ToHashSet();
        var pending = new Stack<State>(upstream);
        while (pending.TryPop(out var state))
        {
            sources[state].Where(upstream.Add).Where(source => source.IsInfected).ToList().ForEach(pending.Push);
        }

        return all.Where(series => series != up)
            .MaxBy(series => (!series.IsInfected, series.States.Any(upstream.Contains), series.Values[0]));
    }

    /// <summary>A state, or the total of an indexed one.</summary>
    private TimeSeries Named(StateTotals totals, string name)
    {
        var all = trajectory.Model.States;
        List<State> states = [.. all.Where(state => state.Name == name || state.Group?.Name == name)];
        return states.Count > 0
            ? totals.Of(new Grouped<State>(name, states).TotalName, states)
            : throw new InputException(
                $"{Spelling.Quote(name)} is not a state; there are {Spelling.List(all.Select(state => state.Name))}");
    }

    private Dictionary<string, double> Overlaid(IEnumerable<KeyValuePair<string, double>> changes) =>
        changes.Concat(trajectory.Set).DistinctBy(pair => pair.Key).ToDictionary();

    /// <summary>Between two indexed states, individuals move within each group, the same share in all.</summary>
    private IEnumerable<Dictionary<string, double>> ChosenStarts()
    {
        var states = trajectory.Model.States;
        if (states.Count > MaxStatesForOtherStarts || (across is not null && across.States.Count != up.States.Count))
        {
            yield break;
        }

        var given = Overlaid(states.Zip(trajectory.Values, (state, values) =>
            KeyValuePair.Create(state.InitialName, Math.Max(0, values[0]))));
        var pool = across is null ? double.PositiveInfinity : across.Values[0] + up.Values[0];
        var highest = Math.Min(up.Peak > 0 ? 2 * up.Peak : across is null ? 1 : pool, 0.8 * pool);
        for (var start = 1; start <= OtherStarts && highest > 0; start++)
        {
            var total = highest * start / OtherStarts;
            var moved = new Dictionary<string, double>(given);
            foreach (var (i, state) in up.States.Index())
            {
                moved[state.InitialName] = total / up.States.Count;
                if (across?.States[i].InitialName is { } source)
                {
                    var both = given[source] + given[state.InitialName];
                    moved[state.InitialName] = both * total / pool;
                    moved[source] = both - moved[state.InitialName];
                }
            }

            yield return moved;
        }
    }

    private (double[] Xs, double[] Ys) PathFrom(IReadOnlyDictionary<string, double> set)
    {
        var model = trajectory.Model;
        var samples = Math.Min(Samples, MaxValues / model.States.Count);
        var run = set == trajectory.Set && model.States.Count > MaxStatesForOtherStarts
            ? trajectory
            : Simulation.Run(model, trajectory.Until, trajectory.Until / samples, set, trajectory.Solver);
        var totals = new StateTotals(run);
        var series = totals.Of(up.Name, up.States);
        return (across is null ? series.Times : totals.Of(across.Name, across.States).Values, series.Values);
    }

    private Chart Draw(List<IReadOnlyDictionary<string, double>> starts)
    {
        var paths = starts.Select(PathFrom).Index().Where(path => path.Item.Ys.Length > 0).Reverse().ToList();
        var x = new ChartAxis(across?.Name ?? "t", NumberScale.Around(paths.SelectMany(path => path.Item.Xs)));
        var y = new ChartAxis(up.Name, NumberScale.Around(paths.SelectMany(path => path.Item.Ys)));
        var plot = new Plot(x, y, panel =>
        {
            foreach (var (start, (xs, ys)) in paths)
            {
                var pen = start == 0 ? Given : Other;
                panel.Line(xs, ys, pen);
                panel.Inside.AddRange(Arrow([.. xs.Zip(ys, panel.Place)], pen.Color));
                panel.Mark(xs[0], ys[0], Start);
                panel.Mark(xs[^1], ys[^1], End);
            }
        });
        var failed = starts.Count - paths.Count;
        return new Chart($"Phase portrait of {trajectory.Model.Name}", [plot])
        {
            Notes = [failed > 0 ? $"{Wording.Count(failed, "start")} failed to integrate" : ""],
            Legend =
            [
                LegendEntry.Line("from the given start", Given),
                .. starts.Skip(1).Take(1).Select(_ => LegendEntry.Line("from other starts", Other)),
                LegendEntry.Symbol("t = 0", Start),
                LegendEntry.Symbol($"t = {Wording.Input(trajectory.Until)}", End),
            ],
            PanelHeight = 400,
        };
    }
}
