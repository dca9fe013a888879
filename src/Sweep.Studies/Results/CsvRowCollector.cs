using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Results;

/// <summary>Appends each chunk's lines to results.csv, whose length is all of its state.</summary>
internal sealed class CsvRowCollector(Study study, WorkFolder folder) : ISectionCollector
{
    private readonly GrowingFile file = folder.Open(ResultFiles.CsvRows, Csv.Header(CsvRowEncoder.Columns(study)));

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload) => file.Append(payload.ReadAll<byte>());

    public void Save(ByteWriter checkpoint)
    {
    }

    public void Restore(ref ByteReader checkpoint)
    {
    }

    public RunResults Finish(RunResults results) => results;
}
