using System.CommandLine;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Checks;
using Sweep.Cli.Bifurcations;
using Sweep.Cli.Shell;
using Sweep.Reporting;

namespace Sweep.Cli.Commands;

internal sealed class BifurcateCommand : SweepCommand
{
    private readonly ModelOptions model;
    private readonly Option<string> parameter = new("--param")
    {
        HelpName = "P",
        Description = "The parameter or initial value that moves.",
        Required = true,
    };
    private readonly Option<double?> from = CommonOptions.Number(
        "--from", "A", "Its least value to show. By default the range holds every bifurcation.");
    private readonly Option<double?> to = CommonOptions.Number("--to", "B", "Its greatest value to show.");
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string?> folder = CommonOptions.ReportFolder();

    public BifurcateCommand()
        : base(
            "bifurcate",
            "Follows the equilibria as one parameter moves: the threshold, folds, Hopf points and R0c.",
            "sweep bifurcate sveiqmr-capacity --param beta --out diagram",
            "sweep bifurcate sisv --param phi --from 0 --to 1 --json")
    {
        Array.ForEach<Option>([parameter, from, to], Add);
        model = new ModelOptions(this);
        Array.ForEach<Option>([json, folder], Add);
    }

    public override ExitCode Run(CommandContext context)
    {
        var terminal = context.Terminal;
        var (loaded, values) = model.Load(context);
        var diagram = Bifurcation.Trace(
            loaded, context.Get(parameter)!, values, context.Get(from), context.Get(to), context.Cancellation);
        ModelNotices.Write(terminal.Error.WriteLine, ModelChecks.Warnings(loaded, values), loaded.Inference);
        if (context.Get(json))
        {
            terminal.Out.WriteLine(BifurcationJson.Of(diagram));
            terminal.Error.Write(diagram.IsComplete ? "" : string.Concat(diagram.Notes.Select(note => note + "\n")));
        }
        else
        {
            BifurcationText.Write(diagram, terminal.Out);
        }

        if (context.Get(folder) is { } path)
        {
            terminal.Out.Flush();
            terminal.Error.WriteLine($"Report: {BifurcationReport.Write(diagram, path, context.AsTyped)}");
        }

        return diagram.IsComplete ? ExitCode.Done : ExitCode.CouldNotFinish;
    }
}
