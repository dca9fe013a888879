using Sweep.Models.Syntax;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Results;

/// <summary>
/// Builds a run's result files in a work folder from the chunks' payloads, in order and on one thread. It compiles
/// nothing. After an <see cref="IOException"/>, dispose of it and open another from the last checkpoint.
/// </summary>
internal sealed class ResultAssembler : IDisposable
{
    /// <summary>The layout of a checkpoint and of the work folder's files. A later one must still read this one.</summary>
    private const int CheckpointFormat = 2;

    private readonly Study study;
    private readonly RowFormat format;
    private readonly ChunkPlan plan;
    private readonly WorkFolder folder;
    private readonly ScenarioTotals run;
    private readonly ScenarioTotals chunk;
    private readonly ISectionCollector[] sections;

    /// <summary>Used again for each checkpoint, since one with bands takes tens of megabytes.</summary>
    private readonly ByteWriter checkpoint = new();

    private ResultAssembler(Study study, RowFormat format, ChunkPlan plan, WorkFolder folder)
    {
        (this.study, this.format, this.plan, this.folder) = (study, format, plan, folder);
        var outputs = plan.Outputs;
        (run, chunk) = (new ScenarioTotals(outputs), new ScenarioTotals(outputs));
        sections = [.. Section.Of(plan, format).Select(section => section.CreateCollector(folder))];
    }

    /// <summary>The chunk whose payload is due, which is also how many have been added.</summary>
    public long NextChunk { get; private set; }

    /// <summary>The scenarios that have failed so far.</summary>
    public long Failed => run.Failed;

    public ChunkPlan Plan => plan;

    public static ResultAssembler Start(ChunkPlan plan, RowFormat format, string workFolder)
    {
        Directory.CreateDirectory(workFolder);
        return new ResultAssembler(plan.Study, format, plan, new WorkFolder(workFolder));
    }

    /// <summary>Starts afresh, or from a checkpoint, undoing whatever was written after it.</summary>
    /// <exception cref="InvalidDataException">The checkpoint does not fit the study or the folder's files.</exception>
    public static ResultAssembler Open(Study study, RowFormat format, string workFolder, ReadOnlySpan<byte> checkpoint = default)
    {
        if (checkpoint.IsEmpty)
        {
            return Start(new ChunkPlan(study), format, workFolder);
        }

        var saved = new ByteReader(checkpoint);
        var plan = ReadPlan(study, format, ref saved);
        Directory.CreateDirectory(workFolder);
        var folder = new WorkFolder(workFolder);
        try
        {
            var state = new ByteReader(saved.ReadAll<byte>());
            folder.Restore(ref saved);
            var assembler = new ResultAssembler(study, format, plan, folder);
            assembler.Restore(ref state);
            return assembler;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <exception cref="InvalidDataException">The payload is not that of <see cref="NextChunk"/>.</exception>
    public void Add(ReadOnlySpan<byte> payload)
    {
        var reader = new ByteReader(payload);
        if (reader.Read<long>() != NextChunk)
        {
            throw new InvalidDataException($"The payload is not that of chunk {NextChunk}.");
        }

        var range = plan.Range(NextChunk);
        chunk.Read(ref reader);
        foreach (var section in sections)
        {
            section.Add(range, chunk, ref reader);
        }

        run.Add(chunk);
        NextChunk++;
    }

    /// <summary>Puts the files on the disk, and returns the rest of the state, which is good until the next call.</summary>
    public ReadOnlyMemory<byte> Checkpoint()
    {
        checkpoint.Clear();
        checkpoint.Write(CheckpointFormat);
        checkpoint.Write(format);
        checkpoint.Write(plan.Scenarios);
        checkpoint.Write(plan.Size);
        checkpoint.Write(plan.HasR0);
        var state = checkpoint.BeginSection();
        checkpoint.Write(NextChunk);
        run.Write(checkpoint);
        Array.ForEach(sections, section => section.Save(checkpoint));
        checkpoint.EndSection(state);
        folder.Save(checkpoint);
        return checkpoint.Memory;
    }

    /// <summary>Completes the files under their final names and puts them on the disk. Earlier checkpoints stay good.</summary>
    public RunResults Finish(params IEnumerable<string> notes)
    {
        if (NextChunk != plan.ChunkCount)
        {
            throw new InvalidOperationException($"Only {NextChunk} of {plan.ChunkCount} chunks have been added.");
        }

        var results = sections.Aggregate(new RunSummary(study).Of(run), (found, section) => section.Finish(found));
        results = results with { Notes = [.. notes, .. results.Notes] };
        folder.Sync();
        folder.WriteWhole(ResultFiles.Summary, SummaryJson.Of(results));
        return results;
    }

    public void Dispose() => folder.Dispose();

    private static ChunkPlan ReadPlan(Study study, RowFormat format, ref ByteReader saved)
    {
        var layout = saved.Read<int>();
        if (layout is < 1 or > CheckpointFormat || saved.Read<RowFormat>() != format)
        {
            throw new InvalidDataException("The checkpoint is of another row format or of a later version.");
        }

        var scenarios = saved.Read<long>();
        var size = saved.Read<int>();

        // Format 1 inferred nothing, so a model had an R0 only if it stated both kinds of line.
        bool States(StatementKind kind) => study.Model.Statements.Any(statement => statement.Kind == kind);
        var hasR0 = layout == 1 ? States(StatementKind.Infected) && States(StatementKind.NewInfections) : saved.Read<bool>();
        var plan = ChunkPlan.Stored(study, size, hasR0);
        return plan.Scenarios == scenarios ? plan : throw new InvalidDataException("The checkpoint is of another study.");
    }

    private void Restore(ref ByteReader state)
    {
        NextChunk = state.Read<long>();
        run.Read(ref state);
        foreach (var section in sections)
        {
            section.Restore(ref state);
        }
    }
}
