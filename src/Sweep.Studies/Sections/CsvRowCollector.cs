using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Appends each chunk's lines to results.csv, whose length is all of its state.</summary>
internal sealed class CsvRowCollector(Study study, WorkFolder folder) : ISectionCollector
{
    private readonly GrowingFile file = folder.Open(ResultFiles.CsvRows, Csv.Header(ResultTables.RowColumns(study)));

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload) =>
        file.Append(payload.ReadAll<byte>());
}
