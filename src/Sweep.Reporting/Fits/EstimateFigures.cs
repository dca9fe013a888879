using Sweep.Fitting;
using Sweep.Fitting.Profiles;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Fits;

/// <summary>The profiles, and the posterior of each quantity and of each pair of inputs.</summary>
internal sealed class EstimateFigures(FitResult result)
{
    private const int PanelsPerFigure = 12;

    /// <summary>More panels across a pair plot would be too small to read.</summary>
    private const int MaxPaired = 4;

    private const int PairedDraws = 600;
    private const int Bins = 30;

    /// <summary>Values that span more than this ratio go on a log scale, if they were searched on one.</summary>
    private const double LogRatio = 20;

    /// <summary>A posterior's axis leaves out this share of the draws at each end.</summary>
    private const double TailShare = 0.002;

    private static readonly Pen ProfilePen = new(Theme.Blue, 2);
    private static readonly Color IntervalFill = Theme.Sky.Faded(0.25);
    private static readonly Marker BestMarker = Markers.Diamond(Theme.Vermilion);

    /// <summary>The quantities that are numbers, and that vary.</summary>
    private List<int> Drawn { get; } =
    [
        .. from estimate in result.InOrder.Index()
           where !estimate.Item.IsCondition && estimate.Item.Low < estimate.Item.High
           select estimate.Index,
    ];

    public IEnumerable<Figure> Figures()
    {
        const string Caption = "The highest log-likelihood with one quantity held at each value, minus the maximum. "
            + "The 95% interval is where it stays above the dashed line. A flat profile means that the data do not "
            + "determine the quantity.";
        foreach (var (page, quantities) in Drawn.Chunk(PanelsPerFigure).Index())
        {
            yield return new Figure(
                page == 0 ? "profiles" : $"profiles-{page + 1}", Caption, () => Profiles(quantities));
        }

        if (result.Posterior is null || Drawn.Count == 0)
        {
            yield break;
        }

        foreach (var (page, quantities) in Drawn.Chunk(PanelsPerFigure).Index())
        {
            yield return new Figure(
                page == 0 ? "posterior" : $"posterior-{page + 1}",
                "The share of the draws at each value. The diamond is the estimate, in which priors play no part.",
                () => new Chart("The posterior", Array.ConvertAll(quantities, Histogram))
                {
                    PanelHeight = quantities.Length == 1 ? 220 : 110,
                });
        }

        if (result.Fit.Free.Count > 1)
        {
            yield return new Figure(
                "pairs",
                "Draws of the posterior, two inputs at a time. A narrow cloud shows a combination that the data "
                    + "determine better than either input.",
                Pairs);
        }
    }

    private NumberScale ScaleOf(int quantity, IReadOnlyList<double> values)
    {
        var (low, high) = NumberScale.Extent(values);
        var isLog = quantity >= result.Fit.Free.Count || result.Fit.Free[quantity].IsLog;
        return NumberScale.Around(values, isLog && low > 0 && high > LogRatio * low);
    }

    private Chart Profiles(int[] quantities)
    {
        var fall = new ChartAxis("log-likelihood", new NumberScale(-4, 0.3));
        Plot Draw(int quantity)
        {
            var estimate = result.InOrder[quantity];
            var curve = result.Solution.Profiles[quantity].Curve;
            var values = curve.ConvertAll(point => point.Point.Values[quantity]);
            void Paint(Panel panel)
            {
                foreach (var (low, high) in estimate.Pieces)
                {
                    panel.Rectangle(low, high, -5, 1, IntervalFill);
                }

                panel.Horizontal(-Trace.Level, Theme.Reference);
                panel.Line(values, curve.ConvertAll(point => result.Solution.Best.Cost - point.Cost), ProfilePen);
                panel.Mark(estimate.Value, 0, BestMarker);
            }

            return new Plot(new ChartAxis(estimate.Name, ScaleOf(quantity, values)), fall, Paint);
        }

        return new Chart("Profile likelihoods", Array.ConvertAll(quantities, Draw))
        {
            Columns = quantities.Length is 2 or 4 ? 2 : Math.Min(3, quantities.Length),
            PanelHeight = quantities.Length == 1 ? 240 : 130,
            Legend = [LegendEntry.Symbol("estimate", BestMarker), LegendEntry.Area("95% interval", IntervalFill)],
        };
    }

    private IReadOnlyList<double> DrawsOf(int quantity) => result.Solution.Posterior!.Summaries[quantity].Draws;

    private ChartAxis AxisOf(int quantity)
    {
        double[] sorted = [.. DrawsOf(quantity).Where(double.IsFinite).Order()];
        double[] ends =
            [PosteriorSummary.Quantile(sorted, TailShare), PosteriorSummary.Quantile(sorted, 1 - TailShare)];
        return new ChartAxis(result.Fit.Names[quantity], ScaleOf(quantity, ends));
    }

    private Plot Histogram(int quantity)
    {
        var axis = AxisOf(quantity);
        var scale = (NumberScale)axis.Scale;
        var draws = DrawsOf(quantity);
        var shares = new double[Bins];
        foreach (var position in draws.Select(scale.Position).Where(position => position is >= 0 and < 1))
        {
            shares[(int)(position * Bins)] += 1.0 / draws.Count;
        }

        void Paint(Panel panel)
        {
            for (var bin = 0; bin < Bins; bin++)
            {
                panel.Rectangle(
                    scale.ValueAt((double)bin / Bins), scale.ValueAt((bin + 0.9) / Bins), 0, shares[bin], Theme.Sky);
            }

            panel.Mark(result.InOrder[quantity].Value, 0, BestMarker);
        }

        const double Headroom = 1.1;
        return new Plot(
            axis,
            new ChartAxis("", new NumberScale(0, Headroom * Math.Max(shares.Max(), 1.0 / Bins)) { IsPercent = true }),
            Paint);
    }

    /// <summary>The lower triangle of pairs among the inputs that are most strongly correlated with another.</summary>
    private Chart Pairs()
    {
        var inputs = Enumerable.Range(0, result.Fit.Free.Count).ToList();
        double Correlation(int a, int b)
        {
            var first = result.Solution.Posterior!.Summaries[a];
            var second = result.Solution.Posterior.Summaries[b];
            var covariance = first.Draws.Zip(second.Draws, (x, y) => (x - first.Mean) * (y - second.Mean))
                .Take(PairedDraws).Average();
            return Math.Abs(covariance / (first.StandardDeviation * second.StandardDeviation));
        }

        int[] shown = [.. inputs.OrderByDescending(a => inputs.Where(b => b != a).Max(b => Correlation(a, b)))
            .Take(MaxPaired).Order()];
        var axes = shown.ToDictionary(input => input, AxisOf);
        Plot Draw(int across, int up) => new(axes[across], axes[up], panel =>
        {
            var dot = Markers.Dot(Theme.Blue.Faded(0.3), 1.5);
            foreach (var (x, y) in DrawsOf(across).Zip(DrawsOf(up)).Take(PairedDraws))
            {
                panel.Mark(x, y, dot);
            }

            panel.Mark(result.InOrder[across].Value, result.InOrder[up].Value, BestMarker);
        });

        var plots = from up in shown[1..] from across in shown[..^1] select across < up ? Draw(across, up) : Plot.Blank;
        return new Chart("The posterior in pairs", [.. plots])
        {
            Columns = shown.Length - 1,
            Notes = inputs.Count > shown.Length
                ? [$"Of {inputs.Count} inputs, these {shown.Length} are the most strongly correlated with another."]
                : [],
        };
    }
}
