using Sweep.Fitting.Definition;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>
/// A point of the unit cube, with its cost and with the values of the free inputs and then of the outputs.
/// </summary>
internal sealed record FitPoint(double Cost, double[] Unit, double[] Values)
{
    public static int Length(FitDefinition fit) => 1 + fit.Free.Count + fit.Names.Count;

    public static FitPoint Read(ReadOnlySpan<double> numbers, FitDefinition fit) =>
        new(numbers[0], [.. numbers.Slice(1, fit.Free.Count)], [.. numbers.Slice(1 + fit.Free.Count, fit.Names.Count)]);

    public double[] ToNumbers() => [Cost, .. Unit, .. Values];
}

/// <summary>One thread's means of running a <see cref="CompiledFit"/>.</summary>
internal sealed class FitEvaluator(CompiledFit compiled, CancellationToken cancellation)
{
    private readonly Dictionary<(string Name, Expr Formula), BlockEvaluator> outputs = [];

    public CompiledFit Compiled => compiled;

    public FitDefinition Fit => compiled.Fit;

    public Likelihood Likelihood => field ??= new Likelihood(Fit, compiled.Likelihood, cancellation);

    /// <summary>The inputs' own values at points of the unit cube.</summary>
    public double[] ValuesAt(ReadOnlySpan<double> units)
    {
        var values = new double[units.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Fit.Free[i % Fit.Free.Count].ValueAt(units[i]);
        }

        return values;
    }

    /// <summary>An output at points given by the inputs' own values; NaN where it is missing or has failed.</summary>
    public double[] Evaluate(Output output, ReadOnlySpan<double> points) => EvaluatorOf(output).Results(points, 1)[0];

    public BlockEvaluator EvaluatorOf(Output output)
    {
        if (!outputs.TryGetValue((output.Name, output.Formula), out var evaluator))
        {
            evaluator =
                new BlockEvaluator(compiled.ProgramOf(output), Fit.Free.Count, output.Measures.Count, cancellation);
            outputs[(output.Name, output.Formula)] = evaluator;
        }

        return evaluator;
    }

    public double[] CostsAt(ReadOnlySpan<double> units)
    {
        var costs = new double[units.Length / Fit.Free.Count];
        Likelihood.Costs(ValuesAt(units), costs);
        return costs;
    }

    public FitPoint PointAt(double[] unit, double cost)
    {
        var values = ValuesAt(unit);
        return new FitPoint(cost, unit, [.. values, .. Fit.Outputs.Select(output => Evaluate(output, values)[0])]);
    }
}
