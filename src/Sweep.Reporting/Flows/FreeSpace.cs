using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Flows;

/// <summary>
/// Finds room in a laid-out graph for the labels of its arrows, and for the short arrows of births and deaths. As nodes
/// of the layout those would double its size, since nearly every state has one.
/// </summary>
internal sealed class FreeSpace(LayeredGraph graph)
{
    /// <summary>The gap that is kept around whatever is already drawn.</summary>
    private const double Clearance = 5;

    private static readonly double[] Lengths = [26, 44];

    /// <summary>
    /// Directions in order of preference, for an arrow that leaves. One that enters takes the opposite.
    /// </summary>
    private static readonly Point[] Across =
        [new(0, 1), new(1, 0), new(0, -1), new(1, 1), new(-1, 1), new(1, -1), new(-1, -1), new(-1, 0)];

    /// <summary>How far along its arrow a label may stand, in order of preference.</summary>
    private static readonly double[] Stations = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74];

    private readonly List<Box> taken =
    [
        .. graph.Boxes,
        .. graph.Routes.SelectMany(route => Dots([.. route.Shaft, route.Tip])),
    ];

    /// <summary>Whether some label found no free place.</summary>
    public bool IsCrowded { get; private set; }

    /// <summary>
    /// The layout keeps room for a label, but lets a bent arrow run through it. This sets it beside the line.
    /// </summary>
    public Route Labelled(Route route)
    {
        List<Point> line = [route.Shaft[0], .. Dots(route.Shaft).Select(dot => dot.Centre), route.Tip];
        var label = Stations.SelectMany(station => Beside(line, station, route.Label)).Append(route.Label)
            .MinBy(box => Collisions(box, gap: 0))!;
        IsCrowded |= Collisions(label, gap: 0) > 0;
        taken.Add(label);
        return route with { Label = label };
    }

    public Route OpenArrow(Box box, Box label, bool isInward, bool isDownward)
    {
        var sign = isInward ? -1 : 1;
        var directions = Across.Select(way =>
            isDownward ? new Point(sign * way.Y, sign * way.X) : new(sign * way.X, sign * way.Y));
        var (foot, end, place) = Lengths
            .SelectMany(length => directions.Select(way => Candidate(box, label, way, length)))
            .MinBy(arrow =>
                Dots([arrow.Foot, arrow.End]).Append(arrow.Label).Sum(part => Collisions(part, Clearance, box)))!;
        IsCrowded |= Collisions(place, gap: 0, box) > 0;
        taken.AddRange(Dots([foot, end]).Append(place));
        var (tail, tip) = isInward ? (end, foot) : (foot, end);
        var shaftEnd = Toward(tip, tail, LayeredGraph.HeadLength / Distance(tail, tip));
        return new Route([tail, shaftEnd], tip, place);
    }

    /// <summary>The places on either side of a line at which a label just clears it, the upper one first.</summary>
    private static Box[] Beside(List<Point> line, double station, Box label)
    {
        var i = Math.Max(1, (int)(station * (line.Count - 1)));
        var angle = Math.Atan2(line[i].Y - line[i - 1].Y, line[i].X - line[i - 1].X);
        var (sin, cos) = Math.SinCos(angle);
        var reach = 1 + (((Math.Abs(sin) * label.Width) + (Math.Abs(cos) * label.Height)) / 2);
        Box At(double aside) =>
            Box.Around(new(line[i].X + (aside * sin), line[i].Y - (aside * cos)), label.Width, label.Height);
        return cos >= 0 ? [At(reach), At(-reach)] : [At(-reach), At(reach)];
    }

    private static Stub Candidate(Box box, Box label, Point way, double length)
    {
        var foot = new Point(box.Centre.X + (way.X * box.Width / 2), box.Centre.Y + (way.Y * box.Height / 2));
        var step = length / double.Hypot(way.X, way.Y);
        var end = new Point(foot.X + (way.X * step), foot.Y + (way.Y * step));
        var centre = new Point(end.X + (way.X * label.Width / 2), end.Y + (way.Y * label.Height / 2));
        return new Stub(foot, end, Box.Around(centre, label.Width, label.Height));
    }

    /// <summary>A line as points that lie close enough for nothing to pass between them.</summary>
    private static IEnumerable<Box> Dots(IReadOnlyList<Point> line)
    {
        for (var i = 1; i < line.Count; i++)
        {
            var steps = (int)Math.Ceiling(Distance(line[i - 1], line[i]) / Clearance);
            for (var step = 1; step <= steps; step++)
            {
                yield return Box.Around(Toward(line[i - 1], line[i], (double)step / steps), 0, 0);
            }
        }
    }

    private static double Distance(Point a, Point b) => double.Hypot(a.X - b.X, a.Y - b.Y);

    private static Point Toward(Point from, Point to, double share) =>
        new(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));

    /// <summary>Covering a box or a label is far worse than crossing one of the dots that stand for a line.</summary>
    private int Collisions(Box part, double gap, Box? own = null) =>
        taken.Where(other => other != own && part.IsWithin(gap, other)).Sum(other => other.Width > 0 ? 20 : 1);

    /// <summary>The short arrow of a birth or a death, from its foot on the box to its free end.</summary>
    private sealed record Stub(Point Foot, Point End, Box Label);
}
