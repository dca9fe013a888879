using Sweep.Actors.Hosting;
using Sweep.Actors.Protocol;
using Sweep.Actors.Work;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Actors.Submission;

/// <summary>One run from its folder's claim to its last file. The calling thread is the one that writes.</summary>
internal sealed class StudyRun(Study study, RunOptions options, IEngine engine, RunHooks hooks)
{
    private const string DefaultParent = "runs";
    private const int ProgressMilliseconds = 200;

    private readonly ChunkPlan plan = new(study);

    public RunOutcome Execute(CancellationToken cancellation)
    {
        var identity = new RunIdentity(study.Fingerprint, options.Format);
        using var folder = options.Folder is { } chosen
            ? RunFolder.Claim(chosen, identity, options.Overwrite)
            : RunFolder.ClaimDefault(DefaultParent, study.Name, identity, options.Overwrite);
        if (folder.Contents is { State: FolderState.Complete, Record: { } record })
        {
            return new RunOutcome(folder.Root, record.Scenarios, record.Failed, null);
        }

        // Whatever can refuse the run does so before anything in the folder is removed.
        folder.RefuseToLose(study.Files.Select(file => file.Name));
        CheckRoom(folder);
        var functions = StudyWork.Compile(study, options.Format);
        engine.WaitUntilReady(cancellation);
        try
        {
            using var store = RunStore.Open(study, plan, folder, hooks.Notice);
            Compute(store, functions, cancellation);
            var results = store.Finish();
            Publish(store, folder, results);
            folder.MarkComplete();
            return new RunOutcome(folder.Root, results.Scenarios, results.Failed, results);
        }
        catch (IOException fault)
        {
            throw new RunException($"cannot write to '{folder.Root}': {fault.Message}\nWhat was stored is kept. Make room or mend the disk, and the same command continues.", fault);
        }
    }

    private static string Size(double bytes) =>
        bytes >= 1e12 ? FormattableString.Invariant($"{bytes / 1e12:N1} TB")
        : bytes >= 1e9 ? FormattableString.Invariant($"{bytes / 1e9:N1} GB")
        : FormattableString.Invariant($"{bytes / 1e6:N1} MB");

    private void CheckRoom(RunFolder folder)
    {
        var needed = RowSize.Estimate(study, options.Format);
        if (folder.Room() is { } room && needed > room)
        {
            var parquet = options.Format == RowFormat.Csv ? $"--format parquet (about {Size(RowSize.Estimate(study, RowFormat.Parquet))}), " : "";
            throw new InputException(
                $"the results would take about {Size(needed)}, and the disk of '{folder.Root}' has room for {Size(room)}. Use {parquet}--format none to keep only the aggregates, or --out on a larger disk.");
        }
    }

    private void Compute(RunStore store, Func<ChunkFunction> functions, CancellationToken cancellation)
    {
        var feed = new Feed(store.NextChunk);
        var submit = new Submit(Guid.NewGuid(), study.Name, engine.IsRemote ? StudyWork.Pack(study, options.Format) : []);
        engine.Start(new Order(submit, store.NextChunk, plan.ChunkCount, plan.MaxPayloadBytes(options.Format), plan.ScenariosBefore), functions, feed);
        try
        {
            for (long shownAt = 0; store.NextChunk < plan.ChunkCount; cancellation.ThrowIfCancellationRequested())
            {
                if (Environment.TickCount64 - shownAt >= ProgressMilliseconds)
                {
                    shownAt = Environment.TickCount64;
                    hooks.Progress(new RunProgress(store.Done, plan.Scenarios, store.Failed));
                }

                store.CheckpointIfDue();
                StoreArrivals(store, feed);
            }
        }
        catch (Exception fault) when (fault is OperationCanceledException or RunException)
        {
            store.Checkpoint();
            throw;
        }

        hooks.Progress(new RunProgress(store.Done, plan.Scenarios, store.Failed));
    }

    private void StoreArrivals(RunStore store, Feed feed)
    {
        var arrivals = feed.Drain(TimeSpan.FromMilliseconds(ProgressMilliseconds));
        foreach (var (node, result) in arrivals)
        {
            store.Add(node, result.Seconds, result.Payload);
        }

        if (arrivals.Length > 0)
        {
            feed.Stored = store.NextChunk;
            engine.Nudge();
        }
    }

    // The journal outlives the report, so that the same command draws a report that was not finished.
    private void Publish(RunStore store, RunFolder folder, RunResults results)
    {
        store.PublishResults(results, hooks.Command);
        if (hooks.Report is not { } report)
        {
            return;
        }

        try
        {
            report(results, folder.Work);
            store.PublishReport(results, hooks.Command);
        }
        catch (Exception fault)
        {
            throw new RunException(
                $"the results in '{folder.Root}' are complete, but the report could not be made: {fault.GetBaseException().Message}\nThe same command tries the report again; with --no-report it finishes without one.", fault);
        }
    }
}
