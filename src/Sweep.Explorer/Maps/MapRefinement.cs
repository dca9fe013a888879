using System.Diagnostics;
using Sweep.Explorer.Views;
using Sweep.Models.Outputs;

namespace Sweep.Explorer.Maps;

/// <summary>A step on the way to a finished map.</summary>
/// <param name="Share">How much of the work is done.</param>
/// <param name="Picture">A better picture than the last, if there is one.</param>
internal sealed record MapProgress(double Share, MapPicture? Picture)
{
    public bool IsDone { get; init; }

    /// <summary>The methods that the runtime compiled for this map's threads; known once it is done.</summary>
    public long Jitted { get; init; }
}

/// <summary>Computes a map, and decides when to show what there is of it.</summary>
internal sealed class MapRefinement
{
    /// <summary>Long enough for a coarse grid of most models. A slower one is looked at ever less often.</summary>
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(5);

    /// <summary>Drawing a picture takes the browser time that the cells could have had.</summary>
    private static readonly TimeSpan LaterWait = TimeSpan.FromMilliseconds(70);

    private readonly Scene scene;
    private readonly NestedGrids grids;
    private readonly CellLayer shown;
    private readonly CellLayer? r0;

    /// <summary>R0c, if the curve R0 = R0c is wanted.</summary>
    private readonly Measure? critical;

    /// <summary>R0c in every cell, if the output follows the same branch and so gives it at no further cost.</summary>
    private readonly CellLayer? freeCritical;

    public MapRefinement(Scene scene)
    {
        this.scene = scene;
        var hasDraws = scene.Drawn.Count > 0;
        grids = new NestedGrids(scene.Axes[0].Count, scene.Axes.ElementAtOrDefault(1)?.Count ?? 1);
        shown = new(scene.Output, scene.Output.Categories.Count > 0 ? Statistic.Likeliest : Statistic.Mean, grids);
        if (scene.Model.HasInfection)
        {
            r0 = CellLayer.Guide(new(MeasureKind.R0), hasDraws ? Statistic.ChanceAboveOne : Statistic.Mean, grids);
        }

        if (scene is { View.Critical: true, Along: { } along } && !hasDraws)
        {
            critical = new Measure(MeasureKind.CriticalR0) { Input = along };
            var isFree = scene.Output.Measures.Any(measure =>
                measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime && measure.Input == along);
            freeCritical = isFree ? CellLayer.Guide(critical, Statistic.Mean, grids) : null;
        }
    }

    public IEnumerable<MapProgress> Steps(CancellationToken cancellation)
    {
        using var main = new CellRun(scene, grids, [.. new[] { shown, r0, freeCritical }.OfType<CellLayer>()]);
        using var search = critical is not null && freeCritical is null ? new CriticalSearch(scene, critical) : null;
        CellRun[] runs = search is null ? [main] : [main, search.Run];
        main.Start(grids.Grids[^1]);
        search?.Start();
        using var stopping = cancellation.Register(() => Array.ForEach(runs, run => run.Stop()));
        (Grid? Grid, int? CurveStride) last = default;
        var wait = FirstWait;
        var isDone = false;
        while (!isDone)
        {
            isDone = Wait(runs, wait, cancellation);
            var cells = main.Done;
            var curveCells = search?.Run.Done ?? 0;
            var best = (Grid: grids.CompletedBy(cells), CurveStride: search?.StrideOf(curveCells));
            var total = grids.Order.Length + (curveCells > 0 ? search!.Goal.Cells : 0);
            var picture = best.Grid is not null && best != last ? PictureOf(best.Grid, search, best.CurveStride) : null;
            last = best;
            wait = best.Grid is null && wait < LaterWait / 2 ? wait * 1.5 : LaterWait;
            yield return new MapProgress((double)(cells + curveCells) / total, picture)
            {
                IsDone = isDone,
                Jitted = runs.Sum(run => run.Jitted),
            };
        }
    }

    /// <summary>Waits for so long in all, and says whether every run has ended.</summary>
    private static bool Wait(CellRun[] runs, TimeSpan time, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        TimeSpan Left() => TimeSpan.FromTicks(Math.Max(0, (time - Stopwatch.GetElapsedTime(start)).Ticks));
        var haveEnded = Array.TrueForAll(runs, run => run.Wait(Left(), cancellation));
        cancellation.ThrowIfCancellationRequested();
        return haveEnded;
    }

    private MapPicture PictureOf(Grid grid, CriticalSearch? search, int? curveStride)
    {
        var picture = new MapPicture(scene, grid, shown, r0);
        if (freeCritical is not null)
        {
            picture.AddCriticalCurve(grid, (column, row) => freeCritical.Values[(row * grids.Columns) + column]);
        }
        else if (curveStride is { } stride)
        {
            // The curve needs R0 as well, so it takes the coarser of the two grids.
            picture.AddCriticalCurve(grids.Grids.Find(one => one.Stride == Math.Max(stride, grid.Stride))!, search!.At);
        }

        return picture;
    }
}
