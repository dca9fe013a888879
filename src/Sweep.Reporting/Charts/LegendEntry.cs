using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>A caption, and the sample that is drawn in a box before it.</summary>
internal sealed record LegendEntry(string Text, Func<Box, IEnumerable<Shape>> Sample)
{
    public static LegendEntry Line(string text, Pen pen) =>
        new(text, box => [new Polyline([new(box.Left, box.Centre.Y), new(box.Right, box.Centre.Y)], pen)]);

    public static LegendEntry Area(string text, Color fill) => new(text, box => [new Polygon(box.Corners, fill)]);

    public static LegendEntry Symbol(string text, Marker marker) => new(text, box => [marker(box.Centre)]);
}
