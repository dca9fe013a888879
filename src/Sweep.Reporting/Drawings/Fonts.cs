using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;
using Sweep.Reporting.Assets;

namespace Sweep.Reporting.Drawings;

/// <summary>The bundled typeface, so that figures look the same on a machine that has no fonts.</summary>
internal static class Fonts
{
    public const string Family = "Inter";
    public const string RegularFile = "Inter-Regular.otf";
    public const string BoldFile = "Inter-SemiBold.otf";

    private static readonly SKTypeface Regular = Load(RegularFile);
    private static readonly SKTypeface Bold = Load(BoldFile);
    private static readonly ConcurrentDictionary<int, SKTypeface?> Fallbacks = new();

    /// <summary>On Linux, Skia lists the system's fonts but does not search them.</summary>
    private static readonly Lazy<SKTypeface[]> Installed = new(() =>
        [.. SKFontManager.Default.FontFamilies.Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]);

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

    /// <summary>
    /// Splits text by typeface: letters that the bundled one lacks come from the system, or else show as boxes.
    /// </summary>
    public static List<(string Text, SKTypeface Typeface)> Runs(string text, TextStyle style)
    {
        var bundled = style.IsBold ? Bold : Regular;
        using var font = Open(bundled, style);
        if (font.ContainsGlyphs(text))
        {
            return [(text, bundled)];
        }

        SKTypeface? Holder(int letter) =>
            font.ContainsGlyph(letter) ? bundled : Fallbacks.GetOrAdd(letter, FindOnSystem);
        return [.. text.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? (" ", bundled)
            : Holder(rune.Value) is { } typeface ? (rune.ToString(), typeface)
            : ("□", bundled))];
    }

    public static SKFont Open(SKTypeface typeface, TextStyle style) =>
        new(typeface, (float)style.Size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    private static SKTypeface? FindOnSystem(int letter) =>
        SKFontManager.Default.MatchCharacter(letter) ?? Array.Find(Installed.Value, typeface =>
        {
            using var font = new SKFont(typeface);
            return font.ContainsGlyph(letter);
        });

    private static SKTypeface Load(string name)
    {
        using var data = SKData.CreateCopy(Asset.Read(name));
        return SKTypeface.FromData(data) ?? throw new InvalidOperationException($"{name} is not a font.");
    }
}
