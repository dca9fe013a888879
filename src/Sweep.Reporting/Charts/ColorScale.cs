using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>Turns the values of a map into colours that colour-blind readers can order.</summary>
internal sealed class ColorScale
{
    /// <summary>A palette has 256 entries, and two stand for missing and failed cells.</summary>
    public const int Levels = 254;

    /// <summary>Viridis, by van der Walt and Smith.</summary>
    private static readonly int[] Sequential =
        [0x440154, 0x482878, 0x3E4A89, 0x31688E, 0x26828E, 0x1F9E89, 0x35B779, 0x6DCD59, 0xB4DE2C, 0xFDE725];

    /// <summary>Brewer's red and blue.</summary>
    private static readonly int[] Diverging =
        [0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B];

    private ColorScale(NumberScale axis, Func<double, Color> colorAt)
    {
        Axis = axis;
        var colors = new Color[Levels];
        for (var level = 0; level < Levels; level++)
        {
            colors[level] = colorAt((level + 0.5) / Levels);
        }

        Colors = colors;
    }

    /// <summary>The axis of the colour bar, which the levels divide evenly.</summary>
    public NumberScale Axis { get; }

    public IReadOnlyList<Color> Colors { get; }

    public static ColorScale Chance => Centred(new NumberScale(0, 1) { IsPercent = true }, 0.5);

    /// <summary>The colour of one of several ordered lines. The palest yellows would not show on white.</summary>
    public static Color Ordered(int index, int count) => Along(Sequential, 0.9 * index / Math.Max(1, count - 1));

    public static ColorScale Rising(NumberScale axis) => new(axis, position => Along(Sequential, position));

    /// <summary>Blue below the centre and red above it, each side stretched over its own range.</summary>
    public static ColorScale Centred(NumberScale axis, double centre)
    {
        var middle = axis.Position(centre);
        return new ColorScale(axis, position =>
            Along(Diverging, 0.5 + (0.5 * (position - middle) / (position < middle ? middle : 1 - middle))));
    }

    public byte Level(double value)
    {
        var level = Axis.Position(value) * Levels;
        return (byte)(level >= Levels ? Levels - 1 : level > 0 ? (int)level : 0);
    }

    private static Color Along(int[] stops, double position)
    {
        var place = Math.Clamp(position, 0, 1) * (stops.Length - 1);
        var lower = Math.Min((int)place, stops.Length - 2);
        return new Color(stops[lower]).Toward(new Color(stops[lower + 1]), place - lower);
    }
}
