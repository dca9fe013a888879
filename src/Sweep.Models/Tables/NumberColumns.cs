namespace Sweep.Models.Tables;

/// <summary>Reads columns of numbers, with the one decimal mark that the table's cells allow.</summary>
internal sealed class NumberColumns
{
    private readonly Table table;
    private readonly char mark;

    /// <summary>The cell that showed the decimal mark, since only one can read it.</summary>
    private readonly Reading? witness;

    public NumberColumns(Table table, IReadOnlyList<int> columns)
    {
        this.table = table;
        if (table.Source.DecimalMark is not null || Readings(columns).FirstOrDefault() is not { } first)
        {
            mark = table.Source.DecimalMark ?? '.';
            return;
        }

        witness = Readings(columns).FirstOrDefault(reading => reading.Mark is not null);
        mark = witness?.Mark ?? MarkFromContext(columns) ?? throw table.Error(
            first.Row,
            first.Column,
            FormattableString.Invariant($"could be {first.WithPoint} or {first.WithComma}"),
            table.Source.Advise(
                "the decimal mark: decimal = \".\" or decimal = \",\"",
                "save it as CSV with commas between the cells and points in the numbers"));
    }

    /// <summary>A column's numbers, with NaN where one is missing.</summary>
    public double[] Read(int column) => [.. table.Rows.Select(row => Read(row, column))];

    public double Read(Row row, int column) => row[column] switch
    {
        { Number: { } number } => number,
        var cell when WrittenNumber.Parse(cell.Written, mark) is { } number => number,
        { IsMissing: true } => double.NaN,
        _ => throw NotANumber(row, column),
    };

    /// <summary>The cells whose value depends on the decimal mark.</summary>
    private IEnumerable<Reading> Readings(IReadOnlyList<int> columns)
    {
        foreach (var row in table.Rows)
        {
            for (var k = 0; k < columns.Count; k++)
            {
                var cell = row[columns[k]];
                if (!cell.Written.ContainsAny('.', ','))
                {
                    continue;
                }

                var withPoint = WrittenNumber.Parse(cell.Written, '.');
                var withComma = WrittenNumber.Parse(cell.Written, ',');
                if (withPoint != withComma)
                {
                    yield return new Reading(row, columns[k], withPoint, withComma);
                }
            }
        }
    }

    /// <summary>
    /// The mark that the unused columns and the kind of file agree on, where the used columns leave it open.
    /// </summary>
    private char? MarkFromContext(IReadOnlyList<int> columns)
    {
        var others = Enumerable.Range(0, table.Header.Cells.Length).Except(columns).ToList();
        var marks = Readings(others).Select(reading => reading.Mark).OfType<char>().ToHashSet();

        // Between commas, or alone on its line, 1.234 is what any program writes for a little over one.
        var separator = table.Sheet.Separator;
        var isPlainCsv = separator == ',' || (separator is not null && table.Header.Cells.Length == 1);
        if (isPlainCsv && !Readings(columns).Any(reading => reading.Text.Contains(',')))
        {
            marks.Add('.');
        }

        return marks.Count == 1 ? marks.Single() : null;
    }

    private InputException NotANumber(Row row, int column)
    {
        var fitsOtherMark = WrittenNumber.Parse(row[column].Text, mark == '.' ? ',' : '.') is not null;
        var (complaint, advice) = (fitsOtherMark, witness) switch
        {
            (true, { } other) => (
                FormattableString.Invariant($"has another decimal mark than '{other.Text}' on line {other.Row.Line}"),
                "use one throughout"),
            (true, null) => (
                $"is not a number when the decimal mark is '{mark}'",
                "correct the cell, or " + table.Source.Advise("the right 'decimal'", "use one mark throughout")),
            _ when table.Source.HasMissingSetting && !row[column].Text.Any(char.IsAsciiDigit) => (
                "is not a number",
                "if it marks a missing value, " + table.Source.Advise($"missing = [\"{row[column].Text}\"]", "")),
            _ => ("is not a number", "write a plain number, and leave a missing one empty"),
        };
        return table.Error(row, column, complaint, advice);
    }

    private sealed record Reading(Row Row, int Column, double? WithPoint, double? WithComma)
    {
        public string Text => Row[Column].Text;

        public char? Mark => WithComma is null ? '.' : WithPoint is null ? ',' : null;
    }
}
