using System.Globalization;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>Which cells a run's map keeps: all of them, or evenly spread points of each axis.</summary>
internal sealed class MapThinning
{
    private const int MaxPointsOfLine = 5000;
    private const int MaxPointsOfAxis = 1001;
    private const int MaxCells = 300_000;
    private const int MaxValues = 3_000_000;

    private readonly IReadOnlyList<Axis> axes;
    private readonly int[][] kept;

    public MapThinning(IReadOnlyList<Axis> axes, int layers)
    {
        this.axes = axes;
        var budget = Math.Min(MaxCells, MaxValues / layers);
        var maxPoints = axes.Count == 1 ? MaxPointsOfLine : MaxPointsOfAxis;
        double Cells() => axes.Aggregate(1.0, (cells, axis) => cells * Math.Min(axis.Count, maxPoints));
        while (maxPoints > 2 && Cells() > budget)
        {
            maxPoints--;
        }

        // With very many axes, even their ends are too many cells, and the last keep one point each.
        kept = new int[axes.Count][];
        for (var axis = 0; axis < axes.Count; axis++)
        {
            kept[axis] = Spread(axes[axis].Count, Math.Min(axes[axis].Count, Math.Min(maxPoints, budget)));
            budget /= kept[axis].Length;
        }
    }

    public IEnumerable<MapAxis> Axes => axes.Zip(kept, (axis, points) =>
        new MapAxis(
            axis.Name,
            Array.ConvertAll(points, point => axis.IsTable ? point + 1 : axis[point]),
            axis.IsLog,
            axis.Count)
        {
            Labels = axis.IsTable ? Array.ConvertAll(points, point => Label(axis, point)) : null,
        });

    /// <summary>A row's name, or its number from 1 in a table without names.</summary>
    public static string Label(Axis table, int row) =>
        table.Labels?[row] ?? (row + 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>Lists the kept cells of a run of cells, as offsets into it.</summary>
    public void Select(long firstCell, int count, List<int> offsets)
    {
        offsets.Clear();
        var width = axes[^1].Count;
        var columns = kept[^1];
        for (var row = firstCell / width; row * width < firstCell + count; row++)
        {
            var start = (row * width) - firstCell;
            if (!KeepsRow(row))
            {
                continue;
            }

            var found = Array.BinarySearch(columns, (int)Math.Max(0, -start));
            for (var i = found < 0 ? ~found : found; i < columns.Length && start + columns[i] < count; i++)
            {
                offsets.Add((int)(start + columns[i]));
            }
        }
    }

    private static int[] Spread(int points, int keep)
    {
        var gaps = Math.Max(1, keep - 1);
        return [.. Enumerable.Range(0, keep).Select(i => (int)((((long)i * (points - 1)) + (gaps / 2)) / gaps))];
    }

    private bool KeepsRow(long row)
    {
        for (var axis = axes.Count - 2; axis >= 0; axis--)
        {
            (row, var point) = Math.DivRem(row, axes[axis].Count);
            if (kept[axis].Length < axes[axis].Count && Array.BinarySearch(kept[axis], (int)point) < 0)
            {
                return false;
            }
        }

        return true;
    }
}
