using Sweep.Reporting.Charts;
using Sweep.Reporting.Maps;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>
/// A study's grid as its figures see it: the axes that move, in rising order, and the quantities to draw over them.
/// </summary>
internal sealed class GridView
{
    /// <summary>Up to this many named scenarios can be told apart by colour.</summary>
    public const int MaxSeries = 7;

    private const int MaxQuantities = 48;

    /// <summary>A list counts as evenly spaced within this share of its span, which is less than a pixel.</summary>
    private const double Unevenness = 1e-3;

    private readonly RunResults results;

    public GridView(RunResults results, GridMap map)
    {
        this.results = results;
        Map = map;
        var quantities = Quantity.Of(results, map);
        Quantities = [.. quantities.Take(MaxQuantities)];
        IsCutShort = quantities.Count > MaxQuantities;
        Failed = map.Layers.First(layer => layer.Kind == LayerKind.Failed);
        Moving = [.. Enumerable.Range(0, map.Axes.Count)
            .Where(axis => map.Axes[axis].Values.Length > 1)
            .DefaultIfEmpty(0)];
        BestFit = FindBestFit(results);
    }

    public GridMap Map { get; }

    public IReadOnlyList<Quantity> Quantities { get; }

    public bool IsCutShort { get; }

    public MapLayer Failed { get; }

    /// <summary>The axes that have more than one point, or the first if none has.</summary>
    public IReadOnlyList<int> Moving { get; }

    /// <summary>The value on each axis of the scenario that fits the data best.</summary>
    public double[]? BestFit { get; }

    public bool HasDraws => results.Study.Sampling is not null;

    /// <summary>
    /// Whether it is drawn as maps. One axis, alone or with a few named scenarios, is drawn as curves.
    /// </summary>
    public bool IsPlanar =>
        Moving.Count > 2 || (Moving.Count == 2 && Map.Axes[Moving[0]] is not { Labels.Count: <= MaxSeries });

    /// <summary>Evenly spread points of an axis, in the order of their values.</summary>
    public int[] Points(int axis, int max)
    {
        var values = Map.Axes[axis].Values;
        int[] rising = [.. Enumerable.Range(0, values.Length)];
        Array.Sort([.. values], rising);
        return Array.ConvertAll(Sampled.Evenly(rising.Length, max), i => rising[i]);
    }

    public int Nearest(int axis, double value) =>
        Map.Axes[axis].Values.Index().MinBy(point => Math.Abs(point.Item - value)).Index;

    public string Label(int axis) =>
        Map.Axes[axis].Labels is null ? Captions.Input(results.Study.Model, Map.Axes[axis].Name) : "scenario";

    public string Text(int axis, int point) =>
        Map.Axes[axis].Labels?[point] ?? Wording.Number(Map.Axes[axis].Values[point], 8);

    /// <summary>"phi = 0.3", or a scenario's name.</summary>
    public string Setting(int axis, int point) =>
        Map.Axes[axis].Labels?[point] ?? $"{Map.Axes[axis].Name} = {Wording.Number(Map.Axes[axis].Values[point])}";

    public Side SideOf(int axis, int[] points)
    {
        var source = Map.Axes[axis];
        var cells = Array.ConvertAll(points, point => Text(axis, point));
        var values = Array.ConvertAll(points, point => source.Values[point]);
        var isRange = results.Study.Axes[axis].Range is not null;
        Scale scale = source.Labels is null
            ? new CellScale(values, source.IsLogarithmic, isRange || IsEven(values))
            : new NameScale(cells);
        return new Side(source.Name, new ChartAxis(Label(axis), scale), cells);
    }

    private static bool IsEven(double[] values)
    {
        var span = values[^1] - values[0];
        return values.Index().All(point =>
            Math.Abs(point.Item - values[0] - (point.Index * span / (values.Length - 1))) <= Unevenness * span);
    }

    private static double[]? FindBestFit(RunResults results)
    {
        var axes = results.Study.Axes;
        if (results.Study.Sampling is not null || OutputView.Fit(results) is not { } misfit)
        {
            return null;
        }

        var values = new double[axes.Count];
        var rest = misfit.Min.Scenario;
        for (var axis = axes.Count - 1; axis >= 0; axis--)
        {
            (rest, var point) = Math.DivRem(rest, axes[axis].Count);
            values[axis] = axes[axis].IsTable ? point + 1 : axes[axis][(int)point];
        }

        return values;
    }
}
