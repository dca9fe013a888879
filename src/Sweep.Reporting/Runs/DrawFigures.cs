using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>The figures of a study with draws and no axes: histograms, fan charts and tornado plots.</summary>
internal static class DrawFigures
{
    private const int MaxInputs = 16;
    private const int MaxTimes = 1001;

    /// <summary>As a share of the axis, so that the one bin of a constant shows.</summary>
    private const double NarrowestBin = 0.015;

    private static readonly Pen Median = new(Theme.Ink, 1.8);
    private static readonly Pen Tails = new(Theme.Ink, 1.2, Theme.Dotted);
    private static readonly Pen Threshold = new(Theme.Vermilion, 2, Theme.Dashed);

    public static IEnumerable<Figure> Of(RunResults results)
    {
        var outputs = OutputView.Of(results)
            .FindAll(output => output.Summary.Count > 0 && results.Study.Sampling is not null);
        foreach (var output in outputs)
        {
            yield return new Figure($"histogram-{output.Name}", $"How {output.Name} is spread over the draws.", () =>
                Distribution(output) with { Notes = [Counted(output, results)] });
        }

        foreach (var band in results.Bands)
        {
            yield return new Figure(
                $"fan-{band.Of}",
                "At each time, the median and the intervals that hold 50% and 90% of the draws.",
                () => Fan(band, results.Study.Data?.Start ?? results.Study.Model.Origin));
        }

        var sensitivities = results.Sensitivities.ToLookup(row => row.Output);
        foreach (var output in outputs)
        {
            var rows = sensitivities[output.Name].ToList();
            if (rows.Exists(row => !double.IsNaN(row.Prcc)))
            {
                yield return new Figure(
                    $"prcc-{output.Name}",
                    "A value near 1 or −1 means that the output rises or falls steadily with that input, "
                        + "once the other inputs are allowed for.",
                    () => Correlations(output, rows));
            }

            if (rows.Exists(row => row.Total is { Value: not double.NaN }))
            {
                yield return new Figure(
                    $"sobol-{output.Name}",
                    "The first-order index is the share of the variance that an input causes alone. The total index "
                        + "adds its interactions with the other inputs. Whiskers are 95% bounds.",
                    () => Indices(output, rows));
            }
        }
    }

    private static string Counted(OutputView output, RunResults results)
    {
        var missing = results.Scenarios - output.Summary.Count - output.Summary.Failed;
        string[] parts =
        [
            Wording.Count(output.Summary.Count, "draw"),
            output.LeftOut,
            missing > 0 ? $"missing in {Wording.Count(missing)}" : "",
        ];
        return string.Join("; ", parts.Where(part => part != ""));
    }

    private static Chart Distribution(OutputView output) =>
        output is { IsCondition: false, Summary.Numbers: { } numbers } ? Histogram(output, numbers) : Shares(output);

    private static Chart Histogram(OutputView output, NumericSummary numbers)
    {
        var edges = numbers.Histogram.Edges;
        var shares = numbers.Histogram.Shares;
        var isLog = numbers.Histogram.IsLog;
        var quantiles = numbers.Percentiles;
        var bins = new NumberScale(edges[0], edges[^1], isLog);
        var across = new NumberScale(bins.ValueAt(-0.03), bins.ValueAt(1.03), isLog);
        var marksThreshold = output.IsR0 && across.Position(1) is > 0 and < 1;
        var up = new ChartAxis("share of the draws", new NumberScale(0, 1.08 * shares.Max()) { IsPercent = true });
        var plot = new Plot(new ChartAxis(output.Name + (isLog ? " (log scale)" : ""), across), up, panel =>
        {
            for (var bin = 0; bin < shares.Length; bin++)
            {
                var start = bins.Position(edges[bin]);
                var end = bins.Position(edges[bin + 1]);
                var middle = (start + end) / 2;
                var half = 0.46 * Math.Max(end - start, NarrowestBin);
                panel.Rectangle(bins.ValueAt(middle - half), bins.ValueAt(middle + half), 0, shares[bin], Theme.Sky);
            }

            panel.Vertical(quantiles.P05, Tails);
            panel.Vertical(quantiles.P95, Tails);
            panel.Vertical(quantiles.P50, Median);
            panel.Vertical(marksThreshold ? 1 : double.NaN, Threshold);
        });
        List<LegendEntry> legend =
        [
            LegendEntry.Line($"median {output.Text(quantiles.P50)}", Median),
            LegendEntry.Line($"5% and 95%: {output.Text(quantiles.P05)} and {output.Text(quantiles.P95)}", Tails),
            .. marksThreshold ? [LegendEntry.Line("R0 = 1", Threshold)] : Array.Empty<LegendEntry>(),
        ];
        return new Chart(output.Title, [plot]) { Legend = legend, PanelHeight = 280 };
    }

