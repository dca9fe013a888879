using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Views;

namespace Sweep.Explorer.Maps;

/// <summary>Turns cells into scenarios and their results back into cells. For one thread.</summary>
internal sealed class CellBatch
{
    /// <summary>A block of this many scenarios stays within the processor's cache.</summary>
    private const int Scenarios = 512;

    private readonly Scene scene;
    private readonly OpenProgram program;
    private readonly ScenarioBlock block;
    private readonly double[] values;
    private readonly int[] axisColumns;
    private readonly int[] drawnColumns;

    public CellBatch(Scene scene, OpenProgram program)
    {
        this.scene = scene;
        this.program = program;
        MaxCells = Math.Max(1, Scenarios / scene.Draws);
        block = program.Program.CreateBlock(MaxCells * scene.Draws);
        values = program.ValuesAt(scene.Values);
        axisColumns = [.. scene.Axes.Select(axis => program.ColumnOf(axis.Name))];
        drawnColumns = [.. scene.Drawn.Select(input => program.ColumnOf(input.Name))];
    }

    public int MaxCells { get; }

    public void Compute(ReadOnlySpan<int> cells, IReadOnlyList<CellLayer> layers, CancellationToken cancellation)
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
                column.Slice(i * draws, draws).Fill(axis[cells[i] / stride % axis.Count]);
            }

            stride *= axis.Count;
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
