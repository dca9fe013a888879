using SkiaSharp;

namespace Sweep.Reporting.Drawings;

/// <summary>The bundled typeface, so that figures look the same on a machine that has no fonts.</summary>
internal static class Fonts
{
    public const string Family = "Inter";
    public const string RegularFile = "Inter-Regular.otf";
    public const string BoldFile = "Inter-SemiBold.otf";

    private static readonly SKTypeface Regular = Load(RegularFile);
    private static readonly SKTypeface Bold = Load(BoldFile);

    public static double Width(string text, TextStyle style)
    {
        var width = 0.0;
        foreach (var (part, typeface) in Runs(text, style))
        {
            using var font = Open(typeface, style);
            width += font.MeasureText(part);
        }

        return width;
    }

    /// <summary>The text, cut short with an ellipsis if it is wider than the room for it.</summary>
    public static string Fit(string text, TextStyle style, double room)
    {
        var width = Width(text, style);
        if (width <= room)
        {
            return text;
        }

        var length = (int)(text.Length * Math.Max(room, 0) / width);
        while (length > 0 && (char.IsLowSurrogate(text[length]) || Width(text[..length] + "…", style) > room))
        {
            length--;
        }

        return text[..length].TrimEnd() + "…";
    }

    /// <summary>Splits text by typeface: letters that the bundled one lacks come from the system, if it has them.</summary>
    public static List<(string Text, SKTypeface Typeface)> Runs(string text, TextStyle style)
    {
        var bundled = style.IsBold ? Bold : Regular;
        using var font = Open(bundled, style);
        if (font.ContainsGlyphs(text))
        {
            return [(text, bundled)];
        }

        return [.. text.EnumerateRunes().Select(rune => (
            System.Text.Rune.IsControl(rune) ? " " : rune.ToString(),
            font.ContainsGlyph(rune.Value) ? bundled : SKFontManager.Default.MatchCharacter(rune.Value) ?? bundled))];
    }

    public static SKFont Open(SKTypeface typeface, TextStyle style) =>
        new(typeface, (float)style.Size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    private static SKTypeface Load(string name)
    {
        using var data = SKData.CreateCopy(Asset.Read(name));
        return SKTypeface.FromData(data) ?? throw new InvalidOperationException($"{name} is not a font.");
    }
}
