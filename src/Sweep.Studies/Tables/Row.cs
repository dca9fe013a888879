using Sweep.Models.Text;

namespace Sweep.Studies.Tables;

/// <summary>A cell: its trimmed text, or the number that a workbook holds there.</summary>
internal readonly record struct Cell(string? Written, double? Number = null)
{
    private static readonly HashSet<string> MissingMarks =
        new(["", "NA", "N/A", "#N/A", "#NV", "N.A.", "<NA>", "NaN", "null", "none", "-", "--", "–", "—", "−", ".", "..", "?"], StringComparer.OrdinalIgnoreCase);

    public string Text => Written ?? (Number is { } number ? Spelling.Number(number) : "");

    public bool IsEmpty => Number is null && string.IsNullOrEmpty(Written);

    public bool IsMissing => Number is null && MissingMarks.Contains(Text);

    /// <summary>Whether it is a number with either decimal mark.</summary>
    public bool IsNumeric => (Number ?? WrittenNumber.Parse(Text, '.') ?? WrittenNumber.Parse(Text, ',')) is not null;

    public static Cell Of(ReadOnlySpan<char> text) => new(text.Trim().Trim("\uFEFF\u200B\u200E\u200F\u2060").Trim().ToString());
}

/// <summary>A row that is not empty, and the line of the file or the row of the sheet that it starts on.</summary>
internal sealed record Row(int Line, Cell[] Cells)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : default;

    public int Filled => Cells.Count(cell => !cell.IsEmpty);
}
