using System.Collections.Concurrent;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Runs;

/// <summary>How a study is evaluated in memory.</summary>
internal sealed record InMemoryOptions
{
    /// <summary>Whether the results hold every scenario's row as well as the aggregates.</summary>
    public bool KeepsRows { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;
}

/// <summary>A study that is evaluated with no actor or disk. Its numbers are those of a run into a folder.</summary>
internal sealed class InMemoryStudy(Study study)
{
    /// <summary>The numbers in the rows that are kept, which then take 800 MB.</summary>
    private const int MaxKeptValues = 100_000_000;

    /// <summary>
    /// Enough that threads seldom wait for each other, and few enough that payloads take little room.
    /// </summary>
    private const int ChunksPerThread = 8;

    /// <exception cref="InputException">The rows are too many to keep.</exception>
    public RunResults Run(InMemoryOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new InMemoryOptions();
        var plan = new ChunkPlan(study);
        Section[] rows = options.KeepsRows ? [RowsOf(plan)] : [];
        var compiled = new CompiledStudy(plan);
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
                    encoder = new ChunkEncoder(compiled, Section.Of(plan, RowFormat.None).Concat(rows));
                }

                payloads[offset] = encoder.Encode(first + offset, cancellation);
                idle.Add(encoder);
            });
            Array.ForEach(payloads, payload => assembler.Add(payload));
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
