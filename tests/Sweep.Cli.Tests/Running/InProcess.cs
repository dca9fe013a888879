using System.CommandLine;
using Sweep.Cli.Shell;

namespace Sweep.Cli.Tests;

/// <summary>Runs <c>sweep</c> within the test's process, which is quick. Give it absolute paths.</summary>
internal static class InProcess
{
    public static CliResult Run(params string[] arguments) => Run(arguments, CancellationToken.None);

    public static CliResult Run(string[] arguments, CancellationToken cancellation) =>
        Run(Root.Create(), arguments, cancellation);

    /// <summary>Runs it on a thread of its own.</summary>
    public static Task<CliResult> Start(string[] arguments) => Task.Factory
        .StartNew(() => Run(arguments), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
        .WaitAsync(SweepProcess.Patience);

    public static CliResult Run(Command root, string[] arguments, CancellationToken cancellation)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var exitCode = new CommandLine(root, arguments).Run(new Terminal(output, error), cancellation);
        return new CliResult(exitCode, output.ToString(), error.ToString());
    }
}
