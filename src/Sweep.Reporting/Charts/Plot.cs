using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>A pair of axes and what is drawn within them.</summary>
internal sealed record Plot(ChartAxis X, ChartAxis Y, Action<Panel> Paint)
{
    public const double TickLength = 5;
    public const double LineHeight = 15;

    /// <summary>Longer names are cut short.</summary>
    private const double MaxTickWidth = 190;

    /// <summary>Leaves its place in a grid of panels empty.</summary>
    public static Plot Blank { get; } = new(new("", new NameScale([])), new("", new NameScale([])), _ => { });

    /// <summary>Lines that tell this panel from the others of its figure.</summary>
    public IReadOnlyList<string> Heading { get; init; } = [];

    /// <summary>The room that the ticks of the vertical axis need beside a panel of this height.</summary>
    public double TickRoom(double height) =>
        TickLength + 4
            + VerticalTicks(Y.Scale, height).Select(tick => Fonts.Width(tick.Text, Theme.Small)).Append(0).Max();

    /// <summary>The ticks of a vertical axis, with no two labels touching.</summary>
    public static List<Tick> VerticalTicks(Scale scale, double height)
    {
        var ticks = Spaced(scale.Ticks((int)(height / 55)), height, _ => LineHeight);
        return ticks.ConvertAll(tick => tick with { Text = Fonts.Fit(tick.Text, Theme.Small, MaxTickWidth) });
    }

    public IEnumerable<Shape> Draw(Box box, bool labelsX, bool labelsY)
    {
        var across = HorizontalTicks(box.Width);
        var up = VerticalTicks(Y.Scale, box.Height);
        var panel = new Panel(box, X.Scale, Y.Scale);
        Paint(panel);
        List<Shape> shapes =
        [
            .. GridLines(box, across, up),
            new Clipped(box, panel.Inside),
            new Polygon(box.Corners, default, Theme.Frame),
        ];
        foreach (var tick in across)
        {
            var x = box.Left + (tick.Position * box.Width);
            shapes.Add(new Polyline([new(x, box.Bottom), new(x, box.Bottom + Length(tick))], Theme.Frame));
            shapes.Add(new Label(tick.Text, new(x, box.Bottom + 19), Theme.Small, Anchor.Middle));
        }

        foreach (var tick in up)
        {
            var y = box.Bottom - (tick.Position * box.Height);
            shapes.Add(new Polyline([new(box.Left - Length(tick), y), new(box.Left, y)], Theme.Frame));
            shapes.Add(new Label(tick.Text, new(box.Left - TickLength - 4, y + 4.3), Theme.Small, Anchor.End));
        }

        shapes.AddRange(Heading.Reverse().Select((line, i) =>
            new Label(
                Fonts.Fit(line, Theme.Heading, box.Width + 20),
                new(box.Left, box.Top - 7 - (i * LineHeight)),
                Theme.Heading)));
        shapes.Add(Caption(labelsX ? X.Label : "", box.Width + 20, new(box.Centre.X, box.Bottom + 40)));

        // A lone letter on its side is hard to read: I looks like a dash.
        var isTurned = Y.Label.Length > 1;
        var place = new Point(box.Left - TickRoom(box.Height) - (isTurned ? 10 : 14), box.Centre.Y);
        shapes.Add(Caption(labelsY ? Y.Label : "", box.Height + 20, place) with { IsVertical = isTurned });
        return shapes.Concat(panel.Above).Where(shape => shape is not Label { Text: "" });
    }

    public static double Length(Tick tick) => tick.Text == "" ? TickLength / 2 : TickLength;

    /// <summary>A caption that is too long loses its explanation in brackets before it is cut short.</summary>
    private static Label Caption(string text, double room, Point at) =>
        new(
            Fonts.Fit(Fonts.Width(text, Theme.AxisLabel) <= room ? text : text.Split(" (")[0], Theme.AxisLabel, room),
            at,
            Theme.AxisLabel,
            Anchor.Middle);

    /// <summary>Keeps every label if they fit, and otherwise every second, third and so on.</summary>
    private static List<Tick> Spaced(IReadOnlyList<Tick> ticks, double length, Func<string, double> size)
    {
        var labelled = ticks.Where(tick => tick.Text != "").ToList();
        var stride = Math.Max(1, (int)(labelled.Count * LineHeight / length));
        bool Touches(int i) =>
            (labelled[i].Position - labelled[i - stride].Position) * length
            < (size(labelled[i].Text) + size(labelled[i - stride].Text)) / 2;
        while (Enumerable.Range(1, Math.Max(0, labelled.Count - 1) / stride).Any(step => Touches(step * stride)))
        {
            stride++;
        }

        return [.. labelled.Where((_, i) => i % stride == 0), .. ticks.Where(tick => tick.Text == "")];
    }

    private List<Tick> HorizontalTicks(double width)
    {
        var ticks = X.Scale.Ticks((int)(width / 80));
        var room = X.Scale is NameScale ? Math.Max(70, (width / ticks.Count) - 10) : MaxTickWidth;
        string Fitted(string text) => Fonts.Fit(text, Theme.Small, room);
        return Spaced(ticks, width, text => Fonts.Width(Fitted(text), Theme.Small) + 8)
            .ConvertAll(tick => tick with { Text = Fitted(tick.Text) });
    }

    private IEnumerable<Shape> GridLines(Box box, List<Tick> across, List<Tick> up)
    {
        foreach (var tick in across.Where(tick => X.Scale is NumberScale && tick.Text != ""))
        {
            var x = box.Left + (tick.Position * box.Width);
            yield return new Polyline([new(x, box.Top), new(x, box.Bottom)], Theme.GridLine);
        }

        foreach (var tick in up.Where(tick => Y.Scale is NumberScale && tick.Text != ""))
        {
            var y = box.Bottom - (tick.Position * box.Height);
            yield return new Polyline([new(box.Left, y), new(box.Right, y)], Theme.GridLine);
        }
    }
}
