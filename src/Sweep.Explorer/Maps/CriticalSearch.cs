using Sweep.Explorer.Views;
using Sweep.Models.Outputs;

namespace Sweep.Explorer.Maps;

/// <summary>
/// Computes R0c for the curve R0 = R0c alone. It costs far more than most outputs, so it is computed on fewer cells
/// than the map has, and only if a trial on a few shows that there is a curve.
/// </summary>
internal sealed class CriticalSearch : IDisposable
{
    /// <summary>The trial has at least so many points a side.</summary>
    private const int TrialPoints = 13;

    /// <summary>Enough cells to fill the lanes. The trial ends with the first batch that settles it.</summary>
    private const int TrialBatch = 8;

    /// <summary>The curve is interpolated, so this many points a side make it smooth.</summary>
    private const int CurvePoints = 101;

    private readonly Scene scene;
    private readonly NestedGrids grids;
    private readonly CellLayer layer;

    public CriticalSearch(Scene scene, Measure critical)
    {
        // R0c is the least R0 over the whole range of its input, so it is the same all along that input's axis.
        int PointsOf(int side) =>
            scene.Axes.ElementAtOrDefault(side) is { } axis && axis.Name != critical.Input ? axis.Count : 1;
        this.scene = scene;
        grids = new NestedGrids(PointsOf(0), PointsOf(1));
        layer = CellLayer.Guide(critical, Statistic.Mean, grids);
        Goal = grids.Columns > 1 && grids.Rows > 1 ? grids.WithPoints(CurvePoints) : grids.Grids[^1];
        Run = new CellRun(scene, grids, [layer]);
    }

    public CellRun Run { get; }

    public Grid Goal { get; }

    public void Start() => Run.Start(Goal, HasBackwardCell);

    /// <summary>The stride of the finest grid that so many cells complete, if any.</summary>
    public int? StrideOf(int cells) => grids.CompletedBy(cells)?.Stride;

    /// <summary>R0c at a column and a row of the whole map.</summary>
    public double At(int column, int row) =>
        layer.Values[(row % grids.Rows * grids.Columns) + (column % grids.Columns)];

    public void Dispose() => Run.Dispose();

    private bool HasBackwardCell(CancellationToken cancellation)
    {
        var batch = new CellBatch(scene, grids, [layer]);
        foreach (var (index, cells) in TrialCells(cancellation).Chunk(TrialBatch).Index())
        {
            batch.Compute(cells, cancellation);
            if (Array.Exists(cells, cell => layer.Values[cell] < 1))
            {
                return true;
            }

            // The first cells are spread over the map. Where none has a branch, as without births, none is likely to.
            if (index == 0 && Array.TrueForAll(cells, cell => double.IsNaN(layer.Values[cell])))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>The curve cannot run where R0 is above 1, and that is where R0c is slowest to find.</summary>
    private IEnumerable<int> TrialCells(CancellationToken cancellation)
    {
        var cells = grids.Order[..grids.WithPoints(TrialPoints).Cells];

        // Each of these cells stands for a whole row or column, along which R0 changes.
        if (scene.Axes.Any(axis => axis.Name == scene.Along))
        {
            return cells;
        }

        var r0 = CellLayer.Guide(new Measure(MeasureKind.R0), Statistic.Mean, grids);
        var batch = new CellBatch(scene, grids, [r0]);
        foreach (var some in cells.Chunk(batch.MaxCells))
        {
            batch.Compute(some, cancellation);
        }

        return cells.Where(cell => r0.Values[cell] < 1);
    }
}
