using System.CommandLine;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Cli.Shell;

/// <summary>The options that shape the phase portrait of a simulation.</summary>
internal sealed class PhaseOptions
{
    private readonly Option<string?> phase = new("--phase")
    {
        HelpName = "X,Y",
        Description = "With --out: the two states of the phase portrait.",
    };

    private readonly Option<string[]> starts = new("--start")
    {
        HelpName = "STATE=VALUE,…",
        Description = "With --out: another initial state for the phase portrait, as in S=1.5,E=1.1. May be repeated.",
    };

    public PhaseOptions(Command command)
    {
        command.Add(phase);
        command.Add(starts);
    }

    public (string X, string Y)? Plane(CommandContext context, Model model)
    {
        if (context.Get(phase) is not { } text)
        {
            return null;
        }

        return CommonOptions.SplitAtCommas(text) is [var x, var y]
            ? (StateName(x, model), StateName(y, model))
            : throw new InputException("--phase takes two states, as in S,I");
    }

    public Dictionary<string, double>[] Starts(CommandContext context, Model model) =>
        Array.ConvertAll(context.Get(starts) ?? [], start => Start(start, model));

    private static Dictionary<string, double> Start(string text, Model model)
    {
        string Assignment(string part) => part.Split('=', 2) is [var name, var value]
            ? $"{StateName(name.Replace("(0)", "", StringComparison.Ordinal), model)}(0)={value.Trim()}"
            : throw new InputException("--start takes states and their values, as in S=1.5,E=1.1");

        return model.Inputs.Parse(CommonOptions.SplitAtCommas(text).Select(Assignment), "--start");
    }

    private static string StateName(string typed, Model model)
    {
        var name = string.Concat(typed.Where(letter => letter is not (' ' or '\'')));
        var names = model.States.Select(state => state.Name).ToArray();
        return Array.Find(names, other => other == typed.Trim() || other == name) ?? throw new InputException(
            $"{Spelling.Quote(typed.Trim())} is not a state of {model.Name}; "
            + Spelling.Suggest(name, names, "there are " + Spelling.List(names)));
    }
}
