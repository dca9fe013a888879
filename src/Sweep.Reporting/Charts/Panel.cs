using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>
/// The inside of a pair of axes, drawn on in the units of the data. A value with no place on an axis leaves a gap.
/// </summary>
internal sealed class Panel(Box box, Scale x, Scale y)
{
    /// <summary>Renderers lose precision on coordinates far outside the sheet.</summary>
    private const double FarOutside = 1000;

    public Box Box => box;

    /// <summary>Shapes that are cut off at the axes.</summary>
    public List<Shape> Inside { get; } = [];

    /// <summary>Shapes that are drawn whole, over the axes.</summary>
    public List<Shape> Above { get; } = [];

    public Point Place(double valueX, double valueY) => new(
        box.Left + (box.Width * Math.Clamp(x.Position(valueX), -FarOutside, FarOutside)),
        box.Bottom - (box.Height * Math.Clamp(y.Position(valueY), -FarOutside, FarOutside)));

    public void Line(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Pen pen)
    {
        foreach (var run in Runs(xs.Count, i => IsPlaced(Place(xs[i], ys[i]))))
        {
            var points = Simplified(xs, ys, run);
            Inside.Add(points.Count == 1 ? new Circle(points[0], pen.Width, pen.Color) : new Polyline(points, pen));
        }
    }

    public void Band(IReadOnlyList<double> xs, IReadOnlyList<double> lows, IReadOnlyList<double> highs, Color fill)
    {
        foreach (var run in Runs(xs.Count, i => IsPlaced(Place(xs[i], lows[i])) && IsPlaced(Place(xs[i], highs[i]))))
        {
            var back = Simplified(xs, lows, run);
            back.Reverse();
            Inside.Add(new Polygon([.. Simplified(xs, highs, run), .. back], fill));
        }
    }

    public void Rectangle(double fromX, double toX, double fromY, double toY, Color fill)
    {
        var a = Place(fromX, fromY);
        var b = Place(toX, toY);
        if (IsPlaced(a) && IsPlaced(b))
        {
            Inside.Add(new Polygon([a, new(b.X, a.Y), b, new(a.X, b.Y)], fill));
        }
    }

    public void Horizontal(double value, Pen pen) =>
        Rule(new(box.Left, Place(1, value).Y), new(box.Right, Place(1, value).Y), pen);

    public void Vertical(double value, Pen pen) =>
        Rule(new(Place(value, 1).X, box.Top), new(Place(value, 1).X, box.Bottom), pen);

    public void Mark(double valueX, double valueY, Marker marker) => Mark(Place(valueX, valueY), marker);

    /// <summary>Marks places along the foot of the panel, at most one in the width of a marker.</summary>
    public void Rug(IEnumerable<double> xs, Marker marker)
    {
        var previous = double.NegativeInfinity;
        foreach (var left in xs.Select(value => Place(value, 1).X))
        {
            if (Math.Abs(left - previous) >= 9)
            {
                Mark(new Point(left, box.Bottom - 8), marker);
                previous = left;
            }
        }
    }

    /// <summary>Says in the middle of the panel why it is empty.</summary>
    public void Notice(string text) =>
        Above.Add(new Label(Fonts.Fit(text, Theme.AxisLabel, box.Width), box.Centre, Theme.AxisLabel, Anchor.Middle));

    private static bool IsPlaced(Point point) => !double.IsNaN(point.X + point.Y);

    private static IEnumerable<Range> Runs(int count, Func<int, bool> holds)
    {
        for (var start = 0; start < count; start++)
        {
            var end = start;
            while (end < count && holds(end))
            {
                end++;
            }

            if (end > start)
            {
                yield return start..end;
            }

            start = end;
        }
    }

    private void Rule(Point from, Point to, Pen pen)
    {
        if (IsPlaced(from))
        {
            Inside.Add(new Polyline([from, to], pen));
        }
    }

    private void Mark(Point at, Marker marker)
    {
        if (Math.Abs(at.X - box.Centre.X) <= (box.Width / 2) + 1
            && Math.Abs(at.Y - box.Centre.Y) <= (box.Height / 2) + 1)
        {
            Above.Add(marker(at));
        }
    }

    /// <summary>
    /// Of consecutive points within half a pixel's width, keeps the ends and the extremes, so that no spike is lost.
    /// </summary>
    private List<Point> Simplified(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Range run)
    {
        var kept = new List<Point>();
        for (var first = run.Start.Value; first < run.End.Value;)
        {
            var left = Place(xs[first], ys[first]).X;
            var last = first;
            var lowest = first;
            var highest = first;
            while (last + 1 < run.End.Value && Math.Abs(Place(xs[last + 1], ys[last + 1]).X - left) < 0.5)
            {
                last++;
                if (ys[last] < ys[lowest])
                {
                    lowest = last;
                }
                else if (ys[last] > ys[highest])
                {
                    highest = last;
                }
            }

            var previous = -1;
            foreach (var i in (ReadOnlySpan<int>)[first, Math.Min(lowest, highest), Math.Max(lowest, highest), last])
            {
                if (i != previous)
                {
                    kept.Add(Place(xs[i], ys[i]));
                }

                previous = i;
            }

            first = last + 1;
        }

        return kept;
    }
}
