using System.Globalization;
using System.Text;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Drawings;

/// <summary>
/// Writes a drawing as SVG that serves both as a file and within the page. Text stays text, so it can be edited.
/// </summary>
internal sealed class SvgWriter
{
    private readonly StringBuilder svg = new();
    private readonly string id;
    private int clips;

    private SvgWriter(string id) => this.id = id;

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <param name="drawing">What to write.</param>
    /// <param name="id">
    /// Starts the drawing's element ids, which must differ from those of the page's other drawings.
    /// </param>
    public static string Write(Drawing drawing, string id)
    {
        var writer = new SvgWriter(id);
        writer.Add("""<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" """);
        writer.Add($"""width="{drawing.Width}" height="{drawing.Height}" """);
        writer.Add($"""viewBox="0 0 {drawing.Width} {drawing.Height}" """);
        writer.Add($"""role="img" aria-label="{Markup.Escape(drawing.Title)}" """);
        writer.Add($"""font-family="{Fonts.Family}, Helvetica, Arial, sans-serif" stroke-linejoin="round">""");
        writer.Add("""<rect width="100%" height="100%" fill="#fff"/>""" + "\n");
        writer.AddAll(drawing.Shapes);
        writer.Add("</svg>\n");
        return writer.svg.ToString();
    }

    private static string Text(double number) => Math.Round(number, 2).ToString(Invariant);

    private static string Place(Box box) =>
        $"x=\"{Text(box.Left)}\" y=\"{Text(box.Top)}\" width=\"{Text(box.Width)}\" height=\"{Text(box.Height)}\"";

    private static string Paint(string role, Color color) => color.Opacity switch
    {
        0 => $" {role}=\"none\"",
        1 => $" {role}=\"{color.Hex}\"",
        _ => $" {role}=\"{color.Hex}\" {role}-opacity=\"{Text(color.Opacity)}\"",
    };

    private static string Stroke(Pen? pen) => pen is null
        ? ""
        : $"{Paint("stroke", pen.Color)} stroke-width=\"{Text(pen.Width)}\""
            + (pen.Dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', pen.Dashes.Select(d => Text(d)))}\"");

    private void Add(string markup) => svg.Append(markup);

    private void AddAll(IReadOnlyList<Shape> shapes)
    {
        foreach (var shape in shapes)
        {
            AddShape(shape);
            Add("\n");
        }
    }

    private void AddShape(Shape shape)
    {
        switch (shape)
        {
            case Polyline line:
                AddPoints("polyline", line.Points, default, line.Pen);
                break;
            case Polygon polygon:
                AddPoints("polygon", polygon.Points, polygon.Fill, polygon.Outline);
                break;
            case Circle(var centre, var radius, var fill, var outline):
                Add($"<circle cx=\"{Text(centre.X)}\" cy=\"{Text(centre.Y)}\" r=\"{Text(radius)}\"");
                Add($"{Paint("fill", fill)}{Stroke(outline)}/>");
                break;
            case Label label:
                AddLabel(label);
                break;
            case MathLabel math:
                AddMath(math);
                break;
            case Picture picture:
                var png = Convert.ToBase64String(PngEncoder.Encode(picture.Raster));
                Add($"""<image {Place(picture.Box)} preserveAspectRatio="none" image-rendering="optimizeSpeed" """);
                Add($"""style="image-rendering:pixelated" xlink:href="data:image/png;base64,{png}"/>""");
                break;
            case Clipped clipped:
                var clip = $"{id}-clip{clips++}";
                Add($"""<clipPath id="{clip}"><rect {Place(clipped.Box)}/></clipPath><g clip-path="url(#{clip})">""");
                AddAll(clipped.Shapes);
                Add("</g>");
                break;
            case HoverArea area:
                Add($"""<rect {Place(area.Box)} fill="none" pointer-events="all" """);
                Add($"""data-slice="{area.Slice}" data-layer="{area.Layer}"/>""");
                break;
        }
    }

    private void AddPoints(string element, IReadOnlyList<Point> points, Color fill, Pen? pen)
    {
        Add($"<{element} points=\"");
        for (var i = 0; i < points.Count; i++)
        {
            svg.Append(i == 0 ? "" : " ").Append(Text(points[i].X)).Append(',').Append(Text(points[i].Y));
        }

        Add($"\"{Paint("fill", fill)}{Stroke(pen)}/>");
    }

    private void AddMath(MathLabel label)
    {
        Add($"""<text x="{Text(label.At.X)}" y="{Text(label.At.Y)}"{Paint("fill", label.Style.Color)}""");
        Add(label.Style.IsBold ? " font-weight=\"600\"" : "");
        Add(label.IsCentred ? " text-anchor=\"middle\">" : ">");
        var drop = 0.0;
        foreach (var run in label.Runs)
        {
            Add($"<tspan dy=\"{Text((run.Drop - drop) * label.Style.Size)}\" ");
            Add($"font-size=\"{Text(run.StyleIn(label.Style).Size)}\">{Markup.Escape(run.Text)}</tspan>");
            drop = run.Drop;
        }

        Add("</text>");
    }

    private void AddLabel(Label label)
    {
        var x = Text(label.At.X);
        var y = Text(label.At.Y);
        Add($"""<text x="{x}" y="{y}" font-size="{Text(label.Style.Size)}"{Paint("fill", label.Style.Color)}""");
        Add(label.Style.IsBold ? " font-weight=\"600\"" : "");
        Add(
            label.Anchor switch
            {
                Anchor.Middle => " text-anchor=\"middle\"",
                Anchor.End => " text-anchor=\"end\"",
                _ => "",
            });
        Add(label.IsVertical ? $" transform=\"rotate(-90 {x} {y})\"" : "");
        Add($">{Markup.Escape(label.Text)}</text>");
    }
}
