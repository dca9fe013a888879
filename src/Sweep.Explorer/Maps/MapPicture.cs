using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Views;
using Sweep.Models.Outputs;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Maps;
using Sweep.Reporting.Text;
using Sweep.Studies.Contours;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Maps;

/// <summary>The values of a scene on one grid, row by row from the bottom, and the curves over them.</summary>
internal sealed class MapPicture
{
    /// <summary>On a map of noise a curve has a piece in every other cell, and says nothing.</summary>
    private const int MaxCurvePoints = 20_000;

    private const string CriticalCurve = "R0 = R0c";

    private readonly Scene scene;
    private readonly CellLayer? r0;

    public MapPicture(Scene scene, Grid grid, CellLayer shown, CellLayer? r0)
    {
        this.scene = scene;
        this.r0 = r0;
        Grid = grid;
        Layer = LayerOf(Gather(grid, shown.Values));
        Failures = Gather(grid, shown.Failures);
        R0 = r0 is null ? [] : Gather(grid, r0.Values);
        if (Layer.IsShare && !IsCurve)
        {
            AddCurve("5%", Theme.Dotted, grid, Layer.Values, 0.05);
            AddCurve("50%", null, grid, Layer.Values, 0.5);
            AddCurve("95%", Theme.Dashed, grid, Layer.Values, 0.95);
        }
        else if (r0 is not null)
        {
            AddCurve(HasDraws ? "P(R0 > 1) = 50%" : "R0 = 1", null, grid, R0, HasDraws ? 0.5 : 1);
        }
    }

    public Grid Grid { get; }

    public Layer Layer { get; }

    public Failure[] Failures { get; }

    /// <summary>R0 in each cell, or with draws the chance that it is above 1; empty if the model has none.</summary>
    public double[] R0 { get; }

    /// <summary>Over one input, each is an upright line from 0 to 1.</summary>
    public List<Curve> Curves { get; } = [];

    public bool HasCriticalCurve => Curves.Exists(curve => curve.Name == CriticalCurve);

    /// <summary>Whether it is over one input.</summary>
    public bool IsCurve => scene.Axes.Count == 1;

    public bool IsR0 => scene.Output.SoleMeasure?.Kind == MeasureKind.R0;

    /// <summary>The output's name with its formula.</summary>
    public string Title => scene.Workspace.Study.OutputTexts[scene.Output.Name] switch
    {
        var formula when formula.Trim() == scene.Output.Name => Layer.Name,
        var formula when HasDraws => $"{Layer.Name}, where {scene.Output.Name} is {formula}",
        var formula => $"{Layer.Name}{(scene.Output.IsCondition ? ":" : " =")} {formula}",
    };

    /// <summary>The cell with the least misfit, if the output is one.</summary>
    public Point? BestFit
    {
        get
        {
            if (IsCurve || HasDraws || !scene.Workspace.Study.Misfits.Contains(scene.Output)
                || Array.IndexOf(Layer.Values, NumberScale.Extent(Layer.Values).Min) is not (>= 0 and var cell))
            {
                return null;
            }

            var (row, column) = Math.DivRem(cell, Grid.Columns.Length);
            return new Point(scene.Axes[0][Grid.Columns[column]], scene.Axes[1][Grid.Rows[row]]);
        }
    }

    /// <summary>The axis of the values, in a picture over one input.</summary>
    public Scale ValueScale => Layer switch
    {
        { Categories.Count: > 0 } => new NameScale(Layer.Categories),
        { IsShare: true } => NumberScale.Shares,
        _ => NumberScale.Around(IsR0 ? Layer.Values.Append(1) : Layer.Values),
    };

    private bool HasDraws => scene.Drawn.Count > 0;

    /// <summary>One of the scene's axes as a side of the whole map.</summary>
    public ChartAxis Side(int side)
    {
        var axis = scene.Axes[side];
        return new ChartAxis(
            Captions.Input(scene.Model, axis.Name), new CellScale(ValuesOf(axis), axis.IsLog, axis.Range is not null));
    }

    public static double[] ValuesOf(Axis axis) => [.. Enumerable.Range(0, axis.Count).Select(point => axis[point])];

    /// <param name="grid">A grid on which R0 and R0c are both known.</param>
    /// <param name="critical">Gives R0c at a column and a row of the whole map.</param>
    public void AddCriticalCurve(Grid grid, Func<int, int, double> critical)
    {
        // Where R0c is 1 the curve would only repeat R0 = 1.
        var margins = grid.Rows.SelectMany(row => grid.Columns.Select(column => critical(column, row)))
            .Zip(Gather(grid, r0!.Values), (least, value) => least < 1 ? value - least : double.NaN);
        AddCurve(CriticalCurve, Theme.Dashed, grid, [.. margins], 0);
    }

    private T[] Gather<T>(Grid grid, T[] whole)
    {
        if (grid.Cells == whole.Length)
        {
            return whole;
        }

        var width = scene.Axes[0].Count;
        var cells = new T[grid.Cells];
        var cell = 0;
        foreach (var row in grid.Rows)
        {
            foreach (var column in grid.Columns)
            {
                cells[cell++] = whole[(row * width) + column];
            }
        }

        return cells;
    }

    private Layer LayerOf(double[] values) => (scene.Output, HasDraws) switch
    {
        ({ IsCondition: true } output, true) => new($"P({output.Name})", values) { IsShare = true },
        ({ IsCondition: true } output, false) => new(output.Name, values) { Categories = ["no", "yes"] },
        ({ Categories.Count: > 0 } output, true) => new($"likeliest {output.Name}", values)
        {
            Categories = output.Categories,
        },
        (var output, true) => new($"mean {output.Name}", values),
        (var output, false) => new(output.Name, values) { Categories = output.Categories },
    };

    private void AddCurve(string name, float[]? dashes, Grid grid, double[] values, double level)
    {
        AxisScale ScaleOf(Axis axis, int[] points) => new(point => axis[points[point]], axis.IsLog);
        var up = IsCurve ? new AxisScale(point => point, false) : ScaleOf(scene.Axes[1], grid.Rows);
        var plane = new ContourPlane(up, ScaleOf(scene.Axes[0], grid.Columns), grid.Columns.Length);
        double[] cells = IsCurve ? [.. values, .. values] : values;
        if (MarchingSquares.Trace(cells, 0, plane.Width, level) is { Count: > 0 and <= MaxCurvePoints } steps)
        {
            var segments = plane.Join(steps).Select(line => line.Y.Zip(line.X, (x, y) => new Point(x, y)).ToList());
            Curves.Add(new Curve(name, dashes, [.. segments]));
        }
    }
}
