using System.Collections.Concurrent;
using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;

namespace Sweep.Explorer.Views;

/// <summary>Compiled outputs whose inputs are all read from the block. Threads share it.</summary>
/// <param name="program">The code.</param>
/// <param name="inputs">The names of a block's input columns.</param>
/// <param name="declared">The model's values of those that need not be given.</param>
internal sealed class OpenProgram(
    OutputProgram program, List<string> inputs, IReadOnlyDictionary<string, double> declared)
{
    private readonly ConcurrentBag<OutputEvaluator> idle = [];

    public OutputProgram Program => program;

    public int ColumnOf(string input) => inputs.IndexOf(input);

    /// <summary>A value for each input column. It is NaN for one that has none, which the caller must fill.</summary>
    public double[] ValuesAt(IReadOnlyDictionary<string, double> set) =>
        [.. inputs.Select(name => set.GetValueOrDefault(name, declared.GetValueOrDefault(name, double.NaN)))];

    /// <summary>Starts a block over with so many scenarios, all at the same values.</summary>
    public static void Fill(ScenarioBlock block, int count, double[] values)
    {
        block.Reset(count);
        for (var input = 0; input < values.Length; input++)
        {
            block.Input(input).Fill(values[input]);
        }
    }

    public void Evaluate(ScenarioBlock block, CancellationToken cancellation)
    {
        if (!idle.TryTake(out var evaluator))
        {
            evaluator = program.CreateEvaluator();
        }

        // An evaluator that is stopped halfway is not used again.
        evaluator.Evaluate(block, cancellation);
        idle.Add(evaluator);
    }

    public ScenarioBlock EvaluateOne(IReadOnlyDictionary<string, double> set, CancellationToken cancellation)
    {
        var block = program.CreateBlock(1);
        Fill(block, 1, ValuesAt(set));
        Evaluate(block, cancellation);
        return block;
    }
}
