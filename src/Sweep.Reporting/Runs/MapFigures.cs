using Sweep.Reporting.Charts;
using Sweep.Reporting.Maps;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>A map of each quantity over the grid's two longest axes, in labelled slices if it has more.</summary>
internal sealed class MapFigures
{
    /// <summary>
    /// The values in all maps of a page. Each costs at most about five bytes, so the page stays under 10 MB.
    /// </summary>
    private const int MaxValues = 1_600_000;

    /// <summary>A figure has no more pixels than this along a side.</summary>
    private const int MaxSide = 1024;

    /// <summary>On a noisy map a curve breaks into thousands of pieces, which nobody could read.</summary>
    private const int MaxCurvePoints = 40_000;
    private const int FewPieces = 12;

    private static readonly CurveLevel[] ChanceLevels = [new("5%", 0.05), new("50%", 0.5), new("95%", 0.95)];

    private readonly GridView grid;
    private readonly List<GridSlice> planes;
    private readonly Lazy<List<Overlay>> thresholds;
    private readonly string heldNote;
    private readonly string thinningNote;

    public MapFigures(GridView grid)
    {
        this.grid = grid;
        var axes = grid.Map.Axes;
        var shown = grid.Moving
            .OrderByDescending(axis => axes[axis].Labels is null)
            .ThenByDescending(axis => axes[axis].Values.Length)
            .Take(2)
            .OrderBy(axis => axes[axis].Labels is not null)
            .ThenBy(axis => axis)
            .ToList();
        var others = grid.Moving.Except(shown).ToList();
        var holdings = Holdings(others);
        var (across, up) = Thinned(
            shown[0], shown[1], MaxValues / (holdings.Count * Math.Max(1, grid.Quantities.Count)));
        var x = grid.SideOf(across.Axis, across.Points);
        var y = grid.SideOf(up.Axis, up.Points);
        planes = holdings.ConvertAll(held => new GridSlice(grid, across, up, held));
        List<string> Settings(GridSlice plane, IEnumerable<int> held) =>
            [.. held.Select(axis => grid.Setting(axis, plane.Held[axis]))];
        Slices = planes.ConvertAll(plane =>
            new Slice(
                x,
                y,
                Settings(plane, others.Take(2)),
                [.. grid.Quantities.Select(quantity => LayerOf(plane, quantity))]));
        thresholds = new(() => Overlays(ThresholdCurves));
        heldNote = others.Count > 2 ? $"Held at {Wording.List(Settings(planes[0], others.Skip(2)))}" : "";
        thinningNote = x.Cells.Count < axes[across.Axis].Points || y.Cells.Count < axes[up.Axis].Points
            ? $"Drawn from {x.Cells.Count} × {y.Cells.Count} of the {Wording.Count(axes[across.Axis].Points)} × "
                + $"{Wording.Count(axes[up.Axis].Points)} cells"
            : "";
    }

    public IReadOnlyList<Slice> Slices { get; }

    /// <summary>The region maps come first, since they say most directly what happens.</summary>
    public IEnumerable<Figure> Figures() =>
        from pair in grid.Quantities.Index()
        let quantity = pair.Item
        orderby quantity switch
        {
            { Output.IsOutcome: true, IsShare: false } => 0,
            { Output.IsOutcome: true } => 1,
            { Output.IsRegime: true } => 2,
            _ => 3,
        }
        select new Figure($"map-{quantity.Name}", Caption(quantity), () => Draw(quantity, pair.Index));

    private Chart Draw(Quantity quantity, int layer)
    {
        var overlays = quantity.IsShare ? Overlays(plane => ChanceCurves(plane, quantity.Layer)) : thresholds.Value;
        var chart = HeatMap.Of(quantity.Title, Slices, layer, overlays, quantity.IsR0);
        var curveNote = overlays.Exists(overlay => overlay.LacksCurves)
            ? "A curve with too many pieces to read is left out"
            : "";
        return chart with { Notes = [heldNote, thinningNote, curveNote, grid.HasDraws ? quantity.LeftOut : ""] };
    }

