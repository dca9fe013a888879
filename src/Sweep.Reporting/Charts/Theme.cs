using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>
/// The colours, pens and type that all figures share. The hues are Okabe and Ito's, which colour-blind readers can tell
/// apart.
/// </summary>
internal static class Theme
{
    public static readonly Color Ink = new(0x1B2430);
    public static readonly Color Muted = new(0x566170);
    public static readonly Color White = new(0xFFFFFF);
    public static readonly Color Blue = new(0x0072B2);
    public static readonly Color Vermilion = new(0xD55E00);
    public static readonly Color Green = new(0x009E73);
    public static readonly Color Orange = new(0xE69F00);
    public static readonly Color Sky = new(0x56B4E9);
    public static readonly Color Purple = new(0xCC79A7);
    public static readonly Color Missing = new(0xB4B9C0);
    public static readonly Color Failed = new(0xFF4FD8);

    public static readonly TextStyle Title = new(16, Ink, IsBold: true);
    public static readonly TextStyle Heading = new(12.5, Ink, IsBold: true);
    public static readonly TextStyle AxisLabel = new(13.5, Ink);
    public static readonly TextStyle Note = new(12.5, Muted);
    public static readonly TextStyle Small = new(12, Ink);

    public static readonly Pen Frame = new(Muted);
    public static readonly Pen GridLine = new(new Color(0xE7EAEE));
    public static readonly Pen Reference = new(Ink, 1, [4, 3]);
    public static readonly float[] Dashed = [7, 4];
    public static readonly float[] Dotted = [2, 3];

    private static readonly Color[] Hues = [Blue, Vermilion, Green, Orange, Purple, Sky, Ink];
    private static readonly float[]?[] Patterns = [null, Dashed, Dotted];

    /// <summary>The pen of one series among several. Dashes tell them apart once the hues run out.</summary>
    public static Pen Series(int index) =>
        new(Hues[index % Hues.Length], 2, Patterns[index / Hues.Length % Patterns.Length]);

    /// <summary>
    /// The colour of an outcome, regime or direction. They differ in lightness too, for printing in grey.
    /// </summary>
    public static Color Category(string name) => name switch
    {
        "disease-free" or "forward" or "no" => new Color(0x92C5DE),
        "backward" or "bistable" => new Color(0xF0AE3C),
        "unstable" => new Color(0x4B2A73),
        _ => new Color(0xB8402F),
    };
}
