using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>A bar with an optional interval. The text stands at its end, and says why where the value is NaN.</summary>
internal sealed record Bar(double Value, Color Color, string Text, double Low = double.NaN, double High = double.NaN);

/// <summary>The bars beside one name.</summary>
internal sealed record BarRow(string Name, IReadOnlyList<Bar> Bars);

/// <summary>Horizontal bars from zero, the first row at the top.</summary>
internal static class BarChart
{
    public static Color BySign(double value) => value < 0 ? Theme.Blue : Theme.Vermilion;

    public static Chart Of(string title, string valueLabel, IReadOnlyList<BarRow> rows, double reference = double.NaN)
    {
        var bars = rows.SelectMany(row => row.Bars).ToList();
        var (min, max) = NumberScale.Extent(
            bars.SelectMany(bar => new[] { bar.Value, bar.Low, bar.High }).Append(0).Append(reference));

        // The text at the ends of the longest bars needs room within the axes.
        var textShare = Math.Min(0.45, bars.Max(bar => Fonts.Width(bar.Text, Theme.Small) + 14) / 330);
        var room = max > min ? (max - min) * textShare : 1;
        var values = new NumberScale(min < 0 ? min - room : 0, max + room);
        var names = new NameScale([.. rows.Select(row => row.Name).Reverse()]);
        var plot = new Plot(new ChartAxis(valueLabel, values), new ChartAxis("", names), panel =>
        {
            panel.Vertical(reference, Theme.Reference);
            for (var i = 0; i < rows.Count; i++)
            {
                PaintRow(panel, rows[i].Bars, rows.Count - 1 - i);
            }

            panel.Vertical(0, Theme.Frame);
        });
        var rowHeight = rows.Max(row => row.Bars.Count) * (rows.Count <= 6 ? 24 : 16);
        return new Chart(title, [plot]) { PanelHeight = rows.Count * (rowHeight + (rows.Count <= 6 ? 16 : 5)) };
    }

    private static void PaintRow(Panel panel, IReadOnlyList<Bar> bars, double middle)
    {
        var thickness = 0.72 / bars.Count;
        for (var i = 0; i < bars.Count; i++)
        {
            var bar = bars[i];
            var y = middle + 0.36 - ((i + 0.5) * thickness);
            panel.Rectangle(0, bar.Value, y - (thickness / 2), y + (thickness / 2), bar.Color);
            panel.Line([bar.Low, bar.High], [y, y], new Pen(Theme.Ink, 1.3));
            foreach (var bound in (double[])[bar.Low, bar.High])
            {
                panel.Line([bound, bound], [y - (thickness / 5), y + (thickness / 5)], new Pen(Theme.Ink, 1.3));
            }

            var (min, max) = NumberScale.Extent([0, bar.Value, bar.Low, bar.High]);
            var isLeft = bar.Value < 0;
            var end = panel.Place(isLeft ? min : max, y);
            panel.Above.Add(
                new Label(
                    bar.Text,
                    new(end.X + (isLeft ? -6 : 6), end.Y + 4.3),
                    Theme.Small,
                    isLeft ? Anchor.End : Anchor.Start));
        }
    }
}
