using Sweep.Analysis;
using Sweep.Analysis.Bifurcations;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Bifurcations;

/// <summary>
/// The plane of two parameters: its regions by outcome, the curves between them, and their special points.
/// </summary>
internal static class PlaneFigure
{
    private const byte UnknownLevel = 0;

    /// <summary>The regions are paler than on a map of cells, so that the curves stand out.</summary>
    private const double Strength = 0.55;

    private static readonly Outcome[] Shaded = Enum.GetValues<Outcome>();
    private static readonly Marker Present = Markers.Star(Theme.White);
    private static readonly Color HopfColor = new(0x006B4E);

    private static readonly CurveStyle Threshold = new("R0 = 1", new Pen(Theme.Ink, 2));
    private static readonly CurveStyle Fold = new("fold", new Pen(Theme.Blue, 2.2, [9, 3]));
    private static readonly CurveStyle Hopf = new("Hopf", new Pen(HopfColor, 2.2, [8, 3, 2, 3]));
    private static readonly CurveStyle Supercritical = Hopf with { Name = "Hopf, stable cycles" };
    private static readonly CurveStyle Subcritical = new("Hopf, unstable cycles", new Pen(HopfColor, 2.4, [3, 2]));

    public static Figure Of(BifurcationPlane plane) => new("bifurcation-plane", Outcomes.Key, () => Draw(plane));

    private static Chart Draw(BifurcationPlane plane)
    {
        var x = new ChartAxis(Captions.Input(plane.Model, plane.Parameter), new NumberScale(plane.From, plane.To));
        var y = new ChartAxis(Captions.Input(plane.Model, plane.With), new NumberScale(plane.WithFrom, plane.WithTo));
        var segments = plane.Curves.SelectMany(Segments).ToList();
        var raster = Regions(plane);
        var plot = new Plot(x, y, panel =>
        {
            PaintRegions(panel, raster);
            foreach (var (style, points) in segments)
            {
                panel.Line(
                    points.ConvertAll(point => point.Parameter), points.ConvertAll(point => point.With), style.Pen);
            }

            panel.Mark(plane.Value, plane.WithValue, Present);
            PaintPoints(panel, plane);
        });
        var isInView = x.Scale.Position(plane.Value) is >= 0 and <= 1
            && y.Scale.Position(plane.WithValue) is >= 0 and <= 1;
        var lost = plane.Curves
            .Where(curve => curve.IsLost)
            .Select(curve => PlaneNames.Of(curve.Kind))
            .Distinct()
            .ToList();
        return new Chart($"Bifurcations of {plane.Model.Name} in {plane.Parameter} and {plane.With}", [plot])
        {
            Notes =
            [
                lost.Count > 0 ? $"Incomplete: a {string.Join(" and a ", lost)} curve could not be followed to its end"
                : plane.IsComplete ? ""
                : "Incomplete: see the findings",
            ],
            Legend =
            [
                .. raster.Pixels.Distinct().Order().Select(level => LegendEntry.Area(
                    level == UnknownLevel ? "unknown" : PlaneNames.Of(Shaded[level - 1]), raster.Palette[level])),
                .. segments
                    .Select(segment => segment.Style)
                    .Distinct()
                    .Select(style => LegendEntry.Line(style.Name, style.Pen)),
                .. plane.Points.Select(point => point.Kind).Distinct().Select(kind =>
                    LegendEntry.Symbol($"{PlaneNames.Initials(kind)}: {PlaneNames.Of(kind)}", MarkerOf(kind))),
                .. isInView ? [LegendEntry.Symbol("present values", Present)] : Array.Empty<LegendEntry>(),
            ],
            PanelHeight = 440,
        };
    }

    private static Raster Regions(BifurcationPlane plane)
    {
        var levels = plane.Outcomes.Reverse().SelectMany(row => row)
            .Select(node => node is { } outcome ? (byte)(1 + Array.IndexOf(Shaded, outcome)) : UnknownLevel);
        var colors = Shaded.Select(outcome => Theme.White.Toward(Theme.Category(PlaneNames.Of(outcome)), Strength));
        var columns = plane.Outcomes is [var first, ..] ? first.Count : 0;
        return new Raster(columns, plane.Outcomes.Count, [.. levels], [Theme.Missing, .. colors]);
    }

    /// <summary>The outermost nodes lie on the axes, so their cells reach half a cell beyond.</summary>
    private static void PaintRegions(Panel panel, Raster raster)
    {
        if (raster is { Width: > 1, Height: > 1 })
        {
            var width = panel.Box.Width * raster.Width / (raster.Width - 1);
            var height = panel.Box.Height * raster.Height / (raster.Height - 1);
            panel.Inside.Add(new Picture(raster, Box.Around(panel.Box.Centre, width, height)));
        }
    }

    /// <summary>Each point's initials stand on the side where they are farthest from the curves and the axes.</summary>
    private static void PaintPoints(Panel panel, BifurcationPlane plane)
    {
        var ink = panel.Inside.OfType<Polyline>().SelectMany(line => line.Points).ToList();
        ink.Add(panel.Place(plane.Value, plane.WithValue));
        foreach (var point in plane.Points)
        {
            var at = panel.Place(point.Location.Parameter, point.Location.With);
            var sides = Enumerable.Range(0, 8).Select(side =>
                new Point(at.X + (21 * double.CosPi(side / 4.0)), at.Y - (17 * double.SinPi(side / 4.0))));
            double Room(Point place) => ink.Select(other => double.Hypot(other.X - place.X, other.Y - place.Y))
                .Append((panel.Box.Width / 2) - Math.Abs(place.X - panel.Box.Centre.X))
                .Append((panel.Box.Height / 2) - Math.Abs(place.Y - panel.Box.Centre.Y))
                .Min();
            var best = sides.MaxBy(Room)!;
            ink.Add(best);
            panel.Mark(point.Location.Parameter, point.Location.With, MarkerOf(point.Kind));
            panel.Above.Add(
                new Label(
                    PlaneNames.Initials(point.Kind), best with { Y = best.Y + 4.5 }, Theme.Heading, Anchor.Middle));
        }
    }

    private static Marker MarkerOf(CodimensionTwoKind kind) => kind switch
    {
        CodimensionTwoKind.DegenerateTranscritical => Markers.Square(Theme.White),
        CodimensionTwoKind.Cusp => Markers.Disc(Theme.White),
        _ => Markers.Diamond(Theme.White),
    };

    /// <summary>A Hopf curve is cut where its Lyapunov coefficient changes sign.</summary>
    private static List<(CurveStyle Style, List<PlanePoint> Points)> Segments(PlaneCurve curve)
    {
        var segments = new List<(CurveStyle Style, List<PlanePoint> Points)>();
        foreach (var (from, to) in curve.Points.Zip(curve.Points.Skip(1)))
        {
            var style = (curve.Kind, from.LyapunovCoefficient ?? to.LyapunovCoefficient) switch
            {
                (PlaneCurveKind.Threshold, _) => Threshold,
                (PlaneCurveKind.Fold, _) => Fold,
                (_, < 0) => Supercritical,
                (_, > 0) => Subcritical,
                _ => Hopf,
            };
            if (segments.Count == 0 || segments[^1].Style != style)
            {
                segments.Add((style, [from]));
            }

            segments[^1].Points.Add(to);
        }

        return segments;
    }

    private sealed record CurveStyle(string Name, Pen Pen);
}
