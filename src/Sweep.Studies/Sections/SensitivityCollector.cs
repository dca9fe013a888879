using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Gathers what a <see cref="SensitivityEncoder"/> wrote, and writes sensitivity.csv.</summary>
internal sealed class SensitivityCollector : ISectionCollector
{
    private readonly WorkFolder folder;
    private readonly SensitivityAnalysis analysis;
    private readonly GrowingFile records;
    private readonly bool hasIndices;

    /// <summary>By input, then by numeric output; empty without indices.</summary>
    private readonly (SobolSums Sums, long Failed)[] indices;

    /// <summary>For each numeric output, how many of the extra evaluations failed.</summary>
    private readonly long[] extraFailures;
    private long extraEvaluations;

    public SensitivityCollector(Study study, WorkFolder folder)
    {
        this.folder = folder;
        analysis = new SensitivityAnalysis(study);
        records = folder.Open("draws.part");
        hasIndices = study.Sampling!.Indices;
        var count = hasIndices ? study.Uncertain.Count * analysis.Columns.Length : 0;
        indices = [.. Enumerable.Range(0, count).Select(_ => (new SobolSums(), 0L))];
        extraFailures = new long[analysis.Columns.Length];
    }

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        records.Append(payload.ReadAll<byte>());
        foreach (ref var index in indices.AsSpan())
        {
            index.Sums.Add(SobolSums.Read(ref payload));
            index.Failed += payload.Read<long>();
        }

        if (hasIndices)
        {
            AddExtraEvaluations(ref payload);
        }
    }

    public void Save(ByteWriter checkpoint)
    {
        foreach (var (sums, failed) in indices)
        {
            sums.Write(checkpoint);
            checkpoint.Write(failed);
        }

        checkpoint.Write(extraEvaluations);
        checkpoint.WriteAll<long>(extraFailures);
    }

    public void Restore(ref ByteReader checkpoint, int layout)
    {
        foreach (ref var index in indices.AsSpan())
        {
            index = (SobolSums.Read(ref checkpoint), checkpoint.Read<long>());
        }

        // The first layout did not count them. The share that fails is then that of the evaluations which are known.
        if (layout > 1)
        {
            AddExtraEvaluations(ref checkpoint);
        }
    }

    public RunResults Finish(RunResults results)
    {
        var outputs = analysis.Columns.Length;
        var sample = records.ReadColumns(2 * outputs);
        var found = analysis.AddTo(results, Enumerable.Range(0, outputs).Select(output => new SensitivityData(
            sample[2 * output],
            (long)sample[(2 * output) + 1].Sum(),
            [.. indices.Where((_, index) => index % outputs == output)])
        {
            Extra = (extraEvaluations, extraFailures[output]),
        }));
        folder.WriteWhole(ResultFiles.Sensitivity, ResultTables.Sensitivities(found.Sensitivities, hasIndices));
        return found;
    }

    private void AddExtraEvaluations(ref ByteReader reader)
    {
        extraEvaluations += reader.Read<long>();
        var failures = reader.ReadAll<long>();
        for (var output = 0; output < failures.Length; output++)
        {
            extraFailures[output] += failures[output];
        }
    }
}
