using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>A cell: its trimmed text, or the number that a workbook holds there.</summary>
internal readonly record struct Cell(string? Written, double? Number = null)
{
    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "NA", "N/A", "#N/A", "#NV", "N.A.", "<NA>", "NaN", "null", "none", "-", "--", "–", "—", "−", ".", "..", "?",
    };

    public string Text => Written ?? (Number is { } number ? Spelling.Number(number) : "");

    public bool IsEmpty => Number is null && string.IsNullOrEmpty(Written);

    public bool IsMissing => Number is null && MissingMarks.Contains(Text);

    /// <summary>Its value with either decimal mark, or null if it is no number.</summary>
    public double? AnyNumber => Number ?? WrittenNumber.Parse(Text, '.') ?? WrittenNumber.Parse(Text, ',');

    public bool IsNumeric => AnyNumber is not null;

    public static Cell Of(ReadOnlySpan<char> text) =>
        new(text.Trim().Trim("\uFEFF\u200B\u200E\u200F\u2060").Trim().ToString());
}

/// <summary>A row that is not empty, and the line of the file or the row of the sheet that it starts on.</summary>
internal sealed record Row(int Line, Cell[] Cells)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;

    public int Filled => Cells.Count(cell => !cell.IsEmpty);

    /// <summary>Whether it is a comment, as opposed to a spreadsheet's error such as #N/A or #REF!.</summary>
    public bool IsComment => this[0] is { Text: ['#', ..] and not [.., '!'], IsMissing: false } && Filled == 1;
}
