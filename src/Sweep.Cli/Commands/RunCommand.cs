using System.CommandLine;
using Sweep.Actors;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models.Text;
using Sweep.Reporting;
using Sweep.Studies;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Commands;

internal sealed class RunCommand : SweepCommand
{
    private readonly Argument<string> study = new("STUDY") { Description = "The path of a study file." };
    private readonly RunArguments arguments;

    public RunCommand()
        : base(
            "run",
            "Runs a study, or continues one that was stopped.",
            "sweep run demo/eta-zeta.toml",
            "sweep run demo/uncertainty.toml --out results --format parquet",
            "sweep run demo/eta-zeta.toml --cluster head:7400 --certs certs")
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
        var outcome = Execute(context, options, display);
        display.Dispose();
        Summarize(context.Terminal.Out, outcome, display.Seconds);
        return outcome.Failed > 0 ? ExitCode.SomeScenariosFailed : ExitCode.Done;
    }

    private static void Summarize(TextWriter output, StudyOutcome outcome, double seconds)
    {
        var count = Spelling.Count(outcome.Scenarios, "scenario")
            + (outcome.Failed > 0 ? $" ({Spelling.Count(outcome.Failed)} failed)" : "");
        output.WriteLine(outcome.Results is null
            ? $"This run is already complete: {count}. Pass --overwrite to run it again."
            : $"Ran {count} in {ProgressDisplay.Duration(seconds)}.");
        foreach (var finding in outcome.Results is { } results ? RunFindings.Of(results) : [])
        {
            output.WriteLine("  " + finding);
        }

        output.WriteLine($"Results: {outcome.Folder}");
        if (Path.Combine(outcome.Folder, RunFolder.ReportName) is var report && File.Exists(report))
        {
            output.WriteLine($"Report:  {report}");
        }
    }

    private StudyOutcome Execute(CommandContext context, RunOptions options, ProgressDisplay display)
    {
        void WriteReport(RunResults results, string path) => RunReport.Write(results, path, context.AsTyped);
        var hooks = new RunHooks
        {
            Progress = display.Show,
            Notice = display.Notice,
            Report = arguments.WantsReport(context) ? WriteReport : null,
            Command = context.AsTyped,
        };

        var loaded = Study.Load(context.Get(study), arguments.Set(context));
        using var engine = Engines.For(loaded, options, hooks.Notice);
        ModelNotices.Write(display.WriteLine, loaded.Warnings, loaded.Inference);
        if (loaded.Data?.Reading is [_, ..] reading)
        {
            display.WriteLine($"Data: {reading}");
        }

        if (hooks.Report is not null)
        {
            _ = Task.Run(RunReport.Prepare);
        }

        try
        {
            return new StudyRun(loaded, options.Target, engine, hooks).Execute(context.Cancellation);
        }
        catch (OperationCanceledException) when (display.HasStarted)
        {
            display.WriteLine("The work so far is saved; the same command continues it.");
            throw;
        }
    }
}
