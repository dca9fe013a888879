using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>The aggregates of consecutive scenarios: a chunk, a cell's draws or a whole run.</summary>
internal sealed class ScenarioTotals(StudyOutputs outputs)
{
    private readonly Dictionary<Failure, long> failures = [];

    public long Scenarios { get; private set; }

    public long Failed { get; private set; }

    public ThresholdCounts Threshold { get; private set; }

    /// <summary>One for each of <see cref="StudyOutputs.All"/>.</summary>
    public IReadOnlyList<ColumnSummary> Columns { get; } =
        [.. outputs.All.Select(output => new ColumnSummary(output.Categories.Count))];

    /// <summary>The commonest first.</summary>
    public IEnumerable<KeyValuePair<Failure, long>> Failures =>
        failures.OrderByDescending(pair => pair.Value).ThenBy(pair => pair.Key);

    /// <summary>Starts over with some of a chunk's scenarios.</summary>
    public void Compute(EvaluatedChunk chunk, Range scenarios, ColumnSummarizer summarizer)
    {
        var statuses = chunk.Status[scenarios];
        Scenarios = statuses.Length;
        Failed = 0;
        failures.Clear();
        foreach (var status in EvaluatedChunk.CountFailed(statuses) > 0 ? statuses : [])
        {
            CountFailures(status, 1);
        }

        for (var column = 0; column < Columns.Count; column++)
        {
            var withQuantiles = !outputs.All[column].IsAuxiliary && Columns[column].Categories.Length == 0;
            summarizer.Summarize(chunk, column, scenarios, Columns[column], withQuantiles);
        }

        ReadOnlySpan<double> Values(int? column) => column is null ? [] : chunk.Block.Result(column.Value)[scenarios];
        Threshold = CountThreshold(Values(outputs.R0), Values(outputs.CriticalR0));
    }

    /// <summary>Takes in scenarios that come after its own.</summary>
    public void Add(ScenarioTotals later)
    {
        Scenarios += later.Scenarios;
        Threshold = Threshold.Plus(later.Threshold);
        foreach (var (failure, count) in later.failures)
        {
            CountFailures(failure, count);
        }

        for (var column = 0; column < Columns.Count; column++)
        {
            Columns[column].Add(later.Columns[column]);
        }
    }

    public void Write(ByteWriter writer)
    {
        writer.Write(Scenarios);
        writer.Write(Threshold);
        writer.Write(failures.Count);
        foreach (var (failure, count) in failures)
        {
            writer.Write(failure);
            writer.Write(count);
        }

        foreach (var column in Columns)
        {
            column.Write(writer);
        }
    }

    public void Read(ref ByteReader reader)
    {
        Scenarios = reader.Read<long>();
        Threshold = reader.Read<ThresholdCounts>();
        Failed = 0;
        failures.Clear();
        for (var reasons = reader.Read<int>(); reasons > 0; reasons--)
        {
            CountFailures(reader.Read<Failure>(), reader.Read<long>());
        }

        foreach (var column in Columns)
        {
            column.Read(ref reader);
        }
    }

    private static ThresholdCounts CountThreshold(ReadOnlySpan<double> r0, ReadOnlySpan<double> critical)
    {
        var (below, at, above) = Spans.Compare(r0, 1);
        var classified = 0;
        var backward = 0;
        for (var i = 0; i < critical.Length; i++)
        {
            classified += double.IsNaN(r0[i] + critical[i]) ? 0 : 1;
            backward += critical[i] <= r0[i] && r0[i] < 1 ? 1 : 0;
        }

        return new ThresholdCounts(below + at + above, below, above, classified, backward);
    }

    private void CountFailures(Failure failure, long count)
    {
        if (failure != Failure.None)
        {
            failures[failure] = failures.GetValueOrDefault(failure) + count;
            Failed += count;
        }
    }
}
