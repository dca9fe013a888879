using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Runs;

/// <summary>Where and how a run is stored. Without a folder it takes one named after the study.</summary>
internal sealed record RunTarget(string? Folder, bool Overwrite, RowFormat Format);

/// <summary>A complete run. It has no <c>Results</c> if the folder held them already.</summary>
internal sealed record StudyOutcome(string Folder, long Scenarios, long Failed, RunResults? Results)
{
    /// <inheritdoc cref="RunStore.EarlierVersion"/>
    public string? EarlierVersion { get; init; }
}

/// <summary>One run from its folder's claim to its last file. The calling thread is the one that writes.</summary>
internal sealed class StudyRun(Study study, RunTarget target, IEngine engine, RunHooks hooks)
{
    public StudyOutcome Execute(CancellationToken cancellation)
    {
        using var store = RunStore.Claim(target, RunIdentity.Of(study, target.Format), hooks.Notice, hooks.Command);
        if (store.Finished is { } record)
        {
            return new(store.Root, record.Scenarios, record.Failed, null) { EarlierVersion = store.EarlierVersion };
        }

        // Whatever can refuse the run does so before anything in the folder is removed.
        CheckRoom(store);
        var compiled = new CompiledStudy(new ChunkPlan(study));
        engine.WaitUntilReady(cancellation);
        try
        {
            var results = Compute(store, compiled, cancellation);
            var report = hooks.Report;
            store.Publish(results.Scenarios, results.Failed, report is null ? null : path => report(results, path));
            var outcome = new StudyOutcome(store.Root, results.Scenarios, results.Failed, results);
            return outcome with { EarlierVersion = store.EarlierVersion };
        }
        catch (IOException fault)
        {
            throw store.CannotWrite(fault);
        }
    }

    private static string Size(double bytes) => bytes switch
    {
        >= 1e12 => FormattableString.Invariant($"{bytes / 1e12:N1} TB"),
        >= 1e9 => FormattableString.Invariant($"{bytes / 1e9:N1} GB"),
        _ => FormattableString.Invariant($"{bytes / 1e6:N1} MB"),
    };

    private void CheckRoom(RunStore store)
    {
        var needed = RowSize.Estimate(study, target.Format);
        if (store.Room() is { } room && needed > room)
        {
            var parquet = target.Format == RowFormat.Csv
                ? $"--format parquet (about {Size(RowSize.Estimate(study, RowFormat.Parquet))}), "
                : "";
            throw new InputException(
                $"the results would take about {Size(needed)}, and the disk of '{store.Root}' has room for "
                + $"{Size(room)}. Use {parquet}--format none to keep only the summaries, or --out on a larger disk.");
        }
    }

    private RunResults Compute(RunStore store, CompiledStudy compiled, CancellationToken cancellation)
    {
        using var assembler = store.Open(saved => ResultAssembler.Open(study, target.Format, store.Work, saved.Span));
        var plan = assembler.Plan;
        if ((plan.Size, plan.HasR0) != (compiled.Plan.Size, compiled.Plan.HasR0))
        {
            compiled = new CompiledStudy(plan);
        }

        var job = StudyJob.Of(compiled, target.Format) with { First = assembler.NextChunk };
        var checkpointed = assembler.NextChunk;
        try
        {
            engine.Run(job, Store, Tick, cancellation);
        }
        catch (Exception fault) when (fault is OperationCanceledException or RunException)
        {
            Checkpoint();
            throw;
        }

        hooks.Progress(assembler.Headway);
        return assembler.Finish(store.Notes);

        void Store(TaskResult result)
        {
            assembler.Add(result.Payload);
            store.Record(result.Node, plan.Range(result.Index).Count, result.Seconds);
        }

        void Tick()
        {
            hooks.Progress(assembler.Headway);
            if (store.IsCheckpointDue)
            {
                Checkpoint();
            }
        }

        void Checkpoint()
        {
            if (assembler.NextChunk > checkpointed)
            {
                store.Checkpoint(assembler.Checkpoint);
                checkpointed = assembler.NextChunk;
            }
        }
    }
}
