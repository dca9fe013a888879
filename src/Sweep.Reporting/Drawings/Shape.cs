namespace Sweep.Reporting.Drawings;

// Point and Box are classes because .NET compiles each list and query anew for every struct, which would take longer
// than the drawing itself.

/// <summary>A place in a drawing, in CSS pixels from its top left corner, or a pair of values on two axes.</summary>
internal sealed record Point(double X, double Y);

internal sealed record Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public Point Centre => new(Left + (Width / 2), Top + (Height / 2));

    public Point[] Corners => [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];

    public static Box Around(Point centre, double width, double height) =>
        new(centre.X - (width / 2), centre.Y - (height / 2), width, height);

    public static Box Holding(IReadOnlyList<Point> points)
    {
        var left = points.Min(point => point.X);
        var top = points.Min(point => point.Y);
        return new Box(left, top, points.Max(point => point.X) - left, points.Max(point => point.Y) - top);
    }

    /// <summary>Whether the gap to another box is less than a distance, both across and down.</summary>
    public bool IsWithin(double distance, Box other) =>
        Math.Max(Left - other.Right, other.Left - Right) < distance
            && Math.Max(Top - other.Bottom, other.Top - Bottom) < distance;
}

/// <summary>How a line is drawn. Dashes alternate the lengths of ink and gap.</summary>
internal sealed record Pen(Color Color, double Width = 1, float[]? Dashes = null);

internal enum Anchor
{
    Start,
    Middle,
    End,
}

internal sealed record TextStyle(double Size, Color Color, bool IsBold = false);

/// <summary>Something that both the SVG writer and the PNG renderer can draw.</summary>
internal abstract record Shape;

internal sealed record Polyline(IReadOnlyList<Point> Points, Pen Pen) : Shape;

internal sealed record Polygon(IReadOnlyList<Point> Points, Color Fill, Pen? Outline = null) : Shape
{
    /// <summary>The head of an arrow that comes from one point and has its tip at another.</summary>
    public static Polygon Arrowhead(Point from, Point tip, double length, Color color)
    {
        var scale = length / double.Hypot(tip.X - from.X, tip.Y - from.Y);
        var dx = (tip.X - from.X) * scale;
        var dy = (tip.Y - from.Y) * scale;
        Point Corner(double aside) => new(tip.X - dx - (aside * dy), tip.Y - dy + (aside * dx));
        return new Polygon([tip, Corner(0.4), Corner(-0.4)], color);
    }
}

internal sealed record Circle(Point Centre, double Radius, Color Fill, Pen? Outline = null) : Shape;

/// <summary>One line of text, anchored on its baseline. Vertical text reads upward.</summary>
internal sealed record Label(
    string Text, Point At, TextStyle Style, Anchor Anchor = Anchor.Start, bool IsVertical = false) : Shape
{
    /// <summary>How far its first letter stands before the anchor.</summary>
    public double Lead => Fonts.Width(Text, Style) * Anchor switch { Anchor.Middle => 0.5, Anchor.End => 1, _ => 0 };
}

internal enum TextLevel
{
    Baseline,
    Subscript,
    Superscript,
}

internal sealed record TextRun(string Text, TextLevel Level = TextLevel.Baseline)
{
    /// <summary>How far below the baseline it stands, as a share of the type size.</summary>
    public double Drop => Level switch { TextLevel.Subscript => 0.25, TextLevel.Superscript => -0.38, _ => 0 };

    public TextStyle StyleIn(TextStyle line) =>
        Level == TextLevel.Baseline ? line : line with { Size = 0.75 * line.Size };

    public static double Width(IEnumerable<TextRun> runs, TextStyle line) =>
        runs.Sum(run => Fonts.Width(run.Text, run.StyleIn(line)));
}

/// <summary>One line of text with subscripts and superscripts, which starts or is centred on its baseline.</summary>
internal sealed record MathLabel(IReadOnlyList<TextRun> Runs, Point At, TextStyle Style, bool IsCentred = true) : Shape
{
    public IEnumerable<Label> Parts()
    {
        var left = At.X - (IsCentred ? TextRun.Width(Runs, Style) / 2 : 0);
        foreach (var run in Runs)
        {
            yield return new Label(run.Text, new(left, At.Y + (run.Drop * Style.Size)), run.StyleIn(Style));
            left += Fonts.Width(run.Text, run.StyleIn(Style));
        }
    }
}

/// <summary>A raster stretched over a box without smoothing.</summary>
internal sealed record Picture(Raster Raster, Box Box) : Shape;

internal sealed record Clipped(Box Box, IReadOnlyList<Shape> Shapes) : Shape;

/// <summary>Where the page's script reads off the values of a slice, with one of its layers in bold.</summary>
internal sealed record HoverArea(Box Box, int Slice, int Layer) : Shape;

/// <summary>Pixels as indices into a palette, row by row from the top.</summary>
internal sealed record Raster(int Width, int Height, byte[] Pixels, IReadOnlyList<Color> Palette);

/// <summary>Shapes on a white sheet, the first at the back.</summary>
internal sealed record Drawing(string Title, int Width, int Height, IReadOnlyList<Shape> Shapes);

/// <summary>A chart or a diagram, which lays itself out.</summary>
internal interface IDrawable
{
    Drawing Draw();
}
