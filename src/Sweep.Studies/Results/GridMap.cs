using Sweep.Studies.Contours;

namespace Sweep.Studies.Results;

/// <summary>
/// Results cell by cell over a study's axes. A huge grid keeps evenly spread points of each axis, ends included.
/// </summary>
internal sealed record GridMap(IReadOnlyList<MapAxis> Axes, IReadOnlyList<MapLayer> Layers)
{
    public bool IsThinned => Axes.Any(axis => axis.Values.Length < axis.Points);

    /// <summary>How far apart, in a layer's values, two cells lie that are neighbours along an axis.</summary>
    public int Stride(int axis) => Axes.Skip(axis + 1).Aggregate(1, (stride, later) => stride * later.Values.Length);

    /// <summary>At each point of an axis, a layer's mean and extremes over the map's other axes.</summary>
    public (double Mean, double Min, double Max)[] Marginal(MapLayer layer, int axis)
    {
        var stride = Stride(axis);
        var points = Axes[axis].Values.Length;
        var byPoint = Enumerable.Range(0, layer.Values.Length)
            .Where(cell => !double.IsNaN(layer.Values[cell]))
            .ToLookup(cell => cell / stride % points, cell => layer.Values[cell]);
        var values = Enumerable.Range(0, points).Select(point => byPoint[point].DefaultIfEmpty(double.NaN));
        return [.. values.Select(atPoint => (atPoint.Average(), atPoint.Min(), atPoint.Max()))];
    }

    /// <summary>The layer's curves on a map of two numeric axes; none on any other.</summary>
    public IReadOnlyList<ContourLine> Contours(MapLayer layer)
    {
        if (Axes is not [{ Labels: null } first, { Labels: null } second])
        {
            return [];
        }

        var plane = new ContourPlane(ScaleOf(first), ScaleOf(second), second.Values.Length);
        List<ContourStep> Trace(CurveLevel curve) => MarchingSquares.Trace(layer.Values, 0, plane.Width, curve.Level);
        return [.. layer.Curves.SelectMany(curve => curve.LinesOf(plane, Trace(curve)))];
    }

    private static AxisScale ScaleOf(MapAxis axis) => new(point => axis.Values[point], axis.IsLogarithmic);
}
