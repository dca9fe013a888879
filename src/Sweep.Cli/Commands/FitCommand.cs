using System.CommandLine;
using Sweep.Actors;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Fitting;
using Sweep.Fitting.Results;
using Sweep.Reporting;
using Sweep.Reporting.Fits;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Commands;

internal sealed class FitCommand : SweepCommand
{
    private readonly Argument<string> study =
        new("STUDY") { Description = "The path of a study file with a [fit] section." };
    private readonly RunArguments arguments;

    public FitCommand()
        : base(
            "fit",
            "Fits a model to data, with intervals, or finds the inputs that minimise an output.",
            "sweep fit demo/indonesia-fit.toml",
            "sweep fit demo/cheapest-policy.toml --out policy")
    {
        Add(study);
        arguments = new RunArguments(this);
    }

    /// <summary>Time for a last checkpoint on a slow disk.</summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(10);

    public override ExitCode Run(CommandContext context)
    {
        var options = arguments.Options(context);
        using var display = new ProgressDisplay(context.Terminal, TimeProvider.System);
        var started = TimeProvider.System.GetTimestamp();
        var outcome = Execute(context, options, display);
        display.Dispose();
        Summarize(context.Terminal.Out, outcome, TimeProvider.System.GetElapsedTime(started).TotalSeconds);
        return outcome.IsConverged ? ExitCode.Done : ExitCode.NotConverged;
    }

    private static void Summarize(TextWriter output, FitOutcome outcome, double seconds)
    {
        if (outcome.Result is { } result)
        {
            foreach (var note in result.Remarks.Take(result.IsConverged ? 0 : 1))
            {
                output.WriteLine(note.Text);
            }

            output.WriteLine($"Fitted in {ProgressDisplay.Duration(seconds)}. {FitFindings.Summary(result)}");
            output.WriteLine();
            TextTable.Write(output, FitFindings.Rows(result), "  ");
            output.WriteLine();
            foreach (var note in result.Remarks.Skip(result.IsConverged ? 0 : 1))
            {
                output.WriteLine("  " + note.Text);
            }
        }
        else
        {
            output.WriteLine((outcome.IsConverged ? "" : "The fit has not converged; fit.json says why. ")
                + "This fit is already complete. Pass --overwrite to run it again.");
        }

        output.WriteLine($"Results: {outcome.Folder}");
        if (Path.Combine(outcome.Folder, RunFolder.ReportName) is var report && File.Exists(report))
        {
            output.WriteLine($"Report:  {report}");
        }
    }

    private FitOutcome Execute(CommandContext context, RunOptions options, ProgressDisplay display)
    {
        void WriteReport(FitResult result, Forecast? forecast, string path) =>
            FitReport.Write(result, forecast, path, context.AsTyped);
        var hooks = new RunHooks { Progress = display.Show, Notice = display.Notice, Command = context.AsTyped };

        // The actors start while the fit is read.
        using var engine = Engines.For(options, hooks.Notice);
        var fit = Fit.Load(context.Get(study), arguments.Set(context)).Definition;
        ModelNotices.Write(display.WriteLine, fit.Warnings, fit.UsesInfection ? fit.Model.Inference : null);
        if (fit.Data is { Reading: var reading })
        {
            display.WriteLine($"Data: {reading}");
        }

        try
        {
            var run = new FitRun(fit, options.Target, engine, hooks)
            {
                Report = arguments.WantsReport(context) ? WriteReport : null,
            };
            return run.Execute(context.Cancellation);
        }
        catch (OperationCanceledException) when (display.HasStarted)
        {
            display.WriteLine("The work so far is saved; the same command continues it.");
            throw;
        }
    }
}
