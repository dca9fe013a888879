using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Cli.Shell;

/// <summary>Parses the arguments and runs the command that they name.</summary>
internal sealed class CommandLine
{
    private readonly Option<bool> version = new("--version") { Description = "Shows the version." };
    private readonly HelpOption help = new() { Description = "Shows help and examples.", Action = new HelpWithExamples() };
    private readonly IReadOnlyList<string> arguments;
    private readonly ParseResult parsed;

    public CommandLine(Command root, IReadOnlyList<string> arguments)
    {
        root.Options.Add(help);
        root.Options.Add(version);
        this.arguments = arguments;

        // An argument that starts with @ is a name like any other, not a file of more arguments.
        parsed = root.Parse(
            arguments switch { [] => ["--help"], ["help", ..] => [.. arguments.Skip(1), "--help"], _ => arguments },
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
    }

    public TimeSpan TimeToStop => (Command as SweepCommand)?.TimeToStop ?? TimeSpan.Zero;

    private Command Command => parsed.CommandResult.Command;

    private IEnumerable<string> Commands => Command.Subcommands.Select(command => command.Name);

    public int Run(Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            try
            {
                return (int)Dispatch(terminal, cancellation);
            }
            finally
            {
                terminal.Out.Flush();
            }
        }
        catch (Exception fault)
        {
            return (int)Failures.Report(fault, terminal, cancellation);
        }
    }

    private ExitCode Dispatch(Terminal terminal, CancellationToken cancellation)
    {
        if (parsed.Action is HelpWithExamples)
        {
            return (ExitCode)parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, EnableDefaultExceptionHandler = false });
        }

        if (parsed.GetResult(version) is { Implicit: false })
        {
            terminal.Out.WriteLine(typeof(CommandLine).Assembly.GetName().Version!.ToString(3));
            return ExitCode.Done;
        }

        var path = Command is SweepCommand ? "sweep " + Command.Name : "sweep";
        return Misuse() is { } misuse
            ? throw new InputException($"{path}: {misuse}\nSee '{path} --help'.")
            : ((SweepCommand)Command).Run(new CommandContext(parsed, arguments, terminal, cancellation));
    }

    private string? Misuse()
    {
        // The parser takes a misspelt option for a positional argument, and then blames whatever follows it.
        var positional = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value);
        var words = (arguments.Contains("--") ? [] : positional).Concat(parsed.UnmatchedTokens);
        if (words.FirstOrDefault(word => word is ['-', '-' or (>= 'a' and <= 'z'), ..] or ['–' or '—', _, ..]) is { } option)
        {
            return UnknownOption(option.Split('=')[0]);
        }

        return (Command, parsed.UnmatchedTokens) switch
        {
            (not SweepCommand, [var word, ..]) => Path.GetExtension(word) switch
            {
                ".toml" => $"a command is missing; try: sweep run {CommandContext.Quote(word)}",
                ".model" => $"a command is missing; try: sweep analyze {CommandContext.Quote(word)}",
                _ => $"there is no command {Spelling.Quote(word)}; {Spelling.Suggest(word, Commands, "the commands are " + string.Join(", ", Commands))}",
            },
            (not SweepCommand, _) => "a command is missing",
            (_, [var word, ..]) => $"{Spelling.Quote(word)} was not expected" + AdviceOn(word),
            _ when parsed.Errors is [{ SymbolResult: ArgumentResult { Parent: CommandResult, Tokens: [] } missing }, ..] =>
                $"{missing.Argument.Name} is missing; for example: {((SweepCommand)Command).Examples[0]}",
            _ => parsed.Errors.Count > 0 ? string.Join('\n', parsed.Errors.Select(error => error.Message).Distinct()) : null,
        };
    }

    private string AdviceOn(string stray) =>
        stray.Contains('=') || arguments.Contains("--set") ? "; each value needs its own --set and no spaces, as in --set beta=0.3"
        : Command.Options.FirstOrDefault(option => option.Required && parsed.GetResult(option) is not { Tokens.Count: > 0 }) is { } missing
            ? $"; did you mean {missing.Name} {CommandContext.Quote(stray)}?"
            : "; a path with spaces needs quotes";

    /// <summary>The dashes do not count, since people type one, and a word processor joins two.</summary>
    private string UnknownOption(string typed)
    {
        var known = Command.Options.Select(option => option.Name).Union([help.Name]).ToList();
        var word = typed.TrimStart('-', '–', '—');
        var meant = word.Length == 1 ? known.Find(name => name[2] == word[0]) : Spelling.Nearest(word, known.Select(name => name[2..]))?.Insert(0, "--");
        return $"there is no option {Spelling.Quote(typed)}; " + (meant is null ? "the options are " + string.Join(", ", known) : $"did you mean '{meant}'?");
    }
}
