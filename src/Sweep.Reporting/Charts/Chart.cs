using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>Lays out a figure: a title, a grid of panels, a colour bar beside them and a legend below.</summary>
internal sealed record Chart(string Title, IReadOnlyList<Plot> Plots) : IDrawable
{
    public const int Width = 680;

    private const double Margin = 16;
    private const double CaptionRoom = 24;
    private const double BarWidth = 14;
    private const double BarGap = 16;
    private const double LegendLine = 21;

    public int SheetWidth { get; init; } = Width;

    /// <summary>Lines under the title: what the figure shows, and what it leaves out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<LegendEntry> Legend { get; init; } = [];

    public ColorScale? Colors { get; init; }

    public string ColorLabel { get; init; } = "";

    /// <summary>The height within each panel's axes; by default it suits the number of panels.</summary>
    public double? PanelHeight { get; init; }

    /// <summary>
    /// The panels in a row. By default three charts are stacked, which leaves no corner empty. Maps are not, as they
    /// should be near square.
    /// </summary>
    public int Columns { get; init; } =
        Plots.Count switch { 1 => 1, 3 when Plots[0].X.Scale is NumberScale => 1, <= 4 => 2, _ => 3 };

    private double Room => SheetWidth - (2 * Margin);

    public Drawing Draw()
    {
        List<Shape> shapes = [new Label(Fonts.Fit(Title, Theme.Title, Room), new(Margin, 28), Theme.Title)];
        var top = 28.0;
        foreach (var note in Notes.Where(note => note != ""))
        {
            top += 19;
            shapes.Add(new Label(Fonts.Fit(note, Theme.Note, Room), new(Margin, top), Theme.Note));
        }

        var bottom = DrawLegend(shapes, DrawPanels(shapes, top + 18));
        return new Drawing(Title, SheetWidth, (int)Math.Ceiling(bottom + 8), shapes);
    }

    private double DrawPanels(List<Shape> shapes, double top)
    {
        var height = PanelHeight
            ?? (Columns, Plots.Count) switch { (1, 1) => 340, (2, 2) => 260, (2, _) => 200, _ => 140 };
        var barTicks = Colors is null ? [] : Plot.VerticalTicks(Colors.Axis, Math.Max(height, 260));
        var barRoom = Colors is null
            ? 10
            : BarGap + BarWidth + 9 + barTicks.Max(tick => Fonts.Width(tick.Text, Theme.Small)) + CaptionRoom;
        var sharesX = Plots.All(plot => plot.X.Label == Plots[0].X.Label);
        var sharesY = Plots.All(plot => plot.Y.Label == Plots[0].Y.Label);
        var tickRoom = Plots.Max(plot => plot.TickRoom(height));
        var left = Math.Round(Margin + tickRoom + (Plots.All(plot => plot.Y.Label == "") ? 0 : CaptionRoom));
        var gap = Math.Round(tickRoom + 16 + (sharesY ? 0 : CaptionRoom));
        var width = Math.Floor((SheetWidth - Margin - barRoom - left - (gap * (Columns - 1))) / Columns);
        var headingRoom = Plots.Max(plot => plot.Heading.Count) * Plot.LineHeight;
        var pitch = headingRoom + height + (sharesX ? 36 : 58);
        Box BoxOf(int plot) =>
            new(left + (plot % Columns * (width + gap)), top + headingRoom + (plot / Columns * pitch), width, height);
        var bottom = BoxOf(Plots.Count - 1).Bottom;
        for (var i = 0; i < Plots.Count; i++)
        {
            if (Plots[i] != Plot.Blank)
            {
                var labelsX = !sharesX || i + Columns >= Plots.Count;
                shapes.AddRange(Plots[i].Draw(BoxOf(i), labelsX, !sharesY || i % Columns == 0));
            }
        }

        if (Colors is not null)
        {
            var bar = new Box(
                left + (Columns * (width + gap)) - gap + BarGap,
                top + headingRoom,
                BarWidth,
                bottom - top - headingRoom);
            DrawColorBar(shapes, Colors, bar, barTicks);
        }

        return bottom + 48;
    }

    private void DrawColorBar(List<Shape> shapes, ColorScale colors, Box bar, List<Tick> ticks)
    {
        var levels = new byte[ColorScale.Levels];
        for (var i = 0; i < levels.Length; i++)
        {
            levels[i] = (byte)(levels.Length - 1 - i);
        }

        shapes.Add(new Picture(new Raster(1, levels.Length, levels, colors.Colors), bar));
        shapes.Add(new Polygon(bar.Corners, default, Theme.Frame));
        foreach (var tick in ticks)
        {
            var y = bar.Bottom - (tick.Position * bar.Height);
            shapes.Add(new Polyline([new(bar.Right, y), new(bar.Right + Plot.Length(tick), y)], Theme.Frame));
            if (tick.Text != "")
            {
                shapes.Add(new Label(tick.Text, new(bar.Right + 9, y + 4.3), Theme.Small));
            }
        }

        var caption = Fonts.Fit(ColorLabel, Theme.AxisLabel, bar.Height);
        shapes.Add(
            new Label(
                caption, new(SheetWidth - Margin - 3, bar.Centre.Y), Theme.AxisLabel, Anchor.Middle, IsVertical: true));
    }

    private double DrawLegend(List<Shape> shapes, double top)
    {
        const double sampleRoom = 31;
        const double spacing = 20;
        var rest = Legend
            .Select(entry => entry with { Text = Fonts.Fit(entry.Text, Theme.Small, Room - sampleRoom) })
            .ToList();
        var widths = rest.ConvertAll(entry => sampleRoom + Fonts.Width(entry.Text, Theme.Small) + spacing);
        for (var next = 0; next < rest.Count; top += LegendLine)
        {
            var end = next + 1;
            var used = widths[next] - spacing;
            while (end < rest.Count && used + widths[end] <= Room)
            {
                used += widths[end++];
            }

            for (var x = (SheetWidth - used) / 2; next < end; x += widths[next++])
            {
                shapes.AddRange(rest[next].Sample(new Box(x, top + 6, 24, 12)));
                shapes.Add(new Label(rest[next].Text, new(x + sampleRoom, top + 16.3), Theme.Small));
            }
        }

        return top + (rest.Count > 0 ? 4 : 0);
    }
}