    private static Chart Shares(OutputView output)
    {
        var summary = output.Summary;
        List<(string Name, double Share)> shares = summary.Numbers is { Mean: var chance }
            ? [("yes", chance), ("no", 1 - chance)]
            : [.. summary.Categories.Select(category => (category.Category, (double)category.Count / summary.Count))];
        var rows = shares.ConvertAll(row =>
            new BarRow(row.Name, [new Bar(row.Share, Theme.Category(row.Name), Wording.Percent(row.Share))]));
        return BarChart.Of(output.Title, "share of the draws", rows);
    }

    private static Chart Fan(Band band, DateTime? origin)
    {
        var points = Array.ConvertAll(Sampled.Evenly(band.Points.Count, MaxTimes), i => band.Points[i]);
        var times = Array.ConvertAll(points, point => point.Time);
        double[] Of(Func<Percentiles, double> quantile) =>
            Array.ConvertAll(points, point => quantile(point.Percentiles));
        var means = Array.ConvertAll(points, point => point.Mean);
        var outer = Theme.White.Toward(Theme.Sky, 0.35);
        var inner = Theme.White.Toward(Theme.Sky, 0.85);
        var mean = new Pen(Theme.Vermilion, 1.6, Theme.Dashed);

        // A long upper tail would flatten the median against a linear axis.
        var highest = NumberScale.Extent(Of(q => q.P95)).Max;
        var highestMedian = NumberScale.Extent(Of(q => q.P50)).Max;
        var isLog = highest > 10 * highestMedian && NumberScale.Extent(Of(q => q.P05)).Min > 1e-12 * highest;
        var up = new ChartAxis(
            band.Of + (isLog ? " (log scale)" : ""),
            NumberScale.Around([.. Of(q => q.P05), .. Of(q => q.P95), .. means], isLog));
        var plot = new Plot(TimeAxis.Of(origin, times[0], times[^1]), up, panel =>
        {
            panel.Band(times, Of(q => q.P05), Of(q => q.P95), outer);
            panel.Band(times, Of(q => q.P25), Of(q => q.P75), inner);
            panel.Line(times, means, mean);
            panel.Line(times, Of(q => q.P50), Median);
        });
        var failed = band.Points.Max(point => point.Failed);
        return new Chart($"{band.Of} over time", [plot])
        {
            Notes = [failed > 0 ? $"Up to {Wording.Count(failed, "failed draw")} left out" : ""],
            Legend =
            [
                LegendEntry.Line("median", Median),
                LegendEntry.Line("mean", mean),
                LegendEntry.Area("25% to 75%", inner),
                LegendEntry.Area("5% to 95%", outer),
            ],
            PanelHeight = 300,
        };
    }

    private static Chart Correlations(OutputView output, List<Sensitivity> rows)
    {
        var bars = rows.OrderByDescending(row => Math.Abs(row.Prcc)).Select(row => new BarRow(
            row.Input,
            [
                new Bar(
                    row.Prcc,
                    BarChart.BySign(row.Prcc).Faded(row.PrccP < 0.05 ? 1 : 0.35),
                    Wording.Number(Math.Round(row.Prcc, 3)) + (row.PrccP >= 0.05 ? " (p ≥ 0.05)" : "")),
            ]));
        var title = $"What {output.Name} rises and falls with";
        return Tornado(output, rows, title, "partial rank correlation (PRCC)", bars);
    }

    private static Chart Indices(OutputView output, List<Sensitivity> rows)
    {
        static Bar BarOf(Estimate? index, Color color) => index is var (value, low, high)
            ? new Bar(value, color, Wording.Number(Math.Round(value, 3)), low, high)
            : new Bar(double.NaN, color, "missing");
        var bars = rows
            .OrderByDescending(row => row.Total?.Value)
            .Select(row => new BarRow(row.Input, [BarOf(row.First, Theme.Sky), BarOf(row.Total, Theme.Orange)]));
        return Tornado(output, rows, $"What makes {output.Name} uncertain", "Sobol index", bars) with
        {
            Legend = [LegendEntry.Area("first order", Theme.Sky), LegendEntry.Area("total", Theme.Orange)],
        };
    }

    private static Chart Tornado(
        OutputView output, List<Sensitivity> rows, string title, string label, IEnumerable<BarRow> bars) =>
        BarChart.Of(title, label, [.. bars.Take(MaxInputs)]) with
        {
            Notes =
            [
                rows.Count > MaxInputs ? $"The strongest {MaxInputs} of {rows.Count} inputs" : "",
                output.LeftOutOf(rows.Max(row => row.Failed)),
            ],
        };
}
