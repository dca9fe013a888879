using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>
/// Writes one section of each chunk's payload, on a worker. An <see cref="ISectionCollector"/> reads it.
/// </summary>
internal interface ISectionEncoder
{
    void Encode(EvaluatedChunk chunk, ByteWriter payload);
}

/// <summary>Takes one section of each payload, in the order of the chunks.</summary>
internal interface ISectionCollector
{
    /// <summary>State that is too large to copy. In a checkpoint it follows what <see cref="Save"/> writes.</summary>
    IReadOnlyList<ReadOnlyMemory<byte>> SavedBytes => [];

    /// <summary>
    /// <paramref name="totals"/> open every payload, and <paramref name="payload"/> stands at this collector's section.
    /// </summary>
    void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload);

    /// <summary>Writes the state that is not in the work folder's files.</summary>
    void Save(ByteWriter checkpoint)
    {
    }

    /// <summary>Reads what <see cref="Save"/> wrote in a checkpoint of this <paramref name="layout"/>.</summary>
    void Restore(ref ByteReader checkpoint, int layout)
    {
    }

    /// <summary>Completes its files, and adds what it found to the results.</summary>
    RunResults Finish(RunResults results) => results;
}

/// <summary>The two ends of a section of the payloads. Workers and the submitter each make only their own.</summary>
internal sealed record Section(
    Func<CompiledStudy, ISectionEncoder> CreateEncoder, Func<WorkFolder, ISectionCollector> CreateCollector)
{
    /// <summary>The sections that follow the totals in each of a run's payloads, in order.</summary>
    public static IEnumerable<Section> Of(ChunkPlan plan, RowFormat format)
    {
        var study = plan.Study;
        if (format == RowFormat.Csv)
        {
            yield return new(_ => new CsvRowEncoder(study), folder => new CsvRowCollector(study, folder));
        }

        if (format == RowFormat.Parquet)
        {
            yield return new(_ => new ColumnEncoder(study), folder => new ParquetRowCollector(study, folder));
        }

        if (study.Axes.Count > 0)
        {
            yield return new(_ => new CellEncoder(plan), folder => new CellCollector(plan, folder));
        }
        else if (study.Sampling is not null)
        {
            yield return new(
                compiled => new SensitivityEncoder(compiled), folder => new SensitivityCollector(study, folder));
        }

        if (study.Bands is { } bands)
        {
            yield return new(
                compiled => new BandEncoder(compiled), folder => new BandCollector(bands, plan.Draws, folder));
        }
    }
}
