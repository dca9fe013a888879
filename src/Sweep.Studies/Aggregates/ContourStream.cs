using System.Runtime.InteropServices;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Contours;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>
/// Traces one layer's curves over a grid that arrives in runs of cells. A worker traces the squares within its run and
/// sends the row at each end; the submitter traces the squares between runs, and so holds one row of the grid.
/// </summary>
internal sealed class ContourStream(MapLayer layer, int width)
{
    /// <summary>
    /// A row is held in memory and in each checkpoint. The curves of a wider grid come from the thinned map.
    /// </summary>
    public const int MaxWidth = 1 << 20;

    private readonly List<double> latest = [];
    private readonly List<ContourStep>[] steps = [.. layer.Curves.Select(_ => new List<ContourStep>())];

    public int PendingSteps => steps.Sum(curve => curve.Count);

    private ReadOnlySpan<double> LastRow => CollectionsMarshal.AsSpan(latest)[Math.Max(0, latest.Count - width - 1)..];

    public static bool Serves(Study study) => study.Axes is [{ IsTable: false }, { Count: <= MaxWidth }];

    public static void Encode(MapLayer layer, ReadOnlySpan<double> cells, long firstCell, int width, ByteWriter payload)
    {
        if (layer.Curves.Count == 0)
        {
            return;
        }

        var head = Math.Min(cells.Length, width + 1);
        payload.WriteAll(cells[..head]);
        payload.WriteAll(cells[Math.Max(head, cells.Length - width - 1)..]);
        foreach (var curve in layer.Curves)
        {
            payload.WriteAll<ContourStep>(
                CollectionsMarshal.AsSpan(MarchingSquares.Trace(cells, firstCell, width, curve.Level)));
        }
    }

    public void Add(long firstCell, ref ByteReader payload)
    {
        if (latest.Count > 2 * width)
        {
            latest.RemoveRange(0, latest.Count - width - 1);
        }

        var held = LastRow.Length;
        var start = latest.Count - held;
        latest.AddRange(payload.ReadAll<double>());
        for (var curve = 0; curve < steps.Length; curve++)
        {
            var cells = CollectionsMarshal.AsSpan(latest)[start..];
            steps[curve].AddRange(MarchingSquares.Trace(cells, firstCell - held, width, layer.Curves[curve].Level));
        }

        ReadRowAndSteps(ref payload);
    }

    /// <summary>Joins the steps so far into lines, and forgets them.</summary>
    public List<ContourLine> TakeLines(ContourPlane plane)
    {
        List<ContourLine> lines = [.. layer.Curves.SelectMany((curve, index) => curve.LinesOf(plane, steps[index]))];
        Array.ForEach(steps, curve => curve.Clear());
        return lines;
    }

    public void Save(ByteWriter checkpoint)
    {
        checkpoint.WriteAll(LastRow);
        foreach (var curve in steps)
        {
            checkpoint.WriteAll<ContourStep>(CollectionsMarshal.AsSpan(curve));
        }
    }

    /// <summary>A checkpoint has the form of a payload's end.</summary>
    public void ReadRowAndSteps(ref ByteReader reader)
    {
        latest.AddRange(reader.ReadAll<double>());
        foreach (var curve in steps)
        {
            curve.AddRange(reader.ReadAll<ContourStep>());
        }
    }
}
