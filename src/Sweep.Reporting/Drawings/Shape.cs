namespace Sweep.Reporting.Drawings;

/// <summary>A place in a drawing, in CSS pixels from its top left corner, or a pair of values on two axes.</summary>
internal readonly record struct Point(double X, double Y);

internal readonly record struct Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public Point Centre => new(Left + (Width / 2), Top + (Height / 2));

    public Point[] Corners => [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];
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

internal sealed record Polygon(IReadOnlyList<Point> Points, Color Fill, Pen? Outline = null) : Shape;

internal sealed record Circle(Point Centre, double Radius, Color Fill, Pen? Outline = null) : Shape;

/// <summary>One line of text, anchored on its baseline. Vertical text reads upward.</summary>
internal sealed record Label(
    string Text, Point At, TextStyle Style, Anchor Anchor = Anchor.Start, bool IsVertical = false) : Shape
{
    /// <summary>How far its first letter stands before the anchor.</summary>
    public double Lead => Fonts.Width(Text, Style) * Anchor switch { Anchor.Middle => 0.5, Anchor.End => 1, _ => 0 };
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
