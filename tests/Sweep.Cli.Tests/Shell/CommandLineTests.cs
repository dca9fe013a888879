using System.CommandLine;
using System.Diagnostics;
using Sweep.Cli.Shell;
using Sweep.Models;

namespace Sweep.Cli.Tests.Shell;

public sealed class CommandLineTests
{
    public static TheoryData<string> Commands => [.. Root.Create().Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_shows_examples_that_the_command_accepts(string name)
    {
        var examples = InProcess.Run(name, "--help").Expect(0).Out.Split(
            "Examples:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
        {
            var parsed = Root.Create().Parse(example.Split(" > ")[0].Trim()["sweep ".Length..]);
            Assert.Empty(parsed.Errors);
            Assert.Equal(name, parsed.CommandResult.Command.Name);
        });
        Assert.Contains($"  sweep {name}", InProcess.Run().Expect(0).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void The_version_is_that_of_the_build() =>
        Assert.Contains(
            $"<Version>{SweepProcess.Run(["--version"]).Expect(0).Out.TrimEnd('\n')}</Version>",
            File.ReadAllText(Path.Combine(Repository.Root, "Directory.Build.props")),
            StringComparison.Ordinal);

    [Theory]
    [InlineData("modles", "did you mean 'models'?")]
    [InlineData("init", "DIR is missing")]
    [InlineData("init --hlep", "did you mean '--help'?")]
    [InlineData("models sir extra", "'extra' was not expected")]
    [InlineData("analyze sir -json", "did you mean '--json'?")]
    [InlineData("analyze sir –set beta=1", "did you mean '--set'?")]
    [InlineData("analyze sir -o here", "did you mean '--out'?")]
    [InlineData("analyze sir --beta 1", "the options are")]
    [InlineData("analyze my thesis.model", "needs quotes")]
    [InlineData("analyze sir --out --json", "name is missing")]
    [InlineData("simulate sir --until 1 --out rows.csv", "looks like a file")]
    [InlineData("simulate sir 365", "did you mean --until 365?")]
    [InlineData("simulate sir --until 1 --start S=-1", "--start: ")]
    [InlineData("simulate sir --until 1 --method RK4", "needs a step")]
    [InlineData("study.toml", "sweep run study.toml")]
    [InlineData("run sir", "is a model, not a study")]
    [InlineData("models sirr", "did you mean 'sir'?")]
    [InlineData("models @sir", "no built-in model '@sir'")]
    [InlineData("models \u001B[2J\u202E", @"'\u001B[2J\u202E'")]
    public void Misuse_is_bad_input_and_prints_no_result(string arguments, string message)
    {
        var result = InProcess.Run(arguments.Split(' ')).Expect(2);

        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Empty(result.Out);
    }

    [Fact]
    public void Every_failure_has_a_message_and_an_exit_code_and_no_stack_trace()
    {
        Assert.Equal(new(2, "so far\n", "bad\n"), Throwing(new AggregateException(new InputException("bad"))));
        Assert.Equal(new(1, "so far\n", "sweep: disk full\n"), Throwing(new IOException("disk full")));
        Assert.Equal(new(130, "so far\n", "sweep: interrupted\n"), Throwing(new OperationCanceledException()));
        Assert.Matches(@"^sweep: unexpected InvalidOperationException: oops\n[^\n]*\n$",
            Throwing(new InvalidOperationException("oops")).Expect(1).Error);
    }

    [Theory]
    [InlineData("beta=1/28", "beta=1/28")]
    [InlineData("I(0)=5", "\"I(0)=5\"")]
    [InlineData("my file", "\"my file\"")]
    [InlineData("", "\"\"")]
    public void An_argument_is_quoted_only_if_a_shell_would_split_it(string argument, string typed) =>
        Assert.Equal(typed, CommandContext.Quote(argument));

    [Fact]
    public void Output_is_UTF8_in_any_locale() => Assert.Contains(
        "'βéta'", SweepProcess.Run(["models", "βéta"], "", ("LC_ALL", "de_DE.ISO-8859-1")).Expect(2).Error,
            StringComparison.Ordinal);

    [Fact]
    public void A_closed_pipe_ends_the_output_quietly()
    {
        string[] arguments = [SweepProcess.Assembly, "models", "seihcrd"];
        using var sweep = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        sweep.StandardOutput.Close();

        Assert.Empty(sweep.StandardError.ReadToEnd());
        sweep.WaitForExit();
        Assert.Equal(0, sweep.ExitCode);
    }

    private static CliResult Throwing(Exception fault) =>
        InProcess.Run(
            new Command("sweep") { new FailingCommand(fault) }, ["fail"], new CancellationToken(canceled: true));

    private sealed class FailingCommand(Exception fault) : SweepCommand("fail", "Fails.", "sweep fail")
    {
        public override ExitCode Run(CommandContext context)
        {
            context.Terminal.Out.WriteLine("so far");
            throw fault;
        }
    }
}
