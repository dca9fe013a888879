using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>
/// A rectangle of numbers, with or without a row of labels above it and a column of labels beside it.
/// </summary>
internal sealed class MatrixTable
{
    private MatrixTable(Table table, int firstColumn, int columns, bool hasHeader, bool hasRowLabels)
    {
        Rows = table.Rows.Count;
        Columns = columns;
        HeaderLine = table.Header.Line;
        Lines = [.. table.Rows.Select(row => row.Line)];
        int[] entries = [.. Enumerable.Range(firstColumn, columns)];
        ColumnLabels = hasHeader ? Array.ConvertAll(entries, column => table.Label(table.Header, column)) : null;
        RowLabels = hasRowLabels ? [.. table.Rows.Select(row => table.Label(row, firstColumn - 1))] : null;
        Values = new double[Rows * Columns];
        var numbers = new NumberColumns(table, entries);
        foreach (var (i, row) in table.Rows.Index())
        {
            for (var j = 0; j < Columns; j++)
            {
                var value = numbers.Read(row, entries[j]);
                Values[(i * Columns) + j] = !double.IsNaN(value) ? value : throw table.Source.Error(
                    row.Line, $"this row has no entry in column {table.Title(entries[j])}", "write 0 for none");
            }
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    public string[]? RowLabels { get; }

    public string[]? ColumnLabels { get; }

    /// <summary>The entries, row after row.</summary>
    public double[] Values { get; }

    /// <summary>The line of the column labels, or of the first row if there are none.</summary>
    public int HeaderLine { get; }

    /// <summary>The line of each row.</summary>
    public int[] Lines { get; }

    /// <summary>
    /// Reads a matrix of whatever shape the file has. The expected shape, if given, only helps to tell labels that
    /// are numbers from entries: the caller still has to compare it with the result.
    /// </summary>
    public static MatrixTable Read(TableSource source, int? rowCount = null, int? columnCount = null)
    {
        var sheet = ChooseSheet(source, columnCount);
        var rows = Table.Collect(source, sheet.Rows);
        var firstNumeric = rows.FindIndex(HasNumbers);
        var lastNumeric = rows.FindLastIndex(row => HasNumbers(row) || row.Filled > 1);
        if (firstNumeric < 0)
        {
            throw source.Error(0, "the table has no numbers");
        }

        var body = rows[firstNumeric..(lastNumeric + 1)];
        var left = body.Min(FirstFilled);
        var right = body.CountBy(End).MaxBy(width => (width.Value, width.Key)).Key;

        // One word above several columns is a title.
        var header = firstNumeric > 0 ? rows[firstNumeric - 1] : null;
        if (header is { Filled: 1 } && right - left > 2)
        {
            header = null;
        }

        if (header is null && IsHeader(body, left, rowCount))
        {
            header = body[0];
            body.RemoveAt(0);
        }

        var isHeaderShort =
            header is not null && (End(header) == right - 1 || header[left].IsEmpty) && right - left > 1;
        var hasRowLabels = isHeaderShort || HasRowLabels(body, left, right, columnCount);
        var table = new Table(source, sheet, Align(header, right, body[0].Line), body);
        if (body.Find(row => End(row) > right) is { } wide)
        {
            throw source.Error(wide.Line, "this row has more entries than the others");
        }

        var firstColumn = hasRowLabels ? left + 1 : left;
        return new MatrixTable(table, firstColumn, right - firstColumn, header is not null, hasRowLabels);
    }

    private static bool HasNumbers(Row row) => row.Cells.Any(cell => cell.IsNumeric);

    private static bool IsWord(Cell cell) => !cell.IsMissing && !cell.IsNumeric;

    private static int FirstFilled(Row row) => Array.FindIndex(row.Cells, cell => !cell.IsEmpty);

    private static int End(Row row) => Array.FindLastIndex(row.Cells, cell => !cell.IsEmpty) + 1;

    /// <summary>
    /// The sheet, or the separator, whose rows have the expected length and are the most like numbers.
    /// </summary>
    private static Sheet ChooseSheet(TableSource source, int? columnCount)
    {
        const int RowsSampled = 10;
        (bool HasLength, int Excess) Fit(Row row)
        {
            var numbers = row.Cells.Count(cell => cell.IsNumeric);
            var hasLength = row.Filled - columnCount is 0 or 1 && numbers >= columnCount;
            return (hasLength, numbers - (row.Filled - numbers));
        }

        var fits = (
            from sheet in source.Sheets()
            let rows = sheet.Top.Take(Table.RowsSearchedForHeader).Where(HasNumbers).Take(RowsSampled).ToList()
            where rows.Count > 0
            select (Sheet: sheet, Fit: rows.Max(Fit))).ToList();
        if (fits.Count == 0)
        {
            throw source.Error(0, "the table has no numbers");
        }

        var best = fits.MaxBy(sheet => sheet.Fit);
        var rivals = fits.FindAll(sheet => sheet.Fit.HasLength == best.Fit.HasLength).ConvertAll(s => s.Sheet.Name!);
        return best.Sheet.Name is null || rivals.Count == 1
            ? best.Sheet
            : throw source.SeveralSheets("a matrix", rivals);
    }

    /// <summary>Whether a first row that has numbers holds labels all the same, such as 0, 5, 10 and 15+.</summary>
    private static bool IsHeader(List<Row> rows, int left, int? rowCount)
    {
        if (rows is not [var first, var second, ..] || rows.Count == rowCount)
        {
            return false;
        }

        var labels = first.Cells[(left + 1)..End(first)];
        return !first[left].IsNumeric && (first[left].IsEmpty || second[left].IsNumeric)
            || (labels.Length > 0 && IsWord(labels[^1]))
            || (rows.Count == rowCount + 1 && AreRising(labels));
    }

    private static bool HasRowLabels(List<Row> rows, int left, int right, int? columnCount)
    {
        var cells = rows.ConvertAll(row => row[left]);
        if (right - left == columnCount + 1)
        {
            return cells.Exists(IsWord) || AreRising(cells);
        }

        // One bad entry among numbers is a fault to report, and no sign of labels.
        return right - left > 1 && 2 * cells.Count(IsWord) > cells.Count;
    }

    private static bool AreRising(IReadOnlyList<Cell> cells) =>
        cells.Zip(cells.Skip(1)).All(pair => pair.First.AnyNumber < pair.Second.AnyNumber);

    /// <summary>A header with a cell above each column. R leaves out the corner, and messages need names.</summary>
    private static Row Align(Row? header, int right, int firstLine)
    {
        if (header is null)
        {
            return new Row(
                firstLine, [.. Enumerable.Range(1, right).Select(number => new Cell(Spelling.Count(number)))]);
        }

        return End(header) == right - 1 ? header with { Cells = [default, .. header.Cells] } : header;
    }
}
