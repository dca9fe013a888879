using System.Runtime.InteropServices;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>
/// Gathers chunks into row groups of results.parquet. A checkpoint holds the rows that do not yet fill one.
/// </summary>
internal sealed class ParquetRowCollector(Study study, WorkFolder folder) : ISectionCollector
{
    /// <summary>A group holds about this many values, which bounds the memory and the size of a checkpoint.</summary>
    private const int GroupValues = 1_000_000;

    private readonly ParquetFile file = new(folder, new ParquetColumns(study).All, new MemoryStream());
    private readonly int groupRows =
        Math.Clamp(GroupValues / (study.Varied.Count + study.Outputs.Count + 1), 1000, 65_536);
    private readonly List<Failure> statuses = [];
    private readonly List<double>[] outputs = [.. study.Outputs.Select(_ => new List<double>())];
    private long rowsWritten;
    private long groupsWritten;

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        ReadRows(ref payload);
        if (statuses.Count >= groupRows)
        {
            WriteGroup();
        }
    }

    public void Save(ByteWriter checkpoint)
    {
        checkpoint.Write(rowsWritten);
        checkpoint.Write(groupsWritten);
        checkpoint.WriteAll<Failure>(CollectionsMarshal.AsSpan(statuses));
        foreach (var output in outputs)
        {
            checkpoint.WriteAll<double>(CollectionsMarshal.AsSpan(output));
        }
    }

    public void Restore(ref ByteReader checkpoint, int layout)
    {
        rowsWritten = checkpoint.Read<long>();
        groupsWritten = checkpoint.Read<long>();
        ReadRows(ref checkpoint);
    }

    public RunResults Finish(RunResults results)
    {
        if (statuses.Count > 0)
        {
            WriteGroup();
        }

        file.WriteFooter(rowsWritten, groupsWritten);
        return results;
    }

    private void ReadRows(ref ByteReader reader)
    {
        statuses.AddRange(reader.ReadAll<Failure>());
        foreach (var output in outputs)
        {
            output.AddRange(reader.ReadAll<double>());
        }
    }

    private void WriteGroup()
    {
        file.Write(new Rows(rowsWritten, statuses, outputs));
        rowsWritten += statuses.Count;
        groupsWritten++;
        statuses.Clear();
        Array.ForEach(outputs, output => output.Clear());
    }
}
