using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Views;

namespace Sweep.Explorer.Maps;

/// <summary>Turns cells into scenarios and their results back into cells. For one thread.</summary>
internal sealed class CellBatch
{
    /// <summary>A block of this many scenarios stays within the processor's cache.</summary>
    private const int Scenarios = 512;

    private readonly Scene scene;
    private readonly IReadOnlyList<CellLayer> layers;
    private readonly OpenProgram program;
    private readonly ScenarioBlock block;
    private readonly double[] values;
    private readonly int[] points;
    private readonly int[] axisColumns;
    private readonly int[] drawnColumns;

    public CellBatch(Scene scene, NestedGrids grids, IReadOnlyList<CellLayer> layers)
    {
        this.scene = scene;
        this.layers = layers;
        program = scene.Workspace.Programs.For([.. layers.Select(layer => layer.Output)], scene.Given);
        MaxCells = Math.Max(1, Scenarios / scene.Draws);
        block = program.Program.CreateBlock(MaxCells * scene.Draws);
        values = program.ValuesAt(scene.Values);
        points = [grids.Columns, grids.Rows];
        axisColumns = [.. scene.Axes.Select(axis => program.ColumnOf(axis.Name))];
        drawnColumns = [.. scene.Drawn.Select(input => program.ColumnOf(input.Name))];
    }

    public int MaxCells { get; }

    public void Compute(ReadOnlySpan<int> cells, CancellationToken cancellation)
    {
        var draws = scene.Draws;
        OpenProgram.Fill(block, cells.Length * draws, values);
        var stride = 1;
        for (var side = 0; side < axisColumns.Length; side++)
        {
            var axis = scene.Axes[side];
            var column = block.Input(axisColumns[side]);
            for (var i = 0; i < cells.Length; i++)
            {
                // A grid with one point on a side stands in the middle of that axis.
                var point = points[side] == 1 ? axis.Count / 2 : cells[i] / stride % points[side];
                column.Slice(i * draws, draws).Fill(axis[point]);
            }

            stride *= points[side];
        }

        for (var input = 0; input < drawnColumns.Length; input++)
        {
            for (var i = 0; i < cells.Length; i++)
            {
                scene.DrawnValues[input].CopyTo(block.Input(drawnColumns[input])[(i * draws)..]);
            }
        }

        program.Evaluate(block, cancellation);
        for (var layer = 0; layer < layers.Count; layer++)
        {
            layers[layer].Store(cells, block.Result(layer), block.Failures(layer));
        }
    }
}
