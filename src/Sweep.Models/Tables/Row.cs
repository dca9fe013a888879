using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>
/// A cell: its trimmed text, or the number that a workbook holds there. It points into the text of its file, since a
/// million strings would cost more than reading their numbers does.
/// </summary>
internal readonly record struct Cell
{
    private const string Invisible = "\uFEFF\u200B\u200E\u200F\u2060";

    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "NA", "N/A", "#N/A", "#NV", "N.A.", "<NA>", "NaN", "null", "none", "-", "--", "–", "—", "−", ".", "..", "?",
    };

    // A text that holds it, or a number.
    private readonly object? source;
    private readonly int start;
    private readonly int length;

    public Cell(string text)
        : this(text, 0, text.Length)
    {
    }

    public Cell(double number)
        : this(number, 0, 0)
    {
    }

    private Cell(object source, int start, int length)
    {
        this.source = source;
        this.start = start;
        this.length = length;
    }

    /// <summary>Its text, which is empty if it holds a number.</summary>
    public ReadOnlySpan<char> Written => (source as string).AsSpan(start, length);

    public double? Number => source as double?;

    public string Text => source is double number ? Spelling.Number(number) : Written.ToString();

    public bool IsEmpty => length == 0 && source is not double;

    public bool IsMissing => source is not double && MissingMarks.Contains(Text);

    /// <summary>Its value with either decimal mark, or null if it is no number.</summary>
    public double? AnyNumber => Number ?? WrittenNumber.Parse(Written, '.') ?? WrittenNumber.Parse(Written, ',');

    public bool IsNumeric => AnyNumber is not null;

    public static Cell Of(string text) => Of(text, 0, text.Length);

    /// <summary>A part of a text, without the blanks and invisible marks around it.</summary>
    public static Cell Of(string text, int start, int end)
    {
        static bool IsPadding(char c) => char.IsWhiteSpace(c) || (!char.IsAscii(c) && Invisible.Contains(c));
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        return new Cell(text, start, end - start);
    }

    public bool Equals(Cell other) => Number == other.Number && Written.SequenceEqual(other.Written);

    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Text;
}

/// <summary>A row that is not empty, and the line of the file or the row of the sheet that it starts on.</summary>
internal sealed record Row(int Line, Cell[] Cells)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;

    public int Filled => Cells.Count(cell => !cell.IsEmpty);

    /// <summary>Whether it is a comment, as opposed to a spreadsheet's error such as #N/A or #REF!.</summary>
    public bool IsComment => this[0] is { Text: ['#', ..] and not [.., '!'], IsMissing: false } && Filled == 1;
}
