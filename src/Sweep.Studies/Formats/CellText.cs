using Sweep.Numerics.Statistics;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Formats;

/// <summary>
/// Writes the fields that name a cell. They repeat from line to line, so their text is kept. For one thread.
/// </summary>
internal sealed class CellText(IReadOnlyList<Axis> axes)
{
    private const int MaxKeptPoints = 1 << 16;

    private readonly Axis? last = axes.Count > 0 ? axes[^1] : null;
    private readonly byte[]?[] keptPoints =
        new byte[]?[axes.Count > 0 && axes[^1].Count <= MaxKeptPoints ? axes[^1].Count : 0];
    private readonly ByteWriter earlierAxes = new();
    private long rowStart = long.MaxValue;

    /// <summary>Their names, in a file where the user named <paramref name="others"/> as well.</summary>
    public static IEnumerable<string> Columns(Study study, IEnumerable<string> others)
    {
        string[] inputs = [.. study.Axes.SelectMany(axis => axis.Inputs)];
        return study.Axes is [{ Labels: not null }, ..]
            ? inputs.Prepend(Csv.Unused("name", [.. inputs, .. others]))
            : inputs;
    }

    public void Write(long cell, ByteWriter line)
    {
        if (last is null)
        {
            return;
        }

        if (cell < rowStart || cell - rowStart >= last.Count)
        {
            StartRow(cell / last.Count);
            rowStart = cell - (cell % last.Count);
        }

        line.Append(earlierAxes.Written);
        var point = (int)(cell - rowStart);
        var start = line.Length;
        if (point < keptPoints.Length && keptPoints[point] is { } text)
        {
            line.Append(text);
            return;
        }

        WritePoint(last, point, line);
        if (point < keptPoints.Length)
        {
            keptPoints[point] = line.Written[start..].ToArray();
        }
    }

    private static void WritePoint(Axis axis, int point, ByteWriter line)
    {
        if (axis.Labels is { } labels)
        {
            line.Text(labels[point]);
        }

        for (var input = 0; input < axis.Inputs.Count; input++)
        {
            line.Number(axis.Value(point, input));
        }
    }

    private void StartRow(long row)
    {
        Span<int> points = stackalloc int[axes.Count - 1];
        for (var axis = points.Length - 1; axis >= 0; axis--)
        {
            points[axis] = (int)(row % axes[axis].Count);
            row /= axes[axis].Count;
        }

        earlierAxes.Clear();
        for (var axis = 0; axis < points.Length; axis++)
        {
            WritePoint(axes[axis], points[axis], earlierAxes);
        }
    }
}
