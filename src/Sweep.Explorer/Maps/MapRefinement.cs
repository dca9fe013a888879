using Sweep.Explorer.Views;
using Sweep.Models.Outputs;
using Sweep.Reporting.Drawings;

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
    /// <summary>
    /// R0c costs far more than most outputs. It is tried on a grid of so many points a side, and where it is 1 all over
    /// that grid there is no curve to draw.
    /// </summary>
    private const int ProbePoints = 13;

    /// <summary>The curve R0 = R0c is interpolated, so this many points a side make it smooth.</summary>
    private const int CriticalPoints = 101;

    /// <summary>A map that is done within a frame of the screen is shown once, and does not flicker.</summary>
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(10);

    /// <summary>Drawing a picture takes the browser time that the cells could have had.</summary>
    private static readonly TimeSpan LaterWait = TimeSpan.FromMilliseconds(70);

    private readonly Scene scene;
    private readonly NestedGrids grids;
    private readonly List<CellLayer> layers = [];
    private readonly List<CellLayer> criticalLayers = [];

    public MapRefinement(Scene scene)
    {
        this.scene = scene;
        grids = new NestedGrids(scene.Axes[0].Count, scene.Axes.ElementAtOrDefault(1)?.Count ?? 1);
        layers.Add(new CellLayer(
            scene.Output, scene.Output.Categories.Count > 0 ? Statistic.Likeliest : Statistic.Mean, grids.Order.Length));
        if (!scene.Model.HasInfection)
        {
            return;
        }

        layers.Add(Guide(new Measure(MeasureKind.R0), HasDraws ? Statistic.ChanceAboveOne : Statistic.Mean));
        if (scene is { View.Critical: true, Along: { } along } && !HasDraws)
        {
            // An output that follows the same branch gives R0c at no further cost.
            var isFree = scene.Output.Measures.Any(measure =>
                measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime && measure.Input == along);
            var critical = Guide(new Measure(MeasureKind.CriticalR0) { Input = along }, Statistic.Mean);
            (isFree ? layers : criticalLayers).Add(critical);
        }
    }

    private bool HasDraws => scene.Drawn.Count > 0;

    public IEnumerable<MapProgress> Steps(CancellationToken cancellation)
    {
        using var main = new CellRun(scene, grids, layers);
        using var critical = new CellRun(scene, grids, criticalLayers);
        using var stopping = cancellation.Register(() => Array.ForEach([main, critical], run => run.Stop()));
        var whole = grids.Grids[^1];
        var criticalGoal = criticalLayers.Count > 0 ? grids.WithPoints(ProbePoints) : null;
        main.Start(whole, Environment.ProcessorCount);
        if (criticalGoal is not null)
        {
            critical.Start(criticalGoal, threads: 1);
        }

        (Grid? Main, Grid? Critical) shown = default;
        while (true)
        {
            var isProbing = criticalGoal is not null && criticalGoal.Cells < grids.WithPoints(CriticalPoints).Cells;
            var wait = shown.Main is null ? FirstWait : LaterWait;
            var isIdle = main.Wait(wait, cancellation) && critical.Wait(wait, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (isProbing && critical.Done >= criticalGoal!.Cells && IsBackwardIn(criticalGoal))
            {
                criticalGoal = grids.WithPoints(CriticalPoints);
                critical.Start(criticalGoal, Environment.ProcessorCount);
            }

            var done = (Main: main.Done, Critical: critical.Done);
            var best = (Main: grids.CompletedBy(done.Main), Critical: grids.CompletedBy(done.Critical));
            var total = whole.Cells + (criticalGoal?.Cells ?? 0);
            var isDone = isIdle && done.Main + done.Critical == total;
            var picture = best.Main is not null && (best != shown || isDone) ? PictureOf(best.Main, best.Critical) : null;
            yield return new MapProgress((double)(done.Main + done.Critical) / total, picture)
            {
                IsDone = isDone,
                Jitted = main.Jitted + critical.Jitted,
            };
            if (isDone)
            {
                yield break;
            }

            shown = best;
        }
    }

    private CellLayer Guide(Measure measure, Statistic statistic) => new(
        Output.Of($"\t{measure.Kind} {measure.Input}", measure) with { IsAuxiliary = true },
        statistic,
        grids.Order.Length);

    private bool IsBackwardIn(Grid grid) => grids.Order.Take(grid.Cells).Any(cell => criticalLayers[0].Values[cell] < 1);

    private MapPicture PictureOf(Grid grid, Grid? criticalGrid)
    {
        var picture = new MapPicture(scene, grid, layers[0], layers.ElementAtOrDefault(1));
        if (layers is [_, _, var free])
        {
            picture.AddCriticalCurve(grid, free);
        }
        else if (criticalGrid is not null)
        {
            // The curve needs R0 as well, so it takes the coarser of the two grids.
            picture.AddCriticalCurve(criticalGrid.Cells < grid.Cells ? criticalGrid : grid, criticalLayers[0]);
        }

        return picture;
    }
}
