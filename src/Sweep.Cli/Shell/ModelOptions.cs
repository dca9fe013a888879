using System.CommandLine;
using Sweep.Models;

namespace Sweep.Cli.Shell;

/// <summary>The model that a command works on, and the options that change it.</summary>
internal sealed class ModelOptions
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Option<string[]> set = CommonOptions.Set();

    /// <summary>Adds the argument and its options to a command.</summary>
    public ModelOptions(Command command)
    {
        command.Add(model);
        command.Add(set);
    }

    public (Model Model, Dictionary<string, double> Set) Load(CommandContext context)
    {
        var loaded = Model.Load(context.Get(model));
        return (loaded, loaded.Inputs.Parse(context.Get(set) ?? []));
    }
}
