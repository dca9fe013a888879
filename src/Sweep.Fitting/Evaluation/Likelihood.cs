using Sweep.Analysis.Scenarios;
using Sweep.Fitting.Definition;
using Sweep.Kernels;
using Sweep.Numerics.Optimization;

namespace Sweep.Fitting.Evaluation;

/// <summary>One thread's means of computing minus the log-likelihood, which is the cost that a fit lowers.</summary>
internal sealed class Likelihood(
    FitDefinition fit, LikelihoodProgram program, CancellationToken cancellation) : ISumOfSquares
{
    private readonly BlockEvaluator series = program.Series.CreateEvaluator(cancellation);
    private readonly Frame frame = program.Program.CreateFrame();
    private double[] values = [];
    private double[] costs = [];

    public int Dimension { get; } = fit.Free.Count;

    public int Residuals => program.Observations.Length;

    public int Offsets => program.Observations.Length;

    /// <summary>The cost at points given by the inputs' own values. It is infinite at a bad point.</summary>
    public void Costs(ReadOnlySpan<double> points, Span<double> results) => Compute(points, results, []);

    /// <inheritdoc/>
    public void Evaluate(ReadOnlySpan<double> points, Span<double> terms)
    {
        if (values.Length < points.Length)
        {
            values = new double[points.Length];
            costs = new double[points.Length / Dimension];
        }

        for (var i = 0; i < points.Length; i++)
        {
            values[i] = fit.Free[i % Dimension].ValueAt(points[i]);
        }

        Compute(values.AsSpan(0, points.Length), costs.AsSpan(0, points.Length / Dimension), terms);
    }

    private void Compute(ReadOnlySpan<double> points, Span<double> results, Span<double> terms)
    {
        var stride = terms.IsEmpty ? 0 : Residuals + Offsets;
        for (var first = 0; first < results.Length; first += series.Block.Count)
        {
            var block = series.Evaluate(points, first);
            for (var start = 0; start < block.Count; start += frame.Lanes)
            {
                var count = Math.Min(frame.Lanes, block.Count - start);
                Sum(block, start, count, terms.Slice((first + start) * stride, count * stride));
                for (var lane = 0; lane < count; lane++)
                {
                    var cost = frame[program.Cost, lane] + program.Constant;
                    results[first + start + lane] = double.IsFinite(cost) ? cost : double.PositiveInfinity;
                }
            }
        }
    }

    /// <summary>Goes through the observations for some scenarios of the block, each in a lane.</summary>
    private void Sum(ScenarioBlock block, int start, int count, Span<double> terms)
    {
        for (var input = 0; input < Dimension; input++)
        {
            block.Input(input).Slice(start, count).CopyTo(frame[program.Inputs[input]]);
        }

        program.Program.Prepare(frame);
        frame[program.Cost.Slot].Clear();
        var data = frame[program.Datum.Slot];
        var means = frame[program.Mean.Slot];
        var noises = frame[program.Noise.Slot];
        var residuals = frame[program.Terms[0]];
        var offsets = frame[program.Terms[1]];
        var observations = program.Observations;
        for (var i = 0; i < observations.Length; i++)
        {
            ref readonly var observation = ref observations[i];
            data.Fill(observation.Datum);
            block.Result(observation.MeanColumn).Slice(start, count).CopyTo(means);
            if (observation.NoiseColumn is { } column)
            {
                block.Result(column).Slice(start, count).CopyTo(noises);
            }

            observation.Kernel.Run(frame);
            for (int lane = 0, at = i; at < terms.Length; lane++, at += 2 * observations.Length)
            {
                terms[at] = residuals[lane];
                terms[at + observations.Length] = offsets[lane] + observation.Constant;
            }
        }
    }
}
