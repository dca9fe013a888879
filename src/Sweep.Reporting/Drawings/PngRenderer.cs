using System.Runtime.InteropServices;
using SkiaSharp;

namespace Sweep.Reporting.Drawings;

/// <summary>Paints a drawing with Skia.</summary>
internal static class PngRenderer
{
    public const int PixelsPerUnit = 2;

    /// <summary>At this density a figure is as wide as the text of a printed page.</summary>
    private const double DotsPerInch = 220;

    public static byte[] Render(Drawing drawing)
    {
        using var sheet = new PooledPixels(drawing.Width * PixelsPerUnit, drawing.Height * PixelsPerUnit);
        using (var canvas = new SKCanvas(sheet.Bitmap))
        {
            canvas.Clear(SKColors.White);
            canvas.Scale(PixelsPerUnit);
            Paint(canvas, drawing.Shapes);
        }

        return PngEncoder.EncodeRgba(sheet.Bytes, sheet.Bitmap.Width, sheet.Bitmap.Height, DotsPerInch);
    }

    private static void Paint(SKCanvas canvas, IReadOnlyList<Shape> shapes)
    {
        foreach (var shape in shapes)
        {
            switch (shape)
            {
                case Polyline line:
                    PaintPath(canvas, PathThrough(line.Points, isClosed: false), default, line.Pen);
                    break;
                case Polygon polygon:
                    PaintPath(canvas, PathThrough(polygon.Points, isClosed: true), polygon.Fill, polygon.Outline);
                    break;
                case Circle circle:
                    var round = new SKPath();
                    round.AddCircle((float)circle.Centre.X, (float)circle.Centre.Y, (float)circle.Radius);
                    PaintPath(canvas, round, circle.Fill, circle.Outline);
                    break;
                case Label label:
                    PaintLabel(canvas, label);
                    break;
                case MathLabel math:
                    Paint(canvas, [.. math.Parts()]);
                    break;
                case Picture picture:
                    PaintPicture(canvas, picture);
                    break;
                case Clipped clipped:
                    canvas.Save();
                    canvas.ClipRect(ToSkia(clipped.Box));
                    Paint(canvas, clipped.Shapes);
                    canvas.Restore();
                    break;
            }
        }
    }

    private static SKPath PathThrough(IReadOnlyList<Point> points, bool isClosed)
    {
        var corners = new SKPoint[points.Count];
        for (var i = 0; i < corners.Length; i++)
        {
            corners[i] = new SKPoint((float)points[i].X, (float)points[i].Y);
        }

        var path = new SKPath();
        path.AddPoly(corners, isClosed);
        return path;
    }

    /// <summary>Fills and outlines the path, then disposes of it.</summary>
    private static void PaintPath(SKCanvas canvas, SKPath path, Color fill, Pen? pen)
    {
        using var owned = path;
        using var paint = new SKPaint { IsAntialias = true, Color = ToSkia(fill), StrokeJoin = SKStrokeJoin.Round };
        if (fill.IsVisible)
        {
            canvas.DrawPath(path, paint);
        }

        if (pen is not null)
        {
            using var dashes = pen.Dashes is null ? null : SKPathEffect.CreateDash(pen.Dashes, 0);
            paint.IsStroke = true;
            paint.Color = ToSkia(pen.Color);
            paint.StrokeWidth = (float)pen.Width;
            paint.PathEffect = dashes;
            canvas.DrawPath(path, paint);
        }
    }

    private static void PaintLabel(SKCanvas canvas, Label label)
    {
        using var paint = new SKPaint { IsAntialias = true, Color = ToSkia(label.Style.Color) };
        canvas.Save();
        canvas.Translate((float)label.At.X, (float)label.At.Y);
        canvas.RotateDegrees(label.IsVertical ? -90 : 0);
        var x = (float)-label.Lead;
        foreach (var (text, typeface) in Fonts.Runs(label.Text, label.Style))
        {
            using var font = Fonts.Open(typeface, label.Style);
            canvas.DrawText(text, x, 0, font, paint);
            x += font.MeasureText(text);
        }

        canvas.Restore();
    }

    private static void PaintPicture(SKCanvas canvas, Picture picture)
    {
        var raster = picture.Raster;
        var palette = new int[raster.Palette.Count];
        for (var i = 0; i < palette.Length; i++)
        {
            var color = raster.Palette[i];
            palette[i] = color.IsVisible ? (0xFF << 24) | (color.Blue << 16) | (color.Green << 8) | color.Red : 0;
        }

        using var colored = new PooledPixels(raster.Width, raster.Height);
        var pixels = MemoryMarshal.Cast<byte, int>(colored.Bytes);
        var indices = raster.Pixels;
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = palette[indices[i]];
        }

        colored.Bitmap.SetImmutable();
        using var image = SKImage.FromBitmap(colored.Bitmap);
        canvas.DrawImage(image, ToSkia(picture.Box), new SKSamplingOptions(SKFilterMode.Nearest));
    }

    private static SKRect ToSkia(Box box) => new((float)box.Left, (float)box.Top, (float)box.Right, (float)box.Bottom);

    private static SKColor ToSkia(Color color) =>
        new(color.Red, color.Green, color.Blue, (byte)Math.Round(255 * color.Opacity));
}
