using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>
/// Each quantity against one axis at a time: curves, bars for named scenarios, or marginals of three axes or more.
/// </summary>
internal static class CurveFigures
{
    private const int MaxBars = 30;
    private const int MaxPoints = 2001;
    private const int MaxMarginals = 9;

    /// <summary>Over all curves of a page, each of which may have a band about it.</summary>
    private const int MaxPointsInAll = 120_000;

    public static IEnumerable<Figure> Of(GridView grid)
    {
        var numeric = grid.Quantities.Where(quantity => quantity.Categories.Count == 0);
        var spread = grid.HasDraws ? " The interval holds 90% of the draws." : "";
        if (grid.Moving.Count > 2)
        {
            return numeric.Select(quantity => new Figure(
                $"marginals-{quantity.Name}",
                "Along each axis, the mean and the range over all the other axes.",
                () => Marginals(grid, quantity)));
        }

        if (grid.Map.Axes[grid.Moving[^1]] is { Labels.Count: <= MaxBars })
        {
            return numeric.Select(quantity => new Figure(
                $"scenarios-{quantity.Name}",
                $"{quantity.Name} in each scenario.{(quantity.Spread is null ? "" : spread)}",
                () => Bars(grid, quantity)));
        }

        return (grid.IsPlanar ? [] : grid.Quantities).Select(quantity => new Figure(
            $"curve-{quantity.Name}",
            $"{quantity.Name} against {grid.Map.Axes[grid.Moving[^1]].Name}.{(quantity.Spread is null ? "" : spread)}",
            () => Curves(grid, quantity)));
    }

    private static Chart Bars(GridView grid, Quantity quantity)
    {
        var axis = grid.Moving[0];
        var rows = quantity.Layer.Values.Select((value, cell) =>
        {
            var failed = grid.HasDraws && quantity.HasFailures ? grid.Failed.Values[cell] : 0;
            var text = quantity.TextAt(cell) + (failed is > 0 and < 1 ? $" ({Wording.Percent(failed)} failed)" : "");
            var bar = new Bar(
                value,
                Theme.Sky,
                text,
                quantity.Spread?.Low.Values[cell] ?? double.NaN,
                quantity.Spread?.High.Values[cell] ?? double.NaN);
            return new BarRow(grid.Text(axis, cell), [bar]);
        });
        return BarChart.Of(quantity.Title, quantity.Name, [.. rows], quantity.IsR0 ? 1 : double.NaN) with
        {
            Notes = [quantity.LeftOut],
            Legend = quantity.IsR0 ? [LegendEntry.Line("R0 = 1", Theme.Reference)] : [],
        };
    }

    private static Chart Curves(GridView grid, Quantity quantity)
    {
        var axis = grid.Moving[^1];
        var source = grid.Map.Axes[axis];
        var names = grid.Moving.Count == 2 ? grid.Map.Axes[grid.Moving[0]].Labels : null;
        var points = grid.Points(
            axis, Math.Min(MaxPoints, MaxPointsInAll / (grid.Quantities.Count * (names?.Count ?? 1))));
        var xs = Array.ConvertAll(points, point => source.Values[point]);
        double[] Along(MapLayer layer, int row) =>
            Array.ConvertAll(points, point => layer.Values[(row * source.Values.Length) + point]);
        var captions = names ?? [quantity.Name];
        var series = captions.Select((name, row) => new Series(name, xs, Along(quantity.Layer, row), Theme.Series(row))
        {
            Band = quantity.Spread is var (low, high) ? (Along(low, row), Along(high, row)) : null,
            Failed = grid.HasDraws && quantity.HasFailures
                ? Array.ConvertAll(Along(grid.Failed, row), share => share > 0)
                : Array.ConvertAll(Along(quantity.Layer, row), MapLayer.IsFailure),
            IsScattered = source.Labels is not null,
        }).ToList();
        var chart = new LineChart(AxisOf(grid, axis, xs), ValueAxis(quantity, series), series)
        {
            Threshold = quantity.IsR0 ? 1 : double.NaN,
            BestFit = grid.BestFit?[axis] ?? double.NaN,
        };
        var thinning = points.Length < source.Points
            ? $"Drawn from {Wording.Count(points.Length)} of the {Wording.Count(source.Points)} points"
            : "";
        return new Chart(quantity.Title, [chart.Plot])
        {
            Notes = [thinning, quantity.LeftOut],
            Legend = [.. chart.Legend("5% to 95% of the draws")],
        };
    }

    private static Chart Marginals(GridView grid, Quantity quantity)
    {
        var axes = grid.Moving.Take(MaxMarginals).ToList();
        var series = axes.ConvertAll(axis =>
        {
            var marginal = grid.Map.Marginal(quantity.Layer, axis);
            var points = grid.Points(axis, 301);
            var xs = Array.ConvertAll(points, point => grid.Map.Axes[axis].Values[point]);
            return new Series("mean", xs, Array.ConvertAll(points, point => marginal[point].Mean), Theme.Series(0))
            {
                Band = (
                    Array.ConvertAll(points, point => marginal[point].Min),
                    Array.ConvertAll(points, point => marginal[point].Max)),
            };
        });
        var up = ValueAxis(quantity, series);
        var charts = axes.Zip(series, (axis, one) => new LineChart(AxisOf(grid, axis, one.Xs), up, [one])
        {
            Threshold = quantity.IsR0 ? 1 : double.NaN,
        }).ToList();
        return new Chart($"{quantity.Name} along each axis", charts.ConvertAll(chart => chart.Plot))
        {
            Notes = [grid.Map.IsThinned ? "From an evenly thinned grid" : "", quantity.LeftOut],
            Legend = [.. charts[0].Legend("least to greatest")],
        };
    }

    /// <summary>
    /// A list whose values span decades is read best on a logarithmic axis, as a logarithmic range is.
    /// </summary>
    private static ChartAxis AxisOf(GridView grid, int axis, double[] xs)
    {
        var source = grid.Map.Axes[axis];
        var isLog = source.IsLogarithmic
            || (source.Labels is null && xs[0] > 0 && xs[^1] >= 100 * xs[0] && xs[xs.Length / 2] < xs[^1] / 5);
        return source.Labels is null
            ? new ChartAxis(grid.Label(axis), new NumberScale(xs[0], xs[^1], isLog))
            : new ChartAxis("row of the scenario table", NumberScale.Around(xs));
    }

    private static ChartAxis ValueAxis(Quantity quantity, List<Series> series)
    {
        var values = series.SelectMany(one => one.Extent);
        return new ChartAxis(quantity.Name, quantity switch
        {
            { Categories.Count: > 0 } => new NameScale(quantity.Categories),
            { IsShare: true } => NumberScale.Shares,
            _ => NumberScale.Around(quantity.IsR0 ? values.Append(1) : values),
        });
    }
}
