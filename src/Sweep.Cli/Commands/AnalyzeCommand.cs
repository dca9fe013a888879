using System.CommandLine;
using Sweep.Analysis;
using Sweep.Analysis.Scenarios;
using Sweep.Cli.Analyses;
using Sweep.Cli.Shell;
using Sweep.Reporting;

namespace Sweep.Cli.Commands;

internal sealed class AnalyzeCommand : SweepCommand
{
    private readonly ModelOptions model;
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string?> folder = CommonOptions.ReportFolder();

    public AnalyzeCommand()
        : base(
            "analyze",
            "Finds R0, its elasticities and thresholds, and the equilibria with their stability.",
            "sweep analyze seihcrd",
            "sweep analyze sveiqmr --set beta=0.95 --set xi=0.005 --json")
    {
        model = new ModelOptions(this);
        Add(json);
        Add(folder);
    }

    public override ExitCode Run(CommandContext context)
    {
        var terminal = context.Terminal;
        var (loaded, set) = model.Load(context);
        var analysis = ModelAnalysis.Of(loaded, set, context.Cancellation);
        ModelNotices.Write(terminal.Error.WriteLine, analysis.Warnings, loaded.Inference);
        if (context.Get(json))
        {
            terminal.Out.WriteLine(AnalysisJson.Of(analysis));
            if (analysis.R0UndefinedReason is { } reason)
            {
                terminal.Error.WriteLine($"R0 is undefined: {reason}.");
            }
        }
        else
        {
            new AnalysisText(analysis, terminal.Out).Write();
        }

        if (context.Get(folder) is { } path)
        {
            terminal.Out.Flush();
            terminal.Error.WriteLine($"Report: {WriteReport(analysis, path, context.AsTyped)}");
        }

        // That a model has no R0 is an answer. That the search for it gave out is not.
        return analysis.Failure == Failure.DiseaseFreeStateNotFound ? ExitCode.CouldNotFinish : ExitCode.Done;
    }

    // Apart from Run, so that the drawing libraries load only when a report is asked for.
    private static string WriteReport(ModelAnalysis analysis, string path, string command) =>
        AnalysisReport.Write(analysis, path, command);
}
