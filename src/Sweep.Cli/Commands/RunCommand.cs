using Sweep.Actors;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models.Text;
using Sweep.Reporting;
using Sweep.Studies;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Commands;

internal sealed class RunCommand() : RunFolderCommand(
    "run",
    "Runs a study, or continues one that was stopped.",
    "The path of a study file.",
    "sweep run demo/eta-zeta.toml",
    "sweep run demo/uncertainty.toml --out results --format parquet",
    "sweep run demo/eta-zeta.toml --cluster head:7400 --certs certs")
{
    protected override ExitCode Run(CommandContext context, string path, RunHooks hooks, ProgressDisplay display)
    {
        var options = RunArguments.Options(context);
        var study = Study.Load(path, RunArguments.Set(context));
        using var engine = Engines.For(study, options, hooks.Notice);
        ModelNotices.Write(display.WriteLine, study.Warnings, study.Inference);
        if (study.Data?.Reading is [_, ..] reading)
        {
            display.WriteLine($"Data: {reading}");
        }

        if (RunArguments.WantsReport(context))
        {
            hooks = hooks with { Report = (results, folder) => RunReport.Write(results, folder, context.AsTyped) };
            _ = Task.Run(RunReport.Prepare);
        }

        var outcome = new StudyRun(study, options.Target, engine, hooks).Execute(context.Cancellation);
        display.Erase();
        Summarize(context.Terminal.Out, outcome, display.Seconds);
        return outcome.Failed > 0 ? ExitCode.SomeScenariosFailed : ExitCode.Done;
    }

    private static void Summarize(TextWriter output, StudyOutcome outcome, double seconds)
    {
        var count = Spelling.Count(outcome.Scenarios, "scenario")
            + (outcome.Failed > 0 ? $" ({Spelling.Count(outcome.Failed)} failed)" : "");
        if (outcome.Results is { } results)
        {
            output.WriteLine($"Ran {count} in {ProgressDisplay.Duration(seconds)}.");
            foreach (var finding in RunFindings.Of(results))
            {
                output.WriteLine("  " + finding);
            }
        }
        else
        {
            output.WriteLine($"This run is already complete: {count}. Pass --overwrite to run it again.");
        }

        WritePaths(output, outcome.Folder);
    }
}
