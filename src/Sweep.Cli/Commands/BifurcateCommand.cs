using System.CommandLine;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Checks;
using Sweep.Cli.Bifurcations;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Reporting;

namespace Sweep.Cli.Commands;

internal sealed class BifurcateCommand : SweepCommand
{
    private readonly Option<string> parameter = new("--param")
    {
        HelpName = "P",
        Description = "The parameter or initial value that moves.",
        Required = true,
    };

    private readonly Option<string?> with = new("--with")
    {
        HelpName = "Q",
        Description = "A second parameter to move. The threshold, folds and Hopf points become curves in the plane.",
    };

    private readonly Option<double?> from =
        CommonOptions.Number("--from", "A", "The least value of P. By default the range holds every bifurcation.");

    private readonly Option<double?> to = CommonOptions.Number("--to", "B", "The greatest value of P.");
    private readonly Option<double?> withFrom = CommonOptions.Number("--with-from", "C", "The least value of Q.");
    private readonly Option<double?> withTo = CommonOptions.Number("--with-to", "D", "The greatest value of Q.");
    private readonly ModelOptions model;
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string?> folder = CommonOptions.ReportFolder();

    public BifurcateCommand()
        : base(
            "bifurcate",
            "Follows the equilibria as one or two parameters move: the threshold, folds, Hopf points and R0c.",
            "sweep bifurcate sveiqmr-capacity --param beta --out diagram",
            "sweep bifurcate sisv --param phi --from 0 --to 1 --json",
            "sweep bifurcate sisv --param beta --with phi --with-to 0.5 --out plane")
    {
        Array.ForEach<Option>([parameter, from, to, with, withFrom, withTo], Add);
        model = new ModelOptions(this);
        Array.ForEach<Option>([json, folder], Add);
    }

    public override ExitCode Run(CommandContext context)
    {
        if (context.Get(with) is null && (context.Get(withFrom) ?? context.Get(withTo)) is not null)
        {
            throw new InputException("--with-from and --with-to give the range of a second parameter; add --with Q");
        }

        var terminal = context.Terminal;
        var (loaded, set) = model.Load(context);
        var answer = context.Get(with) is { } second
            ? Plane(context, loaded, set, second)
            : Diagram(context, loaded, set);
        ModelNotices.Write(terminal.Error.WriteLine, ModelChecks.Warnings(loaded, set), loaded.Inference);
        if (context.Get(json))
        {
            terminal.Out.WriteLine(answer.Json());
            if (!answer.IsComplete)
            {
                terminal.Error.Write(string.Concat(answer.Notes.Select(note => note + "\n")));
            }
        }
        else
        {
            answer.WriteText(terminal.Out);
        }

        if (context.Get(folder) is { } path)
        {
            terminal.Out.Flush();
            terminal.Error.WriteLine($"Report: {answer.WriteReport(path)}");
        }

        return answer.IsComplete ? ExitCode.Done : ExitCode.CouldNotFinish;
    }

    private Answer Diagram(CommandContext context, Model loaded, Dictionary<string, double> set)
    {
        var diagram = Bifurcation.Trace(
            loaded, context.Get(parameter)!, set, context.Get(from), context.Get(to), context.Cancellation);
        return new Answer(
            diagram.IsComplete,
            diagram.Notes,
            () => BifurcationJson.Of(diagram),
            output => BifurcationText.Write(diagram, output),
            path => BifurcationReport.Write(diagram, path, context.AsTyped));
    }

    private Answer Plane(CommandContext context, Model loaded, Dictionary<string, double> set, string second)
    {
        var plane = Bifurcation.TracePlane(
            loaded,
            context.Get(parameter)!,
            second,
            set,
            context.Get(from),
            context.Get(to),
            context.Get(withFrom),
            context.Get(withTo),
            context.Cancellation);
        return new Answer(
            plane.IsComplete,
            plane.Notes,
            () => BifurcationJson.Of(plane),
            output => BifurcationText.Write(plane, output),
            path => BifurcationPlaneReport.Write(plane, path, context.AsTyped));
    }

    /// <summary>A diagram in one parameter or two, and the forms in which it can be given.</summary>
    private sealed record Answer(
        bool IsComplete,
        IReadOnlyList<string> Notes,
        Func<string> Json,
        Action<TextWriter> WriteText,
        Func<string, string> WriteReport);
}
