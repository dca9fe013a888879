using System.Globalization;
using System.Text;

namespace Sweep.Models;

/// <summary>A fault in some input, with its place where it has one.</summary>
/// <param name="Message">What is wrong.</param>
public sealed record Diagnostic(string Message)
{
    private const int ExcerptWidth = 120;

    /// <summary>The file or the option at fault; empty if there is none.</summary>
    public string File { get; init; } = "";

    /// <summary>The line, counted from 1; 0 if the fault has none.</summary>
    public int Line { get; init; }

    /// <summary>The column within <see cref="SourceLine"/>, counted from 1; 0 if the fault has none.</summary>
    public int Column { get; init; }

    /// <summary>The text of the line at fault; empty if there is none.</summary>
    public string SourceLine { get; init; } = "";

    /// <summary>How to mend it; empty if there is no advice.</summary>
    public string Suggestion { get; init; } = "";

    /// <summary>The place, the message and the suggestion, then the line with a caret under the column.</summary>
    public override string ToString()
    {
        var place = (Line, Column) switch
        {
            (0, _) => File,
            (_, 0) => string.Create(CultureInfo.InvariantCulture, $"{File}:{Line}"),
            _ => string.Create(CultureInfo.InvariantCulture, $"{File}:{Line}:{Column}"),
        };
        return (place.Length > 0 ? place + ": " : "") + Message + (Suggestion.Length > 0 ? "; " + Suggestion : "")
            + Excerpt();
    }

    private string Excerpt()
    {
        if (SourceLine.Length == 0)
        {
            return "";
        }

        var caret = Math.Clamp(Column - 1, 0, SourceLine.Length);
        var start = Math.Max(0, Math.Min(caret - (ExcerptWidth / 2), SourceLine.Length - ExcerptWidth));
        var end = Math.Min(SourceLine.Length, start + ExcerptWidth);
        var before = (start > 0 ? "…" : "") + Printable(SourceLine[start..caret]);
        var shown = $"\n    {before}{Printable(SourceLine[caret..end])}{(end < SourceLine.Length ? "…" : "")}";
        return Column == 0 ? shown : $"{shown}\n    {new string(' ', before.EnumerateRunes().Count(TakesSpace))}^";
    }

    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    private static bool TakesSpace(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is not (UnicodeCategory.NonSpacingMark or UnicodeCategory.Format);
}
