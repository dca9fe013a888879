namespace Sweep.Models.Text;

/// <summary>The text of a file or an option, with every line ending as a line feed.</summary>
internal sealed class SourceText
{
    private readonly List<int> lineStarts = [0];

    public SourceText(string file, string text)
    {
        File = file;
        Text = text.TrimStart('\uFEFF').ReplaceLineEndings("\n");
        for (var end = Text.IndexOf('\n'); end >= 0; end = Text.IndexOf('\n', end + 1))
        {
            lineStarts.Add(end + 1);
        }
    }

    public string File { get; }

    public string Text { get; }

    /// <summary>The comment lines that the text starts with, without their marks.</summary>
    public string OpeningComment => string.Join('\n', Text.TrimStart().Split('\n')
        .TakeWhile(line => line.TrimStart().StartsWith('#'))
        .Where(line => !TextDecoder.DeclaresEncoding(line))
        .Select(line => line.Trim().TrimStart('#').Trim())).Trim();

    private bool IsOption { get; init; }

    /// <summary>The value of a command-line option, whose faults have no line number.</summary>
    public static Place OfOption(string option, string value) =>
        new(new SourceText(option, value) { IsOption = true }, 0);

    public Place At(int offset) => new(this, offset);

    /// <summary>The line that holds an offset, counted from 1.</summary>
    public int LineOf(int offset)
    {
        var found = lineStarts.BinarySearch(offset);
        return found >= 0 ? found + 1 : ~found;
    }

    public Diagnostic Diagnose(int offset, string message, string suggestion)
    {
        var line = LineOf(offset);
        var start = lineStarts[line - 1];
        var end = line < lineStarts.Count ? lineStarts[line] - 1 : Text.Length;
        return new Diagnostic(message)
        {
            File = File,
            Line = IsOption ? 0 : line,
            Column = Math.Min(offset, end) - start + 1,
            SourceLine = Text[start..end],
            Suggestion = suggestion,
        };
    }
}
