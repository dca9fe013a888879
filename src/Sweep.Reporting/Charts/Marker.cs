using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>Draws a symbol about a point.</summary>
internal delegate Shape Marker(Point at);

internal static class Markers
{
    private static readonly Pen Edge = new(Theme.Ink, 1.2);

    public static Marker Dot(Color fill, double radius = 3) => at => new Circle(at, radius, fill);

    public static Marker Disc(Color fill) => at => new Circle(at, 5, fill, Edge);

    public static Marker Ring(Color color) => at => new Circle(at, 2.6, Theme.White, new Pen(color, 1.2));

    public static Marker Square(Color fill) =>
        at => new Polygon(new Box(at.X - 4.5, at.Y - 4.5, 9, 9).Corners, fill, Edge);

    public static Marker Diamond(Color fill) => at => Spiked(at, 2, 6.5, 6.5, fill);

    public static Marker Star(Color fill) => at => Spiked(at, 5, 10, 4.3, fill);

    /// <summary>The cross that stands for a failed scenario.</summary>
    public static Marker Failure => at => Spiked(at, 4, 6, 2.2, Theme.Failed, Math.PI / 4);

    private static Polygon Spiked(Point at, int spikes, double outer, double inner, Color fill, double turn = 0)
    {
        var corners = new Point[2 * spikes];
        for (var i = 0; i < corners.Length; i++)
        {
            var radius = i % 2 == 0 ? outer : inner;
            var angle = turn + (Math.PI * i / spikes);
            corners[i] = new Point(at.X + (radius * Math.Sin(angle)), at.Y - (radius * Math.Cos(angle)));
        }

        return new Polygon(corners, fill, Edge);
    }
}
