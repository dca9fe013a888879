using System.Diagnostics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>The durable side of a run: it takes chunks in order, keeps the journal, and publishes the finished files.</summary>
internal sealed class RunStore : IDisposable
{
    /// <summary>Checkpoints take about this share of the time, within the two bounds on the work that a crash can undo.</summary>
    private const double CheckpointShare = 0.02;
    private const double LeastInterval = 1;
    private const double MostInterval = 8;

    private readonly Study study;
    private readonly ChunkPlan plan;
    private readonly RunFolder folder;
    private readonly Journal journal;
    private readonly ResultAssembler assembler;
    private readonly IReadOnlyList<Attempt> earlier;
    private readonly Attempt attempt;
    private readonly Dictionary<string, NodeShare> nodes;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<string, long> published = [];
    private double checkpointDue = LeastInterval;
    private long checkpointed;

    private RunStore(Study study, ChunkPlan plan, RunFolder folder, Journal journal, Checkpoint? checkpoint)
    {
        this.study = study;
        this.plan = plan;
        this.folder = folder;
        this.journal = journal;
        assembler = ResultAssembler.Open(study, folder.Identity.Format, folder.Work, checkpoint is null ? [] : checkpoint.State.Span);
        checkpointed = NextChunk;
        earlier = checkpoint?.History.Attempts ?? [];
        attempt = new Attempt(Product.Version, DateTimeOffset.UtcNow, Done, 0);
        nodes = (checkpoint?.History.Nodes ?? []).DistinctBy(node => node.Name).ToDictionary(node => node.Name);
    }

    public long NextChunk => assembler.NextChunk;

    /// <summary>The scenarios stored so far.</summary>
    public long Done => plan.ScenariosBefore(NextChunk);

    public long Failed => assembler.Failed;

    private RunHistory History =>
        new([.. earlier, attempt with { Seconds = clock.Elapsed.TotalSeconds }], [.. nodes.Values.OrderBy(node => node.Name, StringComparer.Ordinal)]);

    /// <summary>Continues the folder's unfinished run if it can, and otherwise clears the folder and starts.</summary>
    public static RunStore Open(Study study, ChunkPlan plan, RunFolder folder, Action<string> notice)
    {
        var scratch = Path.Combine(folder.Work, Journal.FileName + ".new");
        if (folder.Contents.State == FolderState.Unfinished)
        {
            try
            {
                var journal = Journal.Open(folder.JournalPath, scratch, out var checkpoint);
                if (checkpoint is not null)
                {
                    folder.Unpublish();
                    return new RunStore(study, plan, folder, journal, checkpoint);
                }
            }
            catch (InvalidDataException fault)
            {
                notice($"the unfinished run in '{folder.Root}' cannot be continued, and starts again: {fault.Message}");
            }
        }

        folder.Clear();
        return new RunStore(study, plan, folder, Journal.Create(folder.JournalPath, scratch, folder.Identity), null);
    }

    public void Add(string node, double seconds, byte[] payload)
    {
        var before = Done;
        assembler.Add(payload);
        var share = nodes.GetValueOrDefault(node);
        nodes[node] = new NodeShare(node, share.Scenarios + Done - before, share.Seconds + seconds);
    }

    public void CheckpointIfDue()
    {
        if (clock.Elapsed.TotalSeconds >= checkpointDue)
        {
            Checkpoint();
        }
    }

    public void Checkpoint()
    {
        if (NextChunk == checkpointed)
        {
            return;
        }

        var start = clock.Elapsed.TotalSeconds;
        journal.Append(new Checkpoint(History, assembler.Checkpoint()));
        checkpointed = NextChunk;
        var end = clock.Elapsed.TotalSeconds;
        checkpointDue = end + Math.Clamp((end - start) / CheckpointShare, LeastInterval, MostInterval);
    }

    /// <summary>Writes the aggregates into the work folder, beside the rows.</summary>
    public RunResults Finish()
    {
        using (assembler)
        {
            return assembler.Finish();
        }
    }

    /// <summary>Moves the result files up, <c>summary.json</c> last.</summary>
    public void PublishResults(RunResults results, string? command) =>
        Publish([.. ResultFiles.All.Where(name => File.Exists(Path.Combine(folder.Work, name)))], results, command);

    public void PublishReport(RunResults results, string? command) => Publish([.. folder.ReportFiles()], results, command);

    public void Dispose() => assembler.Dispose();

    // run.json goes ahead of the files that it lists, so that a later run knows them for its own wherever this one stops.
    private void Publish(string[] names, RunResults results, string? command)
    {
        foreach (var name in names)
        {
            published[name] = new FileInfo(Path.Combine(folder.Work, name)).Length;
        }

        var record = new RunRecord(folder.Identity, results.Scenarios, results.Failed, published);
        Provenance.Write(Path.Combine(folder.Work, Provenance.FileName), study, record, History, command);
        folder.Publish([Provenance.FileName, .. names]);
    }
}
