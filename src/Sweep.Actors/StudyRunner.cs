using Sweep.Actors.Cluster;
using Sweep.Actors.Hosting;
using Sweep.Actors.Submission;
using Sweep.Studies;

namespace Sweep.Actors;

/// <summary>Runs studies, as <c>sweep run --no-report</c> does.</summary>
public static class StudyRunner
{
    /// <summary>Runs a study into its run folder, or continues it there if it was stopped.</summary>
    /// <param name="study">What to run.</param>
    /// <param name="options">Where and how; the defaults are those of the command.</param>
    /// <param name="progress">Told a few times a second how far the run is.</param>
    /// <param name="cancellation">Stops the run in a state from which the same call continues it.</param>
    /// <exception cref="Models.InputException">The study, an option or the folder cannot be used.</exception>
    /// <exception cref="RunException">The run could not finish. What it had stored is kept.</exception>
    public static Task<RunOutcome> RunAsync(Study study, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(study);
        return Task.Factory.StartNew(Run, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        RunOutcome Run()
        {
            options ??= new RunOptions();
            var hooks = new RunHooks { Progress = value => progress?.Report(value) };
            using var engine = EngineFor(options, hooks.Notice);
            return new StudyRun(study, options, engine, hooks).Execute(cancellation);
        }
    }

    internal static IEngine EngineFor(RunOptions options, Action<string> notice) => options.Cluster is { } contacts
        ? new ClusterEngine(Contact.ParseList(contacts), Network.Load(options.CertificatesFolder, options.SettingsFile), notice)
        : new LocalEngine(options.Workers);
}
