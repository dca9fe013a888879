using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Charts;

/// <summary>A named curve. NaN leaves a gap.</summary>
internal sealed record Series(string Name, double[] Xs, double[] Ys, Pen Pen)
{
    /// <summary>An interval about each value.</summary>
    public (double[] Low, double[] High)? Band { get; init; }

    /// <summary>Where scenarios failed.</summary>
    public bool[]? Failed { get; init; }

    /// <summary>Whether its points have no order, so that no line joins them.</summary>
    public bool IsScattered { get; init; }

    /// <summary>Every value that its axis must hold.</summary>
    public IEnumerable<double> Extent => Band is var (low, high) ? [.. Ys, .. low, .. high] : Ys;
}

/// <summary>Curves within one pair of axes.</summary>
internal sealed record LineChart(ChartAxis X, ChartAxis Y, IReadOnlyList<Series> Series)
{
    /// <summary>Up to this many points get a dot each, since the line between them is only a guide.</summary>
    private const int FewPoints = 30;
    private const double BandOpacity = 0.2;

    private static readonly Pen BestFitPen = new(Theme.Muted, 1.4, Theme.Dotted);

    /// <summary>The level of the line R0 = 1; NaN for none.</summary>
    public double Threshold { get; init; } = double.NaN;

    /// <summary>Where along the axis the data are fitted best; NaN for nowhere.</summary>
    public double BestFit { get; init; } = double.NaN;

    public Plot Plot => new(X, Y, Paint);

    public IEnumerable<LegendEntry> Legend(string bandName)
    {
        var hasBand = Series[0].Band is not null;
        (bool IsShown, LegendEntry Entry)[] entries =
        [
            .. Series.Select(series => (Series.Count > 1 || hasBand, LegendEntry.Line(series.Name, series.Pen))),
            (hasBand, LegendEntry.Area(bandName, Series[0].Pen.Color.Faded(BandOpacity))),
            (!double.IsNaN(Threshold), LegendEntry.Line("R0 = 1", Theme.Reference)),
            (!double.IsNaN(BestFit), LegendEntry.Line("best fit", BestFitPen)),
            (Series.Any(series => Failures(series).Any()), LegendEntry.Symbol("failed", Markers.Failure)),
        ];
        return entries.Where(entry => entry.IsShown).Select(entry => entry.Entry);
    }

    /// <summary>Where to mark a failure: wherever some draws of a band failed, or a plain curve has a gap.</summary>
    private static IEnumerable<double> Failures(Series series) =>
        series.Xs.Where((_, i) => series.Failed?[i] == true && (series.Band is not null || double.IsNaN(series.Ys[i])));

    private void Paint(Panel panel)
    {
        panel.Horizontal(Threshold, Theme.Reference);
        panel.Vertical(BestFit, BestFitPen);
        foreach (var series in Series)
        {
            if (series.Band is var (low, high))
            {
                panel.Band(series.Xs, low, high, series.Pen.Color.Faded(BandOpacity));
            }

            if (!series.IsScattered)
            {
                panel.Line(series.Xs, series.Ys, series.Pen);
            }

            for (var i = 0; i < series.Xs.Length && (series.IsScattered || series.Xs.Length <= FewPoints); i++)
            {
                panel.Mark(
                    series.Xs[i], series.Ys[i], Markers.Dot(series.Pen.Color, series.Xs.Length <= FewPoints ? 3.2 : 2));
            }

            panel.Rug(Failures(series), Markers.Failure);
        }

        if (Series.All(series => Array.TrueForAll(series.Ys, double.IsNaN)))
        {
            panel.Notice("No value anywhere");
        }
    }
}
