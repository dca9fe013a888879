using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Flows;

/// <summary>
/// Places the short arrows of births and deaths where there is room beside their boxes. As nodes of the layout they
/// would double its size, since nearly every state has one.
/// </summary>
internal sealed class OpenArrows(LayeredGraph graph)
{
    /// <summary>The gap that is kept about whatever is already drawn.</summary>
    private const double Clearance = 5;

    private static readonly double[] Lengths = [26, 44];

    /// <summary>
    /// Directions in order of preference, for an arrow that leaves. One that enters takes the opposite.
    /// </summary>
    private static readonly Point[] Across =
    [
        new(0, 1),
        new(1, 0),
        new(0, -1),
        new(1, 1),
        new(-1, 1),
        new(1, -1),
        new(-1, -1),
        new(-1, 0),
    ];

    private readonly List<Box> taken =
        [.. graph.Boxes, .. graph.Routes.SelectMany(route => Dots([.. route.Shaft, route.Tip]).Append(route.Label))];

    public Route Add(Box box, Box label, bool isInward, bool isDownward)
    {
        var sign = isInward ? -1 : 1;
        var directions = Across.Select(way =>
            isDownward ? new Point(sign * way.Y, sign * way.X) : new(sign * way.X, sign * way.Y));
        var (foot, end, place) = Lengths
            .SelectMany(length => directions.Select(way => Candidate(box, label, way, length)))
            .MinBy(arrow => Dots([arrow.Foot, arrow.End]).Append(arrow.Label).Sum(part => Collisions(part, box)));
        taken.AddRange(Dots([foot, end]).Append(place));
        var (tail, tip) = isInward ? (end, foot) : (foot, end);
        var shaftEnd = Toward(tip, tail, LayeredGraph.HeadLength / Distance(tail, tip));
        return new Route([tail, shaftEnd], tip, place);
    }

    private static (Point Foot, Point End, Box Label) Candidate(Box box, Box label, Point way, double length)
    {
        var foot = new Point(box.Centre.X + (way.X * box.Width / 2), box.Centre.Y + (way.Y * box.Height / 2));
        var step = length / double.Hypot(way.X, way.Y);
        var end = new Point(foot.X + (way.X * step), foot.Y + (way.Y * step));
        var centre = new Point(end.X + (way.X * label.Width / 2), end.Y + (way.Y * label.Height / 2));
        return (foot, end, Box.Around(centre, label.Width, label.Height));
    }

    /// <summary>A line as points that lie close enough for nothing to pass between them.</summary>
    private static IEnumerable<Box> Dots(IReadOnlyList<Point> line) =>
        from pair in line.Zip(line.Skip(1))
        let steps = Math.Max(1, (int)Math.Ceiling(Distance(pair.First, pair.Second) / Clearance))
        from step in Enumerable.Range(1, steps)
        select Box.Around(Toward(pair.First, pair.Second, (double)step / steps), 0, 0);

    private static double Distance(Point a, Point b) => double.Hypot(a.X - b.X, a.Y - b.Y);

    private static Point Toward(Point from, Point to, double share) =>
        new(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));

    private int Collisions(Box part, Box own) => taken.Count(other => other != own && part.IsWithin(Clearance, other));
}