    private static string Caption(Quantity quantity) => quantity switch
    {
        { IsShare: true } => "The share of each cell's draws, with curves where it is 5%, 50% and 95%.",
        { IsR0: true } => "Blue is below the threshold R0 = 1, and red is above it.",
        { Output.IsCriticalR0: true } => "R0 must be brought below this value for no endemic equilibrium to remain.",
        { Output.IsOutcome: true } => Outcomes.Key,
        { Output.IsRegime: true } => "In the backward regime R0 is below 1, yet endemic equilibria exist.",
        { Output.IsMisfit: true } => "Darker cells fit the data better.",
        _ => $"{quantity.Title}.",
    } + " Point at a cell to read its values.";

    private static IEnumerable<Curve> ChanceCurves(GridSlice plane, MapLayer layer) =>
        plane.Contours(layer, ChanceLevels)
            .Zip([Theme.Dotted, null, Theme.Dashed], (curve, dashes) => new Curve(curve.Name, dashes, curve.Segments));

    /// <summary>
    /// The curves R0 = 1 and R0 = R0c. With draws each draw has its own, so the curves of a 50% chance are drawn.
    /// </summary>
    private IEnumerable<Curve> ThresholdCurves(GridSlice plane) => grid.Map.Layers
        .Where(layer => layer.Curves.Count > 0 && layer.Kind == (grid.HasDraws ? LayerKind.Chance : LayerKind.Guide))
        .SelectMany(layer =>
            plane.Contours(layer, [.. layer.Curves.Where(curve => !grid.HasDraws || curve.Level == 0.5)]))
        .Select(curve =>
            new Curve(
                curve.Name.Replace("=", " = ", StringComparison.Ordinal),
                curve.Name is "R0=1" or "P(R0>1)=50%" ? null : Theme.Dashed,
                curve.Segments));

    private List<Overlay> Overlays(Func<GridSlice, IEnumerable<Curve>> curves)
    {
        var max = MaxCurvePoints / (planes.Count * grid.Quantities.Count);
        bool IsLegible(Curve curve) =>
            curve.Segments.Count <= FewPieces || curve.Segments.Sum(segment => segment.Count + 10) <= max;
        return planes.ConvertAll(plane =>
        {
            var all = curves(plane).ToList();
            return new Overlay(all.FindAll(IsLegible), plane.BestFit) { LacksCurves = !all.TrueForAll(IsLegible) };
        });
    }

    private static Layer LayerOf(GridSlice plane, Quantity quantity) =>
        new(quantity.Name, plane.Values(quantity.Layer))
        {
            Categories = quantity.Categories,
            IsShare = quantity.IsShare,
        };

    private (AxisPoints Across, AxisPoints Up) Thinned(int across, int up, int maxCells)
    {
        int Length(int axis) => Math.Min(grid.Map.Axes[axis].Values.Length, MaxSide);
        var shorter = Math.Min(Math.Min(Length(across), Length(up)), (int)Math.Sqrt(maxCells));
        var longer = Math.Min(maxCells / shorter, MaxSide);
        var (columns, rows) = Length(across) <= Length(up) ? (shorter, longer) : (longer, shorter);
        return (new AxisPoints(across, grid.Points(across, columns)), new AxisPoints(up, grid.Points(up, rows)));
    }

    /// <summary>
    /// Six slices along a third axis, or three each along a third and a fourth. One of them holds the best fit.
    /// </summary>
    private List<Dictionary<int, int>> Holdings(List<int> others)
    {
        List<Dictionary<int, int>> holdings = [[]];
        foreach (var (rank, axis) in others.Index())
        {
            var points = grid.Points(axis, others.Count == 1 ? 6 : rank < 2 ? 3 : 1);
            if (grid.BestFit?[axis] is { } best)
            {
                var values = grid.Map.Axes[axis].Values;
                var nearest = points.Index().MinBy(point => Math.Abs(values[point.Item] - best)).Index;
                points[nearest] = grid.Nearest(axis, best);
            }

            holdings = [.. holdings.SelectMany(held =>
                points.Select(point => new Dictionary<int, int>(held) { [axis] = point }))];
        }

        return holdings;
    }
}
