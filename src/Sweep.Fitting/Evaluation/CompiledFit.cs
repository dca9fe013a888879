using System.Collections.Concurrent;
using Sweep.Analysis.Outputs;
using Sweep.Fitting.Definition;
using Sweep.Models.Outputs;
using Sweep.Numerics.Sampling;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>A fit's programs, each compiled when it is first needed. Threads share it.</summary>
internal sealed class CompiledFit(FitDefinition fit, int lanes)
{
    private readonly Lazy<LikelihoodProgram> likelihood = new(() => new LikelihoodProgram(fit, lanes));
    private readonly ConcurrentDictionary<(string Name, Expr Formula), Lazy<OutputProgram>> outputs = [];
    private SeriesProgram? lastSeries;

    public FitDefinition Fit => fit;

    public LikelihoodProgram Likelihood => likelihood.Value;

    /// <summary>The quantile function of each free input's prior. It learns as it is used, so all share it.</summary>
    public QuantileFunction[] PriorQuantiles { get; } =
        [.. fit.Free.Select(input => new QuantileFunction(input.Prior))];

    /// <summary>Each comparison's mean and noise at some times.</summary>
    public SeriesProgram MeansAndNoises(double[] times)
    {
        // Another thread may replace the last program at any moment.
        var series = lastSeries;
        if (series is null || !series.Times.SequenceEqual(times))
        {
            series = new SeriesProgram(fit, fit.Comparisons.SelectMany(column => column.Formulas), times, lanes);
            lastSeries = series;
        }

        return series;
    }

    /// <summary>Each output has a program of its own, so that the profile of one does not pay for the others.</summary>
    public OutputProgram ProgramOf(Output output)
    {
        var plan = fit.Until is { } until ? SeriesProgram.PlanOf(fit, until) : null;
        OutputProgram Compile() => new(fit.Family, [output], plan, lanes);
        return outputs.GetOrAdd((output.Name, output.Formula), _ => new(Compile)).Value;
    }
}
