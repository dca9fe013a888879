using System.CommandLine;
using System.CommandLine.Parsing;
using Sweep.Models.Text;

namespace Sweep.Cli.Shell;

/// <summary>Says what is wrong with a command line, and what was probably meant.</summary>
internal sealed class Misuse(ParseResult parsed, IReadOnlyList<string> arguments)
{
    private Command Command => parsed.CommandResult.Command;

    /// <summary>The advice, or null if the command line is sound.</summary>
    public string? Explain()
    {
        // The parser takes a misspelt option for a positional argument, and then blames whatever follows it.
        var positional = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        var words = arguments.Contains("--") ? [] : positional.Select(token => token.Value);
        if (words.Concat(parsed.UnmatchedTokens).FirstOrDefault(LooksLikeOption) is { } option)
        {
            return UnknownOption(option.Split('=')[0]);
        }

        if (Command is not SweepCommand command)
        {
            return parsed.UnmatchedTokens is [var word, ..] ? UnknownCommand(word) : "a command is missing";
        }

        if (parsed.UnmatchedTokens is [var stray, ..])
        {
            return $"{Spelling.Quote(stray)} was not expected; {AdviceOn(stray)}";
        }

        return parsed.Errors switch
        {
            [] => null,
            [{ SymbolResult: ArgumentResult { Parent: CommandResult, Tokens: [] } missing }, ..] =>
                $"{missing.Argument.Name} is missing; for example: {command.Examples[0]}",
            var errors => string.Join('\n', errors.Select(error => error.Message).Distinct()),
        };
    }

    private static bool LooksLikeOption(string word) =>
        word is ['-', '-' or (>= 'a' and <= 'z'), ..] or ['–' or '—', _, ..];

    private string UnknownCommand(string word)
    {
        var known = Command.Subcommands.Select(command => command.Name).ToList();
        return Path.GetExtension(word) switch
        {
            ".toml" => $"a command is missing; try: sweep run {CommandContext.Quote(word)}",
            ".model" => $"a command is missing; try: sweep analyze {CommandContext.Quote(word)}",
            _ => $"there is no command {Spelling.Quote(word)}; "
                + Spelling.Suggest(word, known, "the commands are " + string.Join(", ", known)),
        };
    }

    private string AdviceOn(string stray)
    {
        if (stray.Contains('=') || arguments.Contains("--set"))
        {
            return "each value needs its own --set and no spaces, as in --set beta=0.3";
        }

        bool IsMissing(Option option) => option.Required && parsed.GetResult(option) is not { Tokens.Count: > 0 };
        return Command.Options.FirstOrDefault(IsMissing) is { } missing
            ? $"did you mean {missing.Name} {CommandContext.Quote(stray)}?"
            : "a path with spaces needs quotes";
    }

    /// <summary>The dashes do not count, since people type one, and a word processor joins two.</summary>
    private string UnknownOption(string typed)
    {
        var known = Command.Options.Select(option => option.Name).Union(["--help"]).ToList();
        var word = typed.TrimStart('-', '–', '—');
        var meant = word.Length == 1
            ? known.Find(name => name[2] == word[0])
            : Spelling.Nearest(word, known.Select(name => name[2..]))?.Insert(0, "--");
        var advice = meant is null ? "the options are " + string.Join(", ", known) : $"did you mean '{meant}'?";
        return $"there is no option {Spelling.Quote(typed)}; {advice}";
    }
}
