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
        if (words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } option)
        {
            return Unknown("option", option.Split('=')[0], Command.Options.Select(o => o.Name).Union([help.Name]));
        }

        return (Command, parsed.UnmatchedTokens) switch
        {
            (not SweepCommand, [var word, ..]) => Unknown("command", word, Command.Subcommands.Select(c => c.Name)),
            (not SweepCommand, _) => "a command is missing",
            (_, [var word, ..]) => $"{Spelling.Quote(word)} was not expected" + AdviceOn(word),
            _ when parsed.Errors is [{ SymbolResult: ArgumentResult { Parent: CommandResult, Tokens: [] } missing }, ..] =>
                $"{missing.Argument.Name} is missing; for example: {((SweepCommand)Command).Examples[0]}",
            _ => parsed.Errors.Count > 0 ? string.Join('\n', parsed.Errors.Select(error => error.Message).Distinct()) : null,
        };
    }

    private string AdviceOn(string stray) =>
        stray.Contains('=') || arguments.Contains("--set") ? "; each value needs its own --set and no spaces, as in --set beta=0.3" : "";

    private static string Unknown(string kind, string word, IEnumerable<string> known) =>
        $"there is no {kind} {Spelling.Quote(word)}; {Spelling.Suggest(word, known, $"the {kind}s are {string.Join(", ", known)}")}";
}
