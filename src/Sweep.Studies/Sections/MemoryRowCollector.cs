using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Keeps every row in memory, as columns.</summary>
internal sealed class MemoryRowCollector(ChunkPlan plan) : ISectionCollector
{
    private readonly Failure[] statuses = new Failure[plan.Scenarios];
    private readonly double[][] outputs = [.. plan.Study.Outputs.Select(_ => new double[plan.Scenarios])];

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        payload.ReadAll<Failure>().CopyTo(statuses.AsSpan((int)range.First));
        foreach (var output in outputs)
        {
            payload.ReadAll<double>().CopyTo(output.AsSpan((int)range.First));
        }
    }

    public RunResults Finish(RunResults results) => results with
    {
        Rows = new ResultRows(new ScenarioInputs(plan.Study).First(statuses.Length), outputs, statuses),
    };
}
