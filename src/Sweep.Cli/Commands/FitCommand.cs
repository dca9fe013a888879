using Sweep.Actors;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Fitting;
using Sweep.Fitting.Results;
using Sweep.Reporting;
using Sweep.Reporting.Fits;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Commands;

internal sealed class FitCommand() : RunFolderCommand(
    "fit",
    "Fits a model to data, with intervals, or finds the inputs that minimise an output.",
    "The path of a study file with a [fit] section.",
    "sweep fit demo/indonesia-fit.toml",
    "sweep fit demo/cheapest-policy.toml --out policy")
{
    protected override ExitCode Run(CommandContext context, string path, RunHooks hooks, ProgressDisplay display)
    {
        void WriteReport(FitResult result, Forecast? forecast, string folder) =>
            FitReport.Write(result, forecast, folder, context.AsTyped);

        // The actors start while the fit is read.
        var options = RunArguments.Options(context);
        using var engine = Engines.For(options, hooks.Notice);
        var fit = Fit.Load(path, RunArguments.Set(context)).Definition;
        ModelNotices.Write(display.WriteLine, fit.Warnings, fit.UsesInfection ? fit.Model.Inference : null);
        if (fit.Data is { Reading: var reading })
        {
            display.WriteLine($"Data: {reading}");
        }

        var run = new FitRun(fit, options.Target, engine, hooks)
        {
            Report = RunArguments.WantsReport(context) ? WriteReport : null,
        };
        var outcome = run.Execute(context.Cancellation);
        display.Erase();
        var output = context.Terminal.Out;
        if (outcome.Result is { } fitted)
        {
            Summarize(output, fitted, display.Seconds);
        }
        else
        {
            output.WriteLine((outcome.IsConverged ? "" : "The fit has not converged; fit.json says why. ")
                + "This fit is already complete. Pass --overwrite to run it again.");
        }

        WritePaths(output, outcome.Folder);
        return outcome.IsConverged ? ExitCode.Done : ExitCode.NotConverged;
    }

    private static void Summarize(TextWriter output, FitResult result, double seconds)
    {
        // The first remark on a fit that has not converged says why, and must not be missed.
        var leading = result.IsConverged ? 0 : 1;
        foreach (var note in result.Remarks.Take(leading))
        {
            output.WriteLine(note.Text);
        }

        output.WriteLine($"Fitted in {ProgressDisplay.Duration(seconds)}. {FitFindings.Summary(result)}");
        output.WriteLine();
        TextTable.Write(output, FitFindings.Rows(result), "  ");
        output.WriteLine();
        foreach (var note in result.Remarks.Skip(leading))
        {
            output.WriteLine("  " + note.Text);
        }
    }
}
