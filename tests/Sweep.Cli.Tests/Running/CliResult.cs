namespace Sweep.Cli.Tests;

/// <summary>How a command ended, and what it printed.</summary>
internal sealed record CliResult(int ExitCode, string Out, string Error)
{
    /// <summary>Asserts the exit code, showing what was printed if it is another.</summary>
    public CliResult Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, got {ExitCode}.\n{Error}\n{Out}");
        return this;
    }
}
