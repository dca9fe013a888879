using System.CommandLine;
using System.CommandLine.Help;
using Sweep.Models;

namespace Sweep.Cli.Shell;

/// <summary>Parses the arguments and runs the command that they name.</summary>
internal sealed class CommandLine
{
    private readonly Option<bool> version = new("--version") { Description = "Shows the version." };
    private readonly IReadOnlyList<string> arguments;
    private readonly ParseResult parsed;

    public CommandLine(Command root, IReadOnlyList<string> arguments)
    {
        root.Options.Add(new HelpOption { Description = "Shows help and examples.", Action = new HelpWithExamples() });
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
            return (ExitCode)parsed.Invoke(new() { Output = terminal.Out, EnableDefaultExceptionHandler = false });
        }

        if (parsed.GetResult(version) is { Implicit: false })
        {
            terminal.Out.WriteLine(Studies.Runs.Product.Version);
            return ExitCode.Done;
        }

        var path = Command is SweepCommand ? "sweep " + Command.Name : "sweep";
        return new Misuse(parsed, arguments).Explain() is { } misuse
            ? throw new InputException($"{path}: {misuse}\nSee '{path} --help'.")
            : ((SweepCommand)Command).Run(new CommandContext(parsed, arguments, terminal, cancellation));
    }
}
