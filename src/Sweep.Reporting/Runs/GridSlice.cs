using Sweep.Reporting.Drawings;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>Some points of one axis of a grid, in the order in which they are drawn.</summary>
internal sealed record AxisPoints(int Axis, int[] Points);

/// <summary>The cells of a grid over two axes, with each other axis held at one point.</summary>
internal sealed class GridSlice(GridView grid, AxisPoints across, AxisPoints up, IReadOnlyDictionary<int, int> held)
{
    private readonly Dictionary<MapLayer, double[]> gathered = new(ReferenceEqualityComparer.Instance);

    public IReadOnlyDictionary<int, int> Held => held;

    /// <summary>Where the best fit is drawn, if this plane holds it.</summary>
    public Point? BestFit => grid.BestFit is { } best
        && held.All(axis => grid.Nearest(axis.Key, best[axis.Key]) == axis.Value)
        ? new Point(Coordinate(across, best), Coordinate(up, best))
        : null;

    /// <summary>A layer's values row by row from the bottom.</summary>
    public double[] Values(MapLayer layer)
    {
        lock (gathered)
        {
            return gathered.TryGetValue(layer, out var values) ? values : gathered[layer] = Gather(layer.Values);
        }
    }

    /// <summary>The curves along which a layer has the given levels.</summary>
    public IEnumerable<(string Name, IReadOnlyList<IReadOnlyList<Point>> Segments)> Contours(
        MapLayer layer, IReadOnlyList<CurveLevel> levels)
    {
        var traced = layer with { Values = Values(layer), Curves = levels };
        var lines = new GridMap([Kept(up), Kept(across)], [traced]).Contours(traced);
        IReadOnlyList<Point> Points(ContourLine line) => [.. line.Y.Select((x, i) => new Point(x, line.X[i]))];
        IReadOnlyList<IReadOnlyList<Point>> Segments(string name) =>
            [.. lines.Where(line => line.Curve == name).Select(Points)];
        return levels.Select(level => (level.Name, Segments(level.Name)));
    }

    private MapAxis Kept(AxisPoints side)
    {
        var axis = grid.Map.Axes[side.Axis];
        return axis with { Values = Array.ConvertAll(side.Points, point => axis.Values[point]) };
    }

    /// <summary>A scenario table's side counts the rows drawn; any other is in the units of its input.</summary>
    private double Coordinate(AxisPoints side, double[] values) => Kept(side) is { Labels: not null } table
        ? table.Values.Index().MinBy(row => Math.Abs(row.Item - values[side.Axis])).Index
        : values[side.Axis];

    private double[] Gather(double[] source)
    {
        var origin = held.Sum(axis => axis.Value * grid.Map.Stride(axis.Key));
        var acrossStride = grid.Map.Stride(across.Axis);
        var upStride = grid.Map.Stride(up.Axis);
        var values = GC.AllocateUninitializedArray<double>(across.Points.Length * up.Points.Length);
        var cell = 0;
        foreach (var row in up.Points)
        {
            foreach (var column in across.Points)
            {
                values[cell++] = source[origin + (row * upStride) + (column * acrossStride)];
            }
        }

        return values;
    }
}
