using System.CommandLine;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Cli.Tests;

/// <summary>The reference pages for models, studies and commands say what the program does.</summary>
public sealed class ReferencePageTests
{
    [Fact]
    public void The_models_shown_are_valid_and_every_built_in_one_is_listed()
    {
        Assert.Equal([4, 2], Blocks("models.md", "model").Select(text => Model.Parse(text).States.Count));
        Assert.All(Model.BuiltInNames, name =>
            Assert.Contains($"| `{name}` |", Page("models.md"), StringComparison.Ordinal));
    }

    [Fact]
    public void The_studies_shown_are_valid() =>
        Assert.Equal(
            [303, 1, 1],
            Blocks("studies.md", "toml").Select(text => Study.Parse(text, folder: Repository.Example("")).Cells));

    [Fact]
    public void Every_command_is_shown_in_a_line_that_parses_and_every_option_is_described()
    {
        var lines = Blocks("commands.md", "sh")
            .SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        var parsed = lines.Select(line => Root.Create().Parse(line["sweep ".Length..])).ToList();
        var commands = Root.Create().Subcommands;

        Assert.Empty(parsed.SelectMany(result => result.Errors));
        Assert.Equal(
            commands.Select(c => c.Name).ToHashSet(),
            parsed.Select(result => result.CommandResult.Command.Name).ToHashSet());
        Assert.All(commands.SelectMany(c => c.Options), option =>
            Assert.Contains("`" + option.Name, Page("commands.md"), StringComparison.Ordinal));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Repository.Root, "docs", name));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Page(page).Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);
}
