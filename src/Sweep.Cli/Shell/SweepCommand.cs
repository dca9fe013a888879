using System.CommandLine;

namespace Sweep.Cli.Shell;

/// <summary>
/// A command of <c>sweep</c>. It throws to fail: <see cref="Failures"/> gives the message and the exit code.
/// </summary>
internal abstract class SweepCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    /// <summary>Whole command lines, which its help shows.</summary>
    public IReadOnlyList<string> Examples { get; } = examples;

    /// <summary>How long it may take to stop after Ctrl-C, before the process ends without it.</summary>
    public virtual TimeSpan TimeToStop => TimeSpan.FromSeconds(1);

    public abstract ExitCode Run(CommandContext context);
}
