using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;

namespace Sweep.Fitting.Evaluation;

/// <summary>
/// One thread's means of running a program on points, which give the free inputs one point after another.
/// </summary>
internal sealed class BlockEvaluator(OutputProgram program, int size, int columns, CancellationToken cancellation)
{
    /// <summary>A block holds the chains of a population at once, unless long series would make it too large.</summary>
    /// <remarks>Columns that were a power of two apart would all compete for the same few lines of the cache.</remarks>
    private const int MaxCapacity = 72, MinCapacity = 8, MaxCells = 1 << 21;

    private readonly OutputEvaluator evaluator = program.CreateEvaluator();

    public ScenarioBlock Block { get; } =
        program.CreateBlock(Math.Clamp(MaxCells / Math.Max(1, columns), MinCapacity, MaxCapacity));

    /// <summary>Evaluates as many points as the block holds, from the point <paramref name="first"/> on.</summary>
    public ScenarioBlock Evaluate(ReadOnlySpan<double> points, int first)
    {
        cancellation.ThrowIfCancellationRequested();
        Block.Reset(Math.Min(Block.Capacity, (points.Length / size) - first));
        for (var input = 0; input < size; input++)
        {
            var column = Block.Input(input);
            for (var i = 0; i < column.Length; i++)
            {
                column[i] = points[((first + i) * size) + input];
            }
        }

        evaluator.Evaluate(Block, cancellation);
        return Block;
    }

    /// <summary>The first result columns at each point. A result is NaN where it is missing or has failed.</summary>
    public double[][] Results(ReadOnlySpan<double> points, int columnCount)
    {
        var count = points.Length / size;
        double[][] results = [.. Enumerable.Range(0, columnCount).Select(_ => new double[count])];
        for (var first = 0; first < count; first += Block.Count)
        {
            Evaluate(points, first);
            for (var column = 0; column < columnCount; column++)
            {
                Block.Result(column).CopyTo(results[column].AsSpan(first));
            }
        }

        return results;
    }
}
