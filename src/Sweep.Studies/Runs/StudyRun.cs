using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>Where and how a run is stored. Without a folder it takes one named after the study.</summary>
internal sealed record RunTarget(string? Folder, bool Overwrite, RowFormat Format);

/// <summary>A complete run. It has no <c>Results</c> if the folder held them already.</summary>
internal sealed record StudyOutcome(string Folder, long Scenarios, long Failed, RunResults? Results);

/// <summary>One run from its folder's claim to its last file. The calling thread is the one that writes.</summary>
internal sealed class StudyRun(Study study, RunTarget target, IEngine engine, RunHooks hooks)
{
    private const string DefaultParent = "runs";

    private readonly ChunkPlan plan = new(study);

    public StudyOutcome Execute(CancellationToken cancellation)
    {
        var identity = new RunIdentity(study.Fingerprint, target.Format);
        using var folder = target.Folder is { } chosen
            ? RunFolder.Claim(chosen, identity, target.Overwrite)
            : RunFolder.ClaimDefault(DefaultParent, study.Name, identity, target.Overwrite);
        if (folder.Contents is { State: FolderState.Complete, Record: { } record })
        {
            return new StudyOutcome(folder.Root, record.Scenarios, record.Failed, null);
        }

        // Whatever can refuse the run does so before anything in the folder is removed.
        folder.RefuseToLose(study.Files.Select(file => file.Name));
        CheckRoom(folder);
        var functions = StudyJob.Compile(study, target.Format);
        engine.WaitUntilReady(cancellation);
        try
        {
            using var store = RunStore.Open(study, plan, folder, hooks.Notice);
            Compute(store, functions, cancellation);
            var results = store.Finish();
            Publish(store, folder, results);
            folder.MarkComplete();
            return new StudyOutcome(folder.Root, results.Scenarios, results.Failed, results);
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
        var needed = RowSize.Estimate(study, target.Format);
        if (folder.Room() is { } room && needed > room)
        {
            var parquet = target.Format == RowFormat.Csv ? $"--format parquet (about {Size(RowSize.Estimate(study, RowFormat.Parquet))}), " : "";
            throw new InputException(
                $"the results would take about {Size(needed)}, and the disk of '{folder.Root}' has room for {Size(room)}. Use {parquet}--format none to keep only the aggregates, or --out on a larger disk.");
        }
    }

    private void Compute(RunStore store, Func<TaskFunction> functions, CancellationToken cancellation)
    {
        var job = new Job
        {
            Kind = StudyJob.Kind,
            Name = study.Name,
            First = store.NextChunk,
            Count = plan.ChunkCount,
            MaxResultBytes = plan.MaxPayloadBytes(target.Format),
            CreateFunction = functions,
            Pack = () => StudyJob.Pack(study, target.Format),
            Units = "scenarios",
            UnitsBefore = plan.ScenariosBefore,
        };
        void ShowProgress() => hooks.Progress(new Headway(store.Done, plan.Scenarios, job.Units, store.Failed));
        void Tick()
        {
            ShowProgress();
            store.CheckpointIfDue();
        }

        try
        {
            engine.Run(job, result => store.Add(result.Node, result.Seconds, result.Payload), Tick, cancellation);
        }
        catch (Exception fault) when (fault is OperationCanceledException or RunException)
        {
            store.Checkpoint();
            throw;
        }

        ShowProgress();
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
