using Sweep.Models.Syntax;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>
/// Builds a run's result files in a work folder from the chunks' payloads, in order and on one thread. It compiles
/// nothing. After an <see cref="IOException"/>, dispose of it and open another from the last checkpoint.
/// </summary>
internal sealed class ResultAssembler(ChunkPlan plan, RowFormat format, WorkFolder folder, params Section[] more)
    : IDisposable
{
    /// <summary>The layout of a checkpoint and of the work folder's files. Every earlier one is still read.</summary>
    private const int CheckpointFormat = 3;

    private readonly ScenarioTotals run = new(plan.Outputs);
    private readonly ScenarioTotals chunk = new(plan.Outputs);
    private readonly ISectionCollector[] sections =
        [.. Section.Of(plan, format).Concat(more).Select(section => section.CreateCollector(folder))];

    public ChunkPlan Plan => plan;

    /// <summary>The chunk whose payload is due, which is also how many have been added.</summary>
    public long NextChunk { get; private set; }

    public Headway Headway => new(run.Scenarios, plan.Scenarios, Failed: run.Failed);

    /// <summary>Starts afresh, or from a checkpoint and with its plan, undoing what was written after it.</summary>
    /// <exception cref="InvalidDataException">The checkpoint does not fit the study or the folder's files.</exception>
    public static ResultAssembler Open(
        Study study, RowFormat format, string workFolder, ReadOnlySpan<byte> checkpoint = default)
    {
        Directory.CreateDirectory(workFolder);
        var folder = new WorkFolder(workFolder);
        try
        {
            return checkpoint.IsEmpty
                ? new ResultAssembler(new ChunkPlan(study), format, folder)
                : Restore(study, format, folder, new ByteReader(checkpoint));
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

    /// <summary>
    /// Puts the files on the disk, and returns the rest of the state in pieces, good until the next payload is added.
    /// </summary>
    public IReadOnlyList<ReadOnlyMemory<byte>> Checkpoint()
    {
        var totals = new ByteWriter();
        totals.Write(NextChunk);
        run.Write(totals);
        List<ReadOnlyMemory<byte>> state = [totals.Memory];
        foreach (var section in sections)
        {
            var saved = new ByteWriter();
            section.Save(saved);
            state.Add(saved.Memory);
            state.AddRange(section.SavedBytes);
        }

        var head = new ByteWriter();
        head.Write(CheckpointFormat);
        head.Write(format);
        head.Write(plan.Scenarios);
        head.Write(plan.Size);
        head.Write(plan.HasR0);
        head.Write(state.Sum(piece => piece.Length));
        var files = new ByteWriter();
        folder.Save(files);
        return [head.Memory, .. state, files.Memory];
    }

    /// <summary>Completes the files and puts them on the disk. Earlier checkpoints stay good.</summary>
    /// <param name="notes">What the results should say first.</param>
    public RunResults Finish(params IEnumerable<string> notes)
    {
        if (NextChunk != plan.ChunkCount)
        {
            throw new InvalidOperationException($"Only {NextChunk} of {plan.ChunkCount} chunks have been added.");
        }

        var results =
            sections.Aggregate(new RunSummary(plan).Of(run, notes), (found, section) => section.Finish(found));
        folder.Sync();
        folder.WriteWhole(ResultFiles.Summary, SummaryJson.Of(results));
        return results;
    }

    public void Dispose() => folder.Dispose();

    private static ResultAssembler Restore(Study study, RowFormat format, WorkFolder folder, ByteReader saved)
    {
        var layout = saved.Read<int>();
        if (layout is < 1 or > CheckpointFormat || saved.Read<RowFormat>() != format)
        {
            throw new InvalidDataException("The checkpoint is of another row format or of a later version.");
        }

        var scenarios = saved.Read<long>();
        var plan = ChunkPlan.Stored(study, saved.Read<int>(), layout == 1 ? HadR0InFormat1(study) : saved.Read<bool>());
        if (plan.Scenarios != scenarios)
        {
            throw new InvalidDataException("The checkpoint is of another study.");
        }

        var state = new ByteReader(saved.ReadAll<byte>());
        folder.Restore(ref saved);
        var assembler = new ResultAssembler(plan, format, folder) { NextChunk = state.Read<long>() };
        assembler.run.Read(ref state);
        foreach (var section in assembler.sections)
        {
            section.Restore(ref state, layout);
        }

        return assembler;
    }

    /// <summary>Nothing was inferred then, so a model had an R0 only if it stated both kinds of line.</summary>
    private static bool HadR0InFormat1(Study study) => new[] { StatementKind.Infected, StatementKind.NewInfections }
        .All(kind => study.Model.Statements.Any(statement => statement.Kind == kind));
}
