using System.Diagnostics;
using Sweep.Studies.Formats;

namespace Sweep.Studies.Runs;

/// <summary>The durable side of a study or a fit: it holds the folder, keeps the journal and publishes files.</summary>
internal sealed class RunStore : IDisposable
{
    /// <summary>Checkpoints take about this share of the time, within bounds on the work that a crash undoes.</summary>
    private const double CheckpointShare = 0.02;
    private const double MinIntervalSeconds = 1;
    private const double MaxIntervalSeconds = 8;

    private const string DefaultParent = "runs";
    private const string Corrections = "and later versions correct some of its results";

    private readonly RunFolder folder;
    private readonly Action<string> notice;
    private readonly string? command;
    private readonly Dictionary<string, NodeShare> nodes = [];
    private readonly Dictionary<string, long> published = [];
    private readonly Stopwatch clock = new();
    private List<Attempt> attempts = [];
    private Journal? journal;
    private double checkpointDue = MinIntervalSeconds;

    private RunStore(RunFolder folder, Action<string> notice, string? command)
    {
        this.folder = folder;
        this.notice = notice;
        this.command = command;
    }

    public string Root => folder.Root;

    /// <summary>The folder in which the result files are made.</summary>
    public string Work => folder.Work;

    /// <summary>The record of the run if the folder holds it complete, so that nothing is left to do.</summary>
    public RunRecord? Finished => folder.Contents.State == FolderState.Complete ? folder.Contents.Record : null;

    /// <summary>The version that computed some or all of the results, if it came before this one.</summary>
    public string? EarlierVersion =>
        Finished?.EarlierVersion ?? Product.EarlierAmong(attempts.Select(attempt => attempt.Version));

    /// <summary>What the results must say of themselves if an earlier version began them.</summary>
    public IEnumerable<string> Notes => EarlierVersion is { } version
        ? [$"This run was begun by Sweep {version}, {Corrections}. "
            + "Run it again with --overwrite to compute them all with this version."]
        : [];

    public bool IsCheckpointDue => clock.Elapsed.TotalSeconds >= checkpointDue;

    private RunHistory History => new(
        [.. attempts[..^1], attempts[^1] with { Seconds = clock.Elapsed.TotalSeconds }],
        [.. nodes.Values.OrderBy(node => node.Name, StringComparer.Ordinal)]);

    /// <summary>Finds the run's folder and locks it. It removes no result.</summary>
    public static RunStore Claim(RunTarget target, RunIdentity identity, Action<string> notice, string? command)
    {
        var folder = target.Folder is { } chosen
            ? RunFolder.Claim(chosen, identity, target.Overwrite)
            : RunFolder.ClaimDefault(DefaultParent, identity.Document.Name, identity, target.Overwrite);
        var store = new RunStore(folder, notice, command);
        if (folder.HasNoLocks)
        {
            notice(
                $"the disk of '{folder.Root}' has no file locks, so Sweep leaves a marker file there to keep other "
                + "runs out.");
        }

        if (store.Finished?.EarlierVersion is { } version)
        {
            notice($"the results in '{folder.Root}' come from an earlier version, Sweep {version}, {Corrections}. "
                + "Pass --overwrite to compute them again.");
        }

        return store;
    }

    /// <inheritdoc cref="RunFolder.Room"/>
    public long? Room() => folder.Room();

    /// <summary>Continues the folder's unfinished run if it can, and otherwise clears the folder and starts.</summary>
    /// <param name="open">
    /// Takes the state of the last checkpoint, which is empty at the start. It throws an
    /// <see cref="InvalidDataException"/> at a state that it cannot go on from.
    /// </param>
    public T Open<T>(Func<ReadOnlyMemory<byte>, T> open)
    {
        var scratch = Path.Combine(Work, Journal.FileName + ".new");
        if (folder.Contents.State == FolderState.Unfinished)
        {
            try
            {
                journal = Journal.Open(folder.JournalPath, scratch, out var checkpoint);
                if (checkpoint is not null)
                {
                    folder.Unpublish();
                    journal.Upgrade(folder.Identity);
                    var resumed = open(checkpoint.State);
                    Begin(checkpoint.History);
                    return resumed;
                }
            }
            catch (InvalidDataException fault)
            {
                notice($"the unfinished run in '{Root}' cannot be continued, and starts again: {fault.Message}");
            }
        }

        folder.Clear();
        journal = Journal.Create(folder.JournalPath, scratch, folder.Identity.Head);
        Begin(new RunHistory([], []));
        return open(default);
    }

    /// <summary>Credits a node with work that has been stored.</summary>
    public void Record(string node, long scenarios, double seconds)
    {
        var share = nodes.GetValueOrDefault(node);
        nodes[node] = new NodeShare(node, share.Scenarios + scenarios, share.Seconds + seconds);
    }

    /// <summary>Stores a state that is given in pieces, which <see cref="Open"/> receives as one.</summary>
    public void Checkpoint(Func<IReadOnlyList<ReadOnlyMemory<byte>>> state)
    {
        var start = clock.Elapsed.TotalSeconds;
        journal!.Append(History, state());
        var end = clock.Elapsed.TotalSeconds;
        checkpointDue = end + Math.Clamp((end - start) / CheckpointShare, MinIntervalSeconds, MaxIntervalSeconds);
    }

    /// <summary>
    /// Moves up the result files, then the report that <paramref name="report"/> writes into a folder.
    /// </summary>
    public void Publish(long scenarios, long failed, Action<string>? report)
    {
        MoveUp(
            [.. folder.Identity.ResultFiles.Where(name => File.Exists(Path.Combine(Work, name)))], (scenarios, failed));
        try
        {
            if (report is not null)
            {
                report(Work);
                MoveUp([.. folder.ReportFiles()], (scenarios, failed));
            }
        }
        catch (Exception fault)
        {
            // The journal outlives the report, so that the same command draws a report that was not finished.
            throw new RunException(
                $"the results in '{Root}' are complete, but the report could not be made: "
                + $"{fault.GetBaseException().Message}\n"
                + "The same command tries the report again; with --no-report it finishes without one.",
                fault);
        }

        folder.MarkComplete();
    }

    public RunException CannotWrite(IOException fault) => new(
        $"cannot write to '{Root}': {fault.Message}\n"
        + "What was stored is kept. Free some space or repair the disk, and then the same command continues.",
        fault);

    public void Dispose() => folder.Dispose();

    private void Begin(RunHistory earlier)
    {
        foreach (var node in earlier.Nodes)
        {
            nodes[node.Name] = node;
        }

        var done = nodes.Values.Sum(node => node.Scenarios);
        attempts = [.. earlier.Attempts, new Attempt(Product.Version, DateTimeOffset.UtcNow, done, 0)];
        clock.Start();
        if (EarlierVersion is { } version)
        {
            notice($"the run in '{Root}' was begun by an earlier version, Sweep {version}, {Corrections}. "
                + "What it computed is kept; delete the folder to compute it all again.");
        }
    }

    // run.json goes ahead of the files that it lists, so that a later run knows them for its own wherever this stops.
    private void MoveUp(string[] names, (long Scenarios, long Failed) counts)
    {
        foreach (var name in names)
        {
            published[name] = new FileInfo(Path.Combine(Work, name)).Length;
        }

        var provenance = Provenance.Of(folder.Identity, counts, History, published, command);
        Disk.WriteWhole(Path.Combine(Work, Provenance.FileName), provenance);
        folder.Publish([Provenance.FileName, .. names]);
    }
}
