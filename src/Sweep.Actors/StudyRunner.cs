using Sweep.Studies;
using Sweep.Studies.Runs;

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
    public static Task<RunOutcome> RunAsync(
        Study study,
        RunOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(study);
        return Task.Factory.StartNew(Run, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        RunOutcome Run()
        {
            options ??= new RunOptions();
            var hooks = new RunHooks { Progress = headway => progress?.Report(new RunProgress(headway)) };
            using var engine = Engines.For(study, options, hooks.Notice);
            return new RunOutcome(new StudyRun(study, options.Target, engine, hooks).Execute(cancellation));
        }
    }
}
