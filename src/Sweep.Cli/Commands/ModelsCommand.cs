using System.CommandLine;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting.Text;

namespace Sweep.Cli.Commands;

internal sealed class ModelsCommand : SweepCommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "The model to print.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ModelsCommand()
        : base(
            "models", "Lists the built-in models, or prints one.", "sweep models", "sweep models seihcrd > mine.model")
    {
        Add(name);
    }

    public override ExitCode Run(CommandContext context)
    {
        var output = context.Terminal.Out;
        var names = Model.BuiltInNames;
        if (context.Get(name) is { } wanted)
        {
            output.Write(names.Contains(wanted)
                ? Model.Load(wanted).Text
                : throw new InputException(
                    $"there is no built-in model {Spelling.Quote(wanted)}; "
                        + Spelling.Suggest(wanted, names, "there are " + Spelling.List(names))));
            return ExitCode.Done;
        }

        TextTable.Write(output, [.. names.Select(string[] (one) => [one, Captions.Lede(Model.Load(one).Description)])]);
        return ExitCode.Done;
    }
}
