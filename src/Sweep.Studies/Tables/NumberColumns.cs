using Sweep.Models;

namespace Sweep.Studies.Tables;

/// <summary>Reads columns of numbers, with the one decimal mark that the table's cells allow.</summary>
internal sealed class NumberColumns
{
    private readonly Table table;
    private readonly char mark;

    /// <summary>The first cell that only <see cref="mark"/> can read.</summary>
    private readonly (Row Row, int Column)? witness;

    public NumberColumns(Table table, IReadOnlyList<int> columns)
    {
        this.table = table;
        if (table.Source.DecimalMark is { } declared)
        {
            mark = declared;
            return;
        }

        // Columns that are not used are asked only if the others leave it open.
        var (doubtful, others) = (Marked(columns).FirstOrDefault(), Enumerable.Range(0, table.Header.Cells.Length).Except(columns).ToList());
        var shown = doubtful.Row is null ? default : Marked(columns).Concat(Marked(others)).FirstOrDefault(cell => cell.Point is null || cell.Comma is null);
        witness = shown.Row is null ? null : (shown.Row, shown.Column);
        mark = shown.Row is not null ? (shown.Point is null ? ',' : '.')
            : doubtful.Row is null || IsPlainCsv(columns) ? '.'
            : throw table.Error(
                doubtful.Row,
                doubtful.Column,
                FormattableString.Invariant($"could be {doubtful.Point} or {doubtful.Comma}"),
                table.Source.Add("the decimal mark: decimal = \".\" or decimal = \",\""));
    }

    /// <summary>A column's numbers, with NaN where one is missing.</summary>
    public double[] Read(int column) => [.. table.Rows.Select(row => row[column] switch
    {
        { IsNumber: true } cell => cell.Number,
        { IsMissing: true } => double.NaN,
        var cell => NumberText.Parse(cell.Text, mark) ?? throw NotANumber(row, column),
    })];

    /// <summary>The cells whose reading depends on the decimal mark.</summary>
    private IEnumerable<(Row? Row, int Column, double? Point, double? Comma)> Marked(IReadOnlyList<int> columns) =>
        from row in table.Rows
        from column in columns
        let text = row[column].Written
        where text is not null && text.AsSpan().ContainsAny('.', ',')
        let cell = ((Row?)row, column, Point: NumberText.Parse(text, '.'), Comma: NumberText.Parse(text, ','))
        where cell.Point != cell.Comma
        select cell;

    /// <summary>Between commas, or alone on its line, 1.234 is what any program writes for a little over one.</summary>
    private bool IsPlainCsv(IReadOnlyList<int> columns) =>
        (table.Sheet.Separator == ',' || (table.Sheet.Separator is not null && table.Header.Cells.Length == 1))
        && Marked(columns).All(cell => !cell.Row![cell.Column].Text.Contains(','));

    private InputException NotANumber(Row row, int column)
    {
        var fitsOtherMark = NumberText.Parse(row[column].Text, mark == '.' ? ',' : '.') is not null;
        return (fitsOtherMark, witness) switch
        {
            (true, var (other, at)) => table.Error(
                row, column, FormattableString.Invariant($"has another decimal mark than '{other[at].Text}' on line {other.Line}"), "use one throughout"),
            (true, null) => table.Error(row, column, $"is not a number when the decimal mark is '{mark}'", "mend the cell, or the key 'decimal'"),
            _ => table.Error(row, column, "is not a number", "write a plain number, and leave a missing one empty"),
        };
    }
}
