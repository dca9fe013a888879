using CsCheck;
using SkiaSharp;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Tests;

public sealed class ChartTests
{
    [Fact]
    public void Any_range_gets_distinct_ticks_within_its_axis()
    {
        var decades = Gen.OneOf(Gen.Double[-12, 12], Gen.Double[-285, 285]);
        var starts = Gen.Select(decades, Gen.Double[-0.3, 0.7], (decade, factor) => Math.Pow(10, decade) * factor);
        var lengths = Gen.OneOf(Gen.Const(0.0), Gen.Double[-14, 10].Select(decade => Math.Pow(10, decade)));
        Gen.Select(starts, lengths, Gen.Bool, Gen.Int[2, 8]).Check(3000, draw =>
        {
            var (from, length, isLog, wanted) = draw;
            var scale = new NumberScale(from, from + (Math.Abs(from) * length), isLog);
            var ticks = scale.Ticks(wanted).Where(tick => tick.Text != "").ToList();
            Assert.InRange(ticks.Count, 2, 14);
            Assert.Distinct(ticks.Select(tick => tick.Text));
            Assert.All(ticks, tick => Assert.InRange(tick.Position, -1e-3, 1.001));
        });
    }

    [Theory]
    [InlineData(0, 1, false, "0 0.2 0.4 0.6 0.8 1.0")]
    [InlineData(-3e6, 8e6, false, "−2M 0 2M 4M 6M 8M")]
    [InlineData(0, 2.4e-9, false, "0 5×10⁻¹⁰ 1×10⁻⁹ 1.5×10⁻⁹ 2×10⁻⁹")]
    [InlineData(1e-4, 0.1, true, "10⁻⁴ 10⁻³ 10⁻² 10⁻¹")]
    public void Ticks_are_round(double from, double to, bool isLog, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ', new NumberScale(from, to, isLog).Ticks(5).Select(tick => tick.Text).Where(text => text != "")));

    [Fact]
    public void Long_text_is_cut_short_within_the_sheet()
    {
        var text = string.Concat(Enumerable.Repeat("Ωmega 😀 ", 40));
        var chart = BarChart.Of(
            text,
            text,
            [
                new BarRow(text, [new Bar(-1, Theme.Sky, "-1")]),
            ]) with
        { Notes = [text], Legend = [LegendEntry.Area(text, Theme.Sky)] };
        var labels = chart.Draw().Shapes.OfType<Label>().ToList();
        Assert.Equal(5, labels.Count(label => label.Text.EndsWith('…')));
        Assert.All(labels, label =>
        {
            var width = Fonts.Width(label.Text, label.Style);
            Assert.InRange(label.At.X - label.Lead, 0, Chart.Width - width);
        });
    }

    [Fact]
    public void A_letter_that_no_font_has_shows_as_a_box_and_not_a_gap()
    {
        var (text, typeface) = Fonts.Runs("β\U0010FFF0", Theme.Small)[^1];
        using var font = Fonts.Open(typeface, Theme.Small);
        Assert.True(font.ContainsGlyphs(text));
    }

    [Fact]
    public void A_long_line_is_thinned_without_losing_a_spike()
    {
        var xs = Enumerable.Range(0, 100_000).Select(i => (double)i).ToArray();
        var panel = new Panel(new Box(0, 0, 500, 100), new NumberScale(0, 1e5), new NumberScale(0, 1));
        panel.Line(xs, Array.ConvertAll(xs, x => x == 54_321 ? 1.0 : 0), Theme.Frame);
        var points = Assert.IsType<Polyline>(Assert.Single(panel.Inside)).Points;
        Assert.InRange(points.Count, 500, 4000);
        Assert.Single(points, point => point.Y == 0);
    }

    [Fact]
    public void Another_decoder_reads_our_pixels_back()
    {
        var random = new Random(2);
        var palette = Enumerable.Range(0, 256).Select(_ => new Color(random.Next(1 << 24))).ToList();
        var pixels = new byte[37 * 5];
        random.NextBytes(pixels);
        using var decoded = SKBitmap.Decode(PngEncoder.Encode(new Raster(37, 5, pixels, palette)));
        Assert.Equal(
            pixels.Select(index => palette[index].Rgb), decoded.Pixels.Select(pixel => (int)((uint)pixel & 0xFFFFFF)));
    }
}
