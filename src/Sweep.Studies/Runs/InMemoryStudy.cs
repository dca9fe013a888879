using System.Collections.Concurrent;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Runs;

/// <summary>What one evaluation in memory changes and keeps.</summary>
internal sealed record InMemoryOptions
{
    /// <summary>Values for adjustable inputs, in place of those of the study and the model.</summary>
    public IReadOnlyDictionary<string, double>? Set { get; init; }

    /// <summary>Axes of adjustable inputs, in place of all the study's own.</summary>
    public IReadOnlyList<Axis>? Axes { get; init; }

    /// <summary>Whether the results hold every scenario's row as well as the aggregates.</summary>
    public bool KeepsRows { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called on the calling thread after each few chunks.</summary>
    public Action<Headway> Progress { get; init; } = _ => { };
}

/// <summary>
/// A study that is compiled once and evaluated with no actor or disk, as often as wanted and from any thread. With no
/// adjustable input, its numbers are those of a run into a folder.
/// </summary>
/// <param name="study">What to evaluate.</param>
/// <param name="adjustable">The inputs, beside those that it varies, that an evaluation may set or sweep.</param>
internal sealed class InMemoryStudy(Study study, params IEnumerable<string> adjustable)
{
    /// <summary>The numbers in the rows that are kept, which then take 800 MB.</summary>
    private const int MaxKeptValues = 100_000_000;

    /// <summary>
    /// Enough that threads seldom wait for each other, and few enough that payloads take little room.
    /// </summary>
    private const int ChunksPerThread = 8;

    private readonly CompiledStudy compiled =
        new(new ChunkPlan(study), adjustable: [.. adjustable.Select(name => study.Model.Inputs.Get(name).Name)]);

    /// <exception cref="InputException">A value is not allowed, or the rows are too many to keep.</exception>
    public RunResults Run(InMemoryOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new InMemoryOptions();
        var kernels = compiled.For(study.Model.Inputs.Check(options.Set), options.Axes ?? study.Axes);
        var plan = kernels.Plan;
        Section[] rows = options.KeepsRows ? [RowsOf(plan)] : [];
        using var assembler = new ResultAssembler(plan, RowFormat.None, new WorkFolder(path: null), rows);
        var idle = new ConcurrentBag<ChunkEncoder>();
        var threads =
            new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
        while (assembler.NextChunk < plan.ChunkCount)
        {
            var first = assembler.NextChunk;
            var payloads = new byte[Math.Min(plan.ChunkCount - first, ChunksPerThread * options.Threads)][];
            Parallel.For(0, payloads.Length, threads, offset =>
            {
                if (!idle.TryTake(out var encoder))
                {
                    encoder = new ChunkEncoder(kernels, Section.Of(plan, RowFormat.None).Concat(rows));
                }

                payloads[offset] = encoder.Encode(first + offset, cancellation);
                idle.Add(encoder);
            });
            Array.ForEach(payloads, payload => assembler.Add(payload));
            options.Progress(assembler.Headway);
        }

        return assembler.Finish();
    }

    private static Section RowsOf(ChunkPlan plan)
    {
        if (plan.Scenarios * (plan.Study.Varied.Count + plan.Study.Outputs.Count) > MaxKeptValues)
        {
            throw new InputException(
                $"the rows hold more than the {Spelling.Count(MaxKeptValues)} numbers that can be kept in memory; "
                + "run the study into a folder");
        }

        return new Section(_ => new ColumnEncoder(plan.Study), _ => new MemoryRowCollector(plan));
    }
}
