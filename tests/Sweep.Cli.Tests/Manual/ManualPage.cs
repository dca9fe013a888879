using System.Text.RegularExpressions;

namespace Sweep.Cli.Tests.Manual;

/// <summary>A fenced block. A fence that says <c>file=NAME</c> holds a file that the reader is told to save.</summary>
internal sealed record Block(string Language, string File, string Text)
{
    public string[] Lines => Text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A Markdown page of the manual, as its reader follows it.</summary>
internal sealed partial class ManualPage(string path)
{
    private readonly string text = File.ReadAllText(Path.Combine(Repository.Root, path));

    public IEnumerable<Block> Blocks =>
        Fence()
            .Matches(text)
            .Select(match => new Block(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value));

    /// <summary>The sentences that it quotes from reports.</summary>
    public IEnumerable<string> Quotations => Quotation().Matches(text).Select(match => match.Groups[1].Value);

    /// <summary>The files that its links and images refer to.</summary>
    public IEnumerable<string> Targets => Link().Matches(CodeSpan().Replace(Fence().Replace(text, ""), ""))
        .Select(match => Path.Combine(Repository.Root, Path.GetDirectoryName(path), match.Groups[1].Value));

    /// <summary>Saves its files in a folder, and runs its <c>sweep</c> commands there.</summary>
    public List<CliResult> Follow(ScratchFolder folder)
    {
        foreach (var block in Blocks.Where(block => block.File != ""))
        {
            folder.Write(block.File, block.Text);
        }

        var commands = Blocks
            .Where(block => block.Language == "sh")
            .SelectMany(block => block.Lines)
            .Where(line => line.StartsWith("sweep ", StringComparison.Ordinal));
        return [.. commands.Select(line =>
            SweepProcess.Run(Word().Matches(line).Skip(1).Select(word => word.Value.Trim('"')), folder.Root)
                .Expect(0))];
    }

    [GeneratedRegex(@"^```(\w*)(?: file=(\S+))?\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex CodeSpan();

    [GeneratedRegex("^> (.+)$", RegexOptions.Multiline)]
    private static partial Regex Quotation();

    [GeneratedRegex(@"(?:\]\(|src="")(?!https?:)([^)""#\s]+)")]
    private static partial Regex Link();

    [GeneratedRegex(@"""[^""]*""|\S+")]
    private static partial Regex Word();
}
