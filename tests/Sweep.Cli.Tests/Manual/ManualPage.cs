using System.Globalization;
using System.Text.RegularExpressions;

namespace Sweep.Cli.Tests.Manual;

/// <summary>A fenced block. A fence that says <c>file=NAME</c> holds a file that the reader is told to save.</summary>
internal sealed record Block(string Language, string File, string Text);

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

    /// <summary>The files that its links and images refer to, each with the name of a heading or with "".</summary>
    public IEnumerable<(string File, string Anchor)> Targets =>
        from match in Link().Matches(CodeSpan().Replace(Prose, ""))
        let file = match.Groups[1].Value is [_, ..] other ? other : Path.GetFileName(path)
        select (Path.Combine(Repository.Root, Path.GetDirectoryName(path), file), match.Groups[2].Value);

    /// <summary>The entries of all its matrices of numbers, row by row.</summary>
    public IEnumerable<double> MatrixEntries => NumericMatrix().Matches(text)
        .SelectMany(match => match.Groups[1].Value.Split([' ', '&', '\\'], StringSplitOptions.RemoveEmptyEntries))
        .Select(entry => double.Parse(entry, CultureInfo.InvariantCulture));

    /// <summary>The names by which links refer to its headings.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose).Select(match =>
        Punctuation().Replace(match.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private string Prose => Fence().Replace(text, "");

    /// <summary>The text of all its blocks in one language.</summary>
    public string Joined(string language) =>
        string.Concat(Blocks.Where(block => block.Language == language).Select(block => block.Text));

    /// <summary>
    /// Saves its files in a folder, and runs its <c>sweep</c> commands there. The explorer would serve until it is
    /// stopped, so it is only checked that the file to explore is there.
    /// </summary>
    public List<CliResult> Follow(ScratchFolder folder)
    {
        foreach (var block in Blocks.Where(block => block.File != ""))
        {
            folder.Write(block.File, block.Text);
        }

        var commands = Joined("sh").Split('\n')
            .Where(line => line.StartsWith("sweep ", StringComparison.Ordinal))
            .Select(line => Word().Matches(line.Split('#')[0]).Skip(1).Select(word => word.Value.Trim('"')).ToArray())
            .ToLookup(words => words[0] == "explore");
        var results = commands[false].Select(words => SweepProcess.Run(words, folder.Root).Expect(0)).ToList();
        Assert.All(commands[true], words => Assert.True(File.Exists(folder.PathOf(words[1])), words[1]));
        return results;
    }

    [GeneratedRegex(@"^```(\w*)(?: file=(\S+))?\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex("`[^`\n]*`")]
    private static partial Regex CodeSpan();

    [GeneratedRegex("^> (.+)$", RegexOptions.Multiline)]
    private static partial Regex Quotation();

    [GeneratedRegex(@"(?:\]\(|src="")(?!https?:)([^)""#\s]*)#?([^)""\s]*)")]
    private static partial Regex Link();

    [GeneratedRegex(@"\\begin\{pmatrix\}([-\d.&\\ ]+)\\end")]
    private static partial Regex NumericMatrix();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"""[^""]*""|\S+")]
    private static partial Regex Word();
}
