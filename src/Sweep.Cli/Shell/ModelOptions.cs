using System.CommandLine;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Cli.Shell;

/// <summary>The model that a command works on, and the options that change it.</summary>
internal sealed class ModelOptions
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Option<string[]> set = CommonOptions.Set();

    private readonly Option<string?> infected = new("--infected")
    {
        HelpName = "E,I",
        Description = "The infected states, in place of those that the model lists or Sweep infers.",
    };

    /// <summary>Adds the argument and its options to a command.</summary>
    public ModelOptions(Command command)
    {
        command.Add(model);
        command.Add(set);
        command.Add(infected);
    }

    public (Model Model, Dictionary<string, double> Set) Load(CommandContext context)
    {
        var file = ModelFile.Open(context.Get(model));
        if (context.Get(infected) is { } text)
        {
            var place = SourceText.OfOption(infected.Name, text);
            var names = CommonOptions.SplitAtCommas(text).Select(name => name.Trim()).ToList();
            file = names.Contains("")
                ? throw place.Error("a state's name is missing", "list the states as in E,I")
                : file with { Infected = names, InfectedPlace = place };
        }

        var loaded = file.Parse();
        return (loaded, loaded.Inputs.Parse(context.Get(set) ?? []));
    }
}
