using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Maps;

/// <summary>The colours of a map's values, explained by a colour bar or by legend entries.</summary>
internal sealed record Coloring(
    IReadOnlyList<Color> Colors, Func<double, byte> Level, ColorScale? Bar, IReadOnlyList<LegendEntry> Legend)
{
    /// <param name="layers">The same quantity on each slice of a figure.</param>
    /// <param name="isCentredOnOne">Whether it is R0, whose colours part at 1.</param>
    public static Coloring Of(IReadOnlyList<Layer> layers, bool isCentredOnOne)
    {
        var values = layers.Count == 1 ? layers[0].Values : [.. layers.SelectMany(layer => layer.Values)];
        if (layers[0].Categories.Count > 0)
        {
            return OfCategories(layers[0].Categories, values);
        }

        if (layers[0].IsShare)
        {
            return OfScale(ColorScale.Chance);
        }

        var (min, max) = NumberScale.Extent(values);
        if (NumberScale.IsNarrow(min, max) || min > max)
        {
            LegendEntry[] legend = min > max
                ? []
                : [LegendEntry.Area($"{layers[0].Name} = {Wording.Input(min)} throughout", Theme.Sky)];
            return new Coloring([Theme.Sky], _ => 0, null, legend);
        }

        var axis = new NumberScale(min, max, IsSkewed(values, min, max));
        return OfScale(isCentredOnOne ? ColorScale.Centred(axis, 1) : ColorScale.Rising(axis));
    }

    private static Coloring OfScale(ColorScale scale) => new(scale.Colors, scale.Level, scale, []);

    private static Coloring OfCategories(IReadOnlyList<string> categories, double[] values) => new(
        [.. categories.Select(Theme.Category)],
        value => (byte)value,
        null,
        [.. categories
            .Where((_, i) => Array.IndexOf(values, i) >= 0)
            .Select(name => LegendEntry.Area(name, Theme.Category(name)))]);

    /// <summary>
    /// Whether a linear scale would paint most of the map in one colour, and a logarithmic one would not.
    /// </summary>
    private static bool IsSkewed(double[] values, double min, double max)
    {
        if (min <= 0 || max / min is < 30 or > 1e9)
        {
            return false;
        }

        var low = 0;
        var known = 0;
        foreach (var value in values)
        {
            low += value < max / 8 ? 1 : 0;
            known += double.IsNaN(value) ? 0 : 1;
        }

        return 2 * low > known;
    }
}
