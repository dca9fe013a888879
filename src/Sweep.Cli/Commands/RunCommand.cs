using System.CommandLine;
using Sweep.Actors;
using Sweep.Actors.Submission;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting;
using Sweep.Studies;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Commands;

internal sealed class RunCommand : SweepCommand
{
    private readonly Argument<string> study = new("STUDY") { Description = "The path of a study file." };
    private readonly Option<string?> folder = CommonOptions.Out("The run folder; runs/ and the study's name if not given.");
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replaces the files that an earlier run wrote there." };
    private readonly Option<string?> workers = ClusterOptions.Workers("The threads of a local run; one for each processor if not given.");
    private readonly Option<string?> format = new("--format") { HelpName = "csv|parquet|none", Description = "How rows are stored; none keeps only the aggregates." };
    private readonly Option<bool> noReport = new("--no-report") { Description = "Leaves out the report and its figures." };
    private readonly Option<string[]> set = CommonOptions.Set();
    private readonly Option<string?> contacts = ClusterOptions.Contacts("--cluster", "Runs on the cluster that these nodes belong to.");
    private readonly ClusterOptions cluster;

    public RunCommand()
        : base(
            "run",
            "Runs a study, or continues one that was stopped.",
            "sweep run demo/eta-zeta.toml",
            "sweep run demo/uncertainty.toml --out results --format parquet",
            "sweep run demo/eta-zeta.toml --cluster head:7400 --certs certs")
    {
        Add(study);
        Array.ForEach<Option>([folder, overwrite, workers, format, noReport, set, contacts], Add);
        cluster = new ClusterOptions(this);
    }

    /// <summary>Time for a last checkpoint on a slow disk.</summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(10);

    public override ExitCode Run(CommandContext context)
    {
        var options = OptionsOf(context);
        using var display = new ProgressDisplay(context.Terminal, TimeProvider.System);
        var outcome = Execute(context, options, display);
        display.Dispose();
        Summarize(context.Terminal.Out, outcome, display.Seconds);
        return outcome.Failed > 0 ? ExitCode.SomeScenariosFailed : ExitCode.Done;
    }

    private static void Summarize(TextWriter output, RunOutcome outcome, double seconds)
    {
        var count = $"{Spelling.Count(outcome.Scenarios)} scenario{(outcome.Scenarios == 1 ? "" : "s")}"
            + (outcome.Failed > 0 ? $" ({Spelling.Count(outcome.Failed)} failed)" : "");
        output.WriteLine(outcome.WasAlreadyComplete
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

    private RunOutcome Execute(CommandContext context, RunOptions options, ProgressDisplay display)
    {
        var hooks = new RunHooks
        {
            Progress = display.Show,
            Notice = line => display.WriteLine("sweep: " + line),
            Report = context.Get(noReport) ? null : (results, path) => RunReport.Write(results, path, context.AsTyped),
            Command = context.AsTyped,
        };

        // The actors start while the study is read and compiled.
        using var engine = StudyRunner.EngineFor(options, hooks.Notice);
        var loaded = Study.Load(context.Get(study), context.Get(set) ?? []);
        foreach (var warning in loaded.Warnings)
        {
            display.WriteLine($"warning: {warning}");
        }

        if (hooks.Report is not null)
        {
            _ = Task.Run(RunReport.Prepare);
        }

        try
        {
            return new StudyRun(loaded, options, engine, hooks).Execute(context.Cancellation);
        }
        catch (OperationCanceledException) when (display.HasStarted)
        {
            display.WriteLine("The work so far is saved; the same command continues it.");
            throw;
        }
    }

    private RunOptions OptionsOf(CommandContext context)
    {
        if (context.Get(contacts) is null && (context.Get(cluster.Certs) ?? context.Get(cluster.Config)) is not null)
        {
            throw new InputException("--certs and --config are for a run on a cluster; add --cluster HOST:PORT");
        }

        return new RunOptions
        {
            Folder = context.Get(folder),
            Overwrite = context.Get(overwrite),
            Workers = ClusterOptions.WorkerCount(context.Get(workers), least: 1),
            Format = context.Get(format)?.ToLowerInvariant() switch
            {
                null or "csv" => RowFormat.Csv,
                "parquet" => RowFormat.Parquet,
                "none" => RowFormat.None,
                var other => throw new InputException($"--format must be csv, parquet or none, not {Spelling.Quote(other)}"),
            },
            Cluster = context.Get(contacts),
            CertificatesFolder = context.Get(cluster.Certs),
            SettingsFile = context.Get(cluster.Config),
        };
    }
}
