using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>A table whose columns are headed by dates, with a row for each place.</summary>
internal static class WideTable
{
    public const string TimeName = "(header)";

    /// <summary>Whether a table that lacks a wanted column looks as if it were wide.</summary>
    public static bool Seems(Table table) => table.Header.Cells.Count(TimeColumn.IsOnCalendar) > 1;

    /// <summary>
    /// The one row that the filter picks, turned into a table with a column of times and one of values.
    /// </summary>
    public static Table Read(TableSection section, TomlValue wide, RowFilter filter)
    {
        var table = Table.Read(section.Source, new ColumnNames(filter.Columns));
        var headers = Array.ConvertAll(table.Header.Cells, WithoutPrefix);
        var all = Enumerable.Range(0, headers.Length).ToList();
        var columns = all.FindAll(column => TimeColumn.IsOnCalendar(headers[column]));
        if (columns.Count == 0)
        {
            columns = all.FindAll(column => headers[column].IsNumeric);
        }

        if (columns.Count == 0)
        {
            throw wide.KeyPlace.Error(
                $"no column of {table.Source.Name} is headed by a date",
                "if the dates run down a column, remove 'wide' and name that column in 'time'");
        }

        // A date with a slip would otherwise pass for a column of remarks.
        if (all[columns[0]..columns[^1]].Except(columns).FirstOrDefault(-1) is >= 0 and var odd
            && headers[odd].Text.Any(char.IsAsciiDigit))
        {
            throw table.Source.Error(table.Header.Line, $"the header {table.Title(odd)} is not a date");
        }

        table.Rows.RemoveAll(row => columns.TrueForAll(column => row[column].IsEmpty));
        table.CheckShape();
        filter.Apply(table);
        if (table.Rows is not [var picked])
        {
            throw wide.KeyPlace.Error(
                $"{Spelling.Count(table.Rows.Count)} rows of {table.Source.Name} could be meant",
                RowFilter.Distinguishing(table, [table.Rows], columns) is { } column
                    ? filter.Advise(table, table.Rows[0], column)
                    : "give each row a name in a column, and pick one with 'where'");
        }

        return table with
        {
            Header = table.Header with { Cells = [new(TimeName), new(wide.Text("cases"))] },
            Rows = columns.ConvertAll(column => new Row(picked.Line, [headers[column], picked[column]])),
        };
    }

    /// <summary>R writes the header 1/22/20 as X1.22.20.</summary>
    private static Cell WithoutPrefix(Cell header) =>
        header.Text is ['X', >= '0' and <= '9', ..] text ? new Cell(text[1..]) : header;
}
