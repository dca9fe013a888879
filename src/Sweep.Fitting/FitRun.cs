using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Results;
using Sweep.Kernels;
using Sweep.Studies;
using Sweep.Studies.Definition;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Fitting;

/// <summary>A complete fit. It has no <c>Result</c> if the folder held it already.</summary>
internal sealed record FitOutcome(string Folder, bool IsConverged, FitResult? Result);

/// <summary>One fit from its folder's claim to its last file. The calling thread is the one that writes.</summary>
internal sealed class FitRun(FitDefinition fit, RunTarget target, IEngine engine, RunHooks hooks)
{
    /// <summary>Writes the report and its figures into a folder. A fit to no data has no forecast.</summary>
    public Action<FitResult, Forecast?, string>? Report { get; init; }

    public FitOutcome Execute(CancellationToken cancellation)
    {
        var identity = new RunIdentity(fit.Document, target.Format, fit.Fingerprint, ResultFiles.OfFit)
        {
            MeansTheSame = stored => FitReader.Unpack(stored).Meaning().SequenceEqual(fit.Meaning()),
        };
        using var store = RunStore.Claim(target, identity, hooks.Notice, hooks.Command);
        if (store.Finished is { } record)
        {
            return new FitOutcome(store.Root, record.Failed == 0, null);
        }

        if (target.Format == RowFormat.Parquet)
        {
            hooks.Notice("a fit's files are small, so they are CSV in every format");
        }

        var compiled = new CompiledFit(fit, Lanes.Default);
        engine.WaitUntilReady(cancellation);
        try
        {
            var result = Compute(store, compiled, cancellation);
            var forecast = result.Posterior is not null || Report is not null ? result.Forecast(cancellation) : null;
            new FitFiles(result, forecast).Write(store.Work, target.Format, path => FromFolder(path, store.Root));
            store.Publish(
                result.Solution.Starts,
                result.IsConverged ? 0 : 1,
                Report is null ? null : path => Report(result, forecast, path));
            return new FitOutcome(store.Root, result.IsConverged, result);
        }
        catch (IOException fault)
        {
            throw store.CannotWrite(fault);
        }
    }

    private FitResult Compute(RunStore store, CompiledFit compiled, CancellationToken cancellation)
    {
        var hasNews = false;
        Rounds? rounds = null;
        rounds = new Rounds(compiled, engine, cancellation)
        {
            Computed = (task, units) =>
            {
                store.Record(task.Node, units, task.Seconds);
                hasNews = true;
            },
            Progress = headway =>
            {
                hooks.Progress(headway);
                if (store.IsCheckpointDue)
                {
                    Checkpoint();
                }
            },
        };
        store.Open(rounds.Restore);
        try
        {
            var result = Fit.Solve(rounds, cancellation);
            Checkpoint();
            return result;
        }
        catch (Exception fault) when (fault is OperationCanceledException or RunException)
        {
            Checkpoint();
            throw;
        }

        void Checkpoint()
        {
            if (hasNews)
            {
                store.Checkpoint(() => [rounds!.Save()]);
                hasNews = false;
            }
        }
    }

    /// <summary>The path of one of the model's tables, as the fitted model in the run folder must give it.</summary>
    private string FromFolder(string path, string folder)
    {
        var model = fit.Document.Files.First(file => file.Role == StudyFile.ModelRole).Name;
        var table = fit.Model.Files.FirstOrDefault(file => file.Path == path)?.File
            ?? Path.Combine(Path.GetDirectoryName(model) ?? "", path);
        return Path.GetRelativePath(folder, table).Replace('\\', '/');
    }
}
