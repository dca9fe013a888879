using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Chunks;

/// <summary>The varied inputs of any scenario, from its index alone. Threads share it.</summary>
internal sealed class ScenarioInputs
{
    private readonly long draws;
    private readonly List<AxisColumn> axisColumns = [];
    private readonly DrawnColumn[] drawnColumns;

    public ScenarioInputs(Study study)
    {
        draws = study.Sampling?.Draws ?? 1;
        var stride = study.Cells * draws;
        foreach (var axis in study.Axes)
        {
            stride /= axis.Count;
            axisColumns.AddRange(axis.Inputs.Select((_, input) => new AxisColumn(axis, input, stride)));
        }

        var count = study.Uncertain.Count;
        drawnColumns =
            [.. study.Uncertain.Select((input, index) => new DrawnColumn(input, study.Sampling!, index, count))];
    }

    public int Count => axisColumns.Count + drawnColumns.Length;

    public void Fill(ScenarioBlock block, ScenarioRange range)
    {
        block.Reset(range.Count);
        for (var input = 0; input < Count; input++)
        {
            Fill(input, range.First, block.Input(input));
        }
    }

    /// <summary>
    /// One input, in the order of <see cref="Study.Varied"/>, for the scenarios from <paramref name="first"/> on.
    /// </summary>
    public void Fill(int input, long first, Span<double> values)
    {
        // Every column repeats, so only its first period is computed.
        var period = input < axisColumns.Count ? axisColumns[input].Period : draws;
        var known = (int)Math.Min(period, values.Length);
        if (input < axisColumns.Count)
        {
            axisColumns[input].Fill(first, values[..known]);
        }
        else
        {
            var column = drawnColumns[input - axisColumns.Count];
            var draw = first % draws;
            var untilNextCell = (int)Math.Min(known, draws - draw);
            column.Fill(draw, values[..untilNextCell]);
            column.Fill(0, values[untilNextCell..known]);
        }

        for (; known < values.Length; known *= 2)
        {
            values[..Math.Min(known, values.Length - known)].CopyTo(values[known..]);
        }
    }

    /// <summary>Each input in the first so many scenarios.</summary>
    public double[][] First(int scenarios)
    {
        var columns = new double[Count][];
        for (var input = 0; input < Count; input++)
        {
            columns[input] = new double[scenarios];
            Fill(input, 0, columns[input]);
        }

        return columns;
    }

    /// <summary>An uncertain input in the second, independent sample that Sobol indices need.</summary>
    public void FillSecondSample(int uncertain, long firstDraw, Span<double> values) =>
        drawnColumns[uncertain].FillSecondSample(firstDraw, values);

    public double Value(int input, long scenario)
    {
        Span<double> value = stackalloc double[1];
        Fill(input, scenario, value);
        return value[0];
    }

    /// <summary><paramref name="Stride"/> scenarios in a row share each point of the axis.</summary>
    private sealed record AxisColumn(Axis Axis, int Input, long Stride)
    {
        public long Period => Stride * Axis.Count;

        public void Fill(long first, Span<double> values)
        {
            var point = (int)(first / Stride % Axis.Count);
            for (var run = Stride - (first % Stride); !values.IsEmpty; run = Stride)
            {
                var length = (int)Math.Min(run, values.Length);
                values[0] = Axis.Value(point, Input);
                if (length > 1)
                {
                    values[..length].Fill(values[0]);
                }

                values = values[length..];
                point = point + 1 == Axis.Count ? 0 : point + 1;
            }
        }
    }

    private sealed class DrawnColumn(UncertainInput input, SamplingPlan sampling, int index, int inputs)
    {
        private readonly QuantileFunction? quantiles = input.Distribution is null ? null : new(input.Distribution);

        private UnitSequence FirstSample => field ??= Sequence(input.Name, index);

        private UnitSequence SecondSample => field ??= Sequence("#" + input.Name, inputs + index);

        public void Fill(long first, Span<double> values)
        {
            if (quantiles is not null)
            {
                FirstSample.Fill(first, values);
                quantiles.Apply(values);
                return;
            }

            // Fewer draws than rows are spread evenly over the table, whose order may follow chains or modes.
            var rows = input.Rows.Length;
            for (var i = 0; i < values.Length; i++)
            {
                var draw = first + i;
                values[i] = input.Rows[sampling.Draws < rows ? draw * rows / sampling.Draws : draw % rows];
            }
        }

        public void FillSecondSample(long first, Span<double> values)
        {
            SecondSample.Fill(first, values);
            quantiles!.Apply(values);
        }

        private UnitSequence Sequence(string name, int dimension) =>
            UnitSequence.Create(sampling.Method, Hashing.Key(sampling.Seed, name), dimension, sampling.Draws);
    }
}
