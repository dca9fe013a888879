using Sweep.Fitting;
using Sweep.Fitting.Results;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Fits;

/// <summary>The fit over the data with its bands and forecast, and the residuals.</summary>
internal sealed class DataFigures(FitResult result, Forecast forecast)
{
    private const int MaxColumns = 12;

    /// <summary>More observations than this are drawn with smaller dots.</summary>
    private const int FewPoints = 150;

    /// <summary>Of more observations than this, only evenly spread ones are drawn.</summary>
    private const int MaxPoints = 3000;

    /// <summary>A band is cut off at this multiple of the data and the fit, which it would otherwise flatten.</summary>
    private const double MaxBandReach = 3;

    private static readonly Color NoiseBand = Theme.Sky.Faded(0.25);
    private static readonly Color ModelBand = Theme.Blue.Faded(0.35);
    private static readonly Pen BestPen = new(Theme.Blue, 2);

    private readonly double dataEnd = result.Fit.Data!.Observations.Times[^1];

    private bool HasNoise => result.Fit.Goal is null;

    private bool HasForecast => forecast.Times[^1] > dataEnd;

    public IEnumerable<Figure> Figures()
    {
        var caption = (HasNoise, result.Posterior) switch
        {
            (false, _) => "The model at the best values, over the data.",
            (true, null) => "The band holds 95% of what would be observed if the estimates were exact. A section "
                + "[posterior] adds their uncertainty.",
            _ => "The dark band holds 95% of the posterior's curves. The light one adds the observation noise, so "
                + "about 95% of the data should lie in it.",
        };
        foreach (var (column, predictions) in result.Columns.Zip(forecast.Columns).Take(MaxColumns))
        {
            yield return new Figure($"fit-{column.Comparison.Column}", caption, () => Fit(column, predictions));
        }

        yield return new Figure(
            "residuals",
            HasNoise
                ? "Deviance residuals. If the model and its noise are right, they show no pattern, and about 95% lie "
                    + "between the dashed lines."
                : "Each observation minus the model's value. A pattern is something that the model misses.",
            Residuals);
    }

    private static Marker Dot(int count) => Markers.Dot(Theme.Ink, count > FewPoints ? 1.6 : 2.8);

    private static void Scatter(Panel panel, double[] xs, double[] ys)
    {
        foreach (var i in Sampled.Evenly(xs.Length, MaxPoints))
        {
            panel.Mark(xs[i], ys[i], Dot(xs.Length));
        }
    }

    private ChartAxis TimeOver(double first, double last)
    {
        const double MarginShare = 0.02;
        var margin = last > first ? MarginShare * (last - first) : 1;
        return TimeAxis.Of(result.Fit.Data!.Start, first - margin, last + margin);
    }

    private Chart Fit(FittedColumn column, Prediction[] predictions)
    {
        double[] Over(Func<Prediction, double> value) => Array.ConvertAll(predictions, prediction => value(prediction));
        double[] shown = [.. column.Observed, .. Over(prediction => prediction.Best)];
        var reach = MaxBandReach * shown.Where(double.IsFinite).Max(Math.Abs);
        var bands = predictions.SelectMany(prediction => prediction.Observed.Quantiles)
            .Select(value => Math.Clamp(value, -reach, reach));
        var values =
            NumberScale.Around([.. shown, .. bands, .. column.Comparison.IsCount ? [0.0] : Array.Empty<double>()]);
        void Paint(Panel panel)
        {
            panel.Band(
                forecast.Times, Over(p => p.Observed.Quantiles[0]), Over(p => p.Observed.Quantiles[^1]), NoiseBand);
            panel.Band(forecast.Times, Over(p => p.Model.Quantiles[0]), Over(p => p.Model.Quantiles[^1]), ModelBand);
            panel.Line(forecast.Times, Over(prediction => prediction.Best), BestPen);
            panel.Vertical(HasForecast ? dataEnd : double.NaN, Theme.Reference);
            Scatter(panel, column.Times, column.Observed);
        }

        (bool IsShown, LegendEntry Entry)[] legend =
        [
            (true, LegendEntry.Symbol("observed", Dot(0))),
            (true, LegendEntry.Line("best fit", BestPen)),
            (result.Posterior is not null, LegendEntry.Area("95% of the curves", ModelBand)),
            (HasNoise, LegendEntry.Area("95% of observations", NoiseBand)),
            (HasForecast, LegendEntry.Line("end of the data", Theme.Reference)),
        ];
        var name = column.Comparison.Column;
        var plot = new Plot(TimeOver(forecast.Times[0], forecast.Times[^1]), new ChartAxis(name, values), Paint);
        return new Chart($"The fit to {name}{(HasForecast ? ", and its forecast" : "")}", [plot])
        {
            Legend = [.. legend.Where(entry => entry.IsShown).Select(entry => entry.Entry)],
        };
    }

    private Chart Residuals()
    {
        const double NormalBound = 1.96;
        var time = TimeOver(result.Columns.Min(column => column.Times[0]), dataEnd);
        var plots = result.Columns.Take(MaxColumns).Select(column =>
        {
            double[] residuals = HasNoise
                ? column.Standardized
                : [.. column.Observed.Zip(column.Fitted, (a, b) => a - b)];
            double[] rules = HasNoise ? [-NormalBound, NormalBound] : [];
            void Paint(Panel panel)
            {
                panel.Horizontal(0, Theme.Frame);
                Array.ForEach(rules, rule => panel.Horizontal(rule, Theme.Reference));
                Scatter(panel, column.Times, residuals);
            }

            return new Plot(time, new ChartAxis("residual", NumberScale.Around([0, .. rules, .. residuals])), Paint)
            {
                Heading = [column.Comparison.Column],
            };
        });
        return new Chart("Residuals", [.. plots]) { PanelHeight = result.Columns.Count == 1 ? 220 : null };
    }
}
