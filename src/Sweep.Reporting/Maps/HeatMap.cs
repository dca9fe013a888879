using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Maps;

/// <summary>What is drawn over one slice: its curves, and the best-fitting cell if it holds it.</summary>
internal sealed record Overlay(IReadOnlyList<Curve> Curves, Point? BestFit)
{
    public bool LacksCurves { get; init; }
}

/// <summary>One layer of a study's slices as a figure: a panel a slice, in the same colours.</summary>
internal static class HeatMap
{
    private const byte MissingLevel = ColorScale.Levels;
    private const byte FailedLevel = ColorScale.Levels + 1;

    /// <summary>Up to this many failed cells get a cross each, since a fine grid would hide them.</summary>
    private const int FewFailures = 60;
    private const double HatchSpacing = 7;

    private static readonly Marker BestFit = Markers.Star(Theme.White);

    public static Chart Of(
        string title, IReadOnlyList<Slice> slices, int layer, IReadOnlyList<Overlay> overlays, bool isCentredOnOne)
    {
        var layers = slices.Select(slice => slice.Layers[layer]).ToList();
        var coloring = Coloring.Of(layers, isCentredOnOne);
        var rasters = slices.Select(slice => Rasterize(slice, slice.Layers[layer], coloring)).ToList();
        var plots = slices.Select((slice, i) => new Plot(slice.X.Axis, slice.Y.Axis, panel =>
        {
            PaintCells(panel, rasters[i]);
            PaintOverlay(panel, overlays[i]);
            panel.Above.Add(new HoverArea(panel.Box, i, layer));
        })
        { Heading = slice.Heading });
        return new Chart(title, [.. plots])
        {
            Colors = coloring.Bar,
            ColorLabel = layers[0].Name + (coloring.Bar is { Axis.IsLog: true } ? " (log scale)" : ""),
            Legend = [.. coloring.Legend, .. Legend(rasters, overlays)],
            PanelHeight = slices.Count == 1 ? 420 : null,
        };
    }

    private static IEnumerable<LegendEntry> Legend(List<Raster> rasters, IReadOnlyList<Overlay> overlays)
    {
        var curves = overlays.SelectMany(overlay => overlay.Curves).Where(curve => curve.Segments.Count > 0);
        foreach (var curve in curves.DistinctBy(curve => curve.Name))
        {
            yield return LegendEntry.Line(curve.Name, PenOf(curve));
        }

        if (overlays.Any(overlay => overlay.BestFit is not null))
        {
            yield return LegendEntry.Symbol("best fit", BestFit);
        }

        if (rasters.Exists(raster => raster.Pixels.Contains(MissingLevel)))
        {
            yield return LegendEntry.Area("missing (no such value)", Theme.Missing);
        }

        if (rasters.Exists(raster => raster.Pixels.Contains(FailedLevel)))
        {
            yield return new LegendEntry("failed", box => [new Clipped(box, Hatching(box))]);
        }
    }

    private static Pen PenOf(Curve curve) => new(Theme.Ink, 1.8, curve.Dashes);

    /// <summary>Failed cells are left clear, so that hatching shows through them.</summary>
    private static Raster Rasterize(Slice slice, Layer layer, Coloring coloring)
    {
        var columns = slice.Columns;
        var rows = slice.Rows;
        var values = layer.Values;
        var levelOf = coloring.Level;
        var pixels = new byte[columns * rows];
        for (var row = 0; row < rows; row++)
        {
            var line = pixels.AsSpan((rows - 1 - row) * columns, columns);
            for (var column = 0; column < columns; column++)
            {
                var cell = (row * columns) + column;
                line[column] = !double.IsNaN(values[cell]) ? levelOf(values[cell])
                    : MapLayer.IsFailure(values[cell]) ? FailedLevel
                    : MissingLevel;
            }
        }

        var palette = new Color[FailedLevel + 1];
        for (var level = 0; level < coloring.Colors.Count; level++)
        {
            palette[level] = coloring.Colors[level];
        }

        palette[MissingLevel] = Theme.Missing;
        return new Raster(columns, rows, pixels, palette);
    }

    private static void PaintCells(Panel panel, Raster raster)
    {
        var box = panel.Box;
        var failures = raster.Pixels.AsSpan().Count(FailedLevel);
        if (failures > 0)
        {
            panel.Inside.AddRange(Hatching(box));
        }

        panel.Inside.Add(new Picture(raster, box));
        var width = box.Width / raster.Width;
        var height = box.Height / raster.Height;
        if (failures is > 0 and <= FewFailures && Math.Max(width, height) < HatchSpacing)
        {
            panel.Above.AddRange(
                from cell in Enumerable.Range(0, raster.Pixels.Length)
                where raster.Pixels[cell] == FailedLevel
                let left = box.Left + (((cell % raster.Width) + 0.5) * width)
                select Markers.Failure(new Point(left, box.Top + (((cell / raster.Width) + 0.5) * height))));
        }

        if (!raster.Pixels.AsSpan().ContainsAnyExcept(MissingLevel))
        {
            panel.Notice("No cell has a value");
        }
    }

    private static List<Shape> Hatching(Box box)
    {
        List<Shape> shapes = [new Polygon(box.Corners, Theme.Failed)];
        for (var left = box.Left - box.Height; left < box.Right; left += HatchSpacing)
        {
            shapes.Add(new Polyline([new(left, box.Bottom), new(left + box.Height, box.Top)], new Pen(Theme.Ink, 1.2)));
        }

        return shapes;
    }

    private static void PaintOverlay(Panel panel, Overlay overlay)
    {
        foreach (var curve in overlay.Curves)
        {
            foreach (var segment in curve.Segments)
            {
                var xs = segment.Select(point => point.X).ToArray();
                var ys = segment.Select(point => point.Y).ToArray();

                // A white rim keeps the curve in sight on dark colours.
                panel.Line(xs, ys, new Pen(Theme.White.Faded(0.85), 4));
                panel.Line(xs, ys, PenOf(curve));
            }
        }

        if (overlay.BestFit is { } best)
        {
            panel.Mark(best.X, best.Y, BestFit);
        }
    }
}
