using System.Text;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>A header and the rows below it.</summary>
internal sealed record Table(TableSource Source, Sheet Sheet, Row Header, List<Row> Rows)
{
    public const int RowsSearchedForHeader = 100;

    public string EncodingAdvice => "the file is not UTF-8: save it as that"
        + (Source.Section is null ? "" : " or, ")
        + Source.Advise("its code page, such as encoding = \"windows-1252\"", "");

    /// <summary>
    /// Reads a table. Knowing which columns are wanted finds the sheet, the separator and the header.
    /// </summary>
    public static Table Read(TableSource source, ColumnNames wanted)
    {
        var headers = (
            from sheet in source.Sheets()
            from row in sheet.Top.Take(RowsSearchedForHeader)
            select (Sheet: sheet, Row: row, Fit: Fit(row, wanted))).ToList();
        if (headers.Count == 0)
        {
            throw source.Error(0, "the table is empty");
        }

        var best = headers.MaxBy(header => header.Fit);
        if (best.Fit.Matches == 0)
        {
            // Dates head the columns of a wide table, as words head those of any other.
            best = headers.MaxBy(header => header.Fit.Tiebreak + (2 * header.Row.Cells.Count(TimeColumn.IsOnCalendar)));
        }

        var rivals = headers.Where(header => header.Fit.Matches == best.Fit.Matches)
            .Select(header => header.Sheet.Name!).Distinct().ToList();
        if (best.Fit.Matches > 0 && rivals.Count > 1)
        {
            throw source.SeveralSheets("these columns", rivals);
        }

        var body = best.Sheet.Rows.Where(row => row.Line > best.Row.Line && !row.Cells.SequenceEqual(best.Row.Cells));
        return new Table(source, best.Sheet, best.Row, Collect(source, body));
    }

    /// <summary>The rows that are no comments, unless there are too many.</summary>
    public static List<Row> Collect(TableSource source, IEnumerable<Row> rows)
    {
        var kept = new List<Row>();
        var cells = 0L;
        foreach (var row in rows.Where(row => !row.IsComment))
        {
            kept.Add(row);
            cells += row.Cells.Length;
            if (kept.Count > TableLimits.Rows || cells > TableLimits.Cells)
            {
                var limits = $"{Spelling.Count(TableLimits.Rows)} rows or {Spelling.Count(TableLimits.Cells)} cells";
                throw source.Error(row.Line, "the table is past the limit of " + limits);
            }
        }

        return kept;
    }

    /// <summary>The position of the column that is named at <paramref name="place"/>.</summary>
    public int FindColumn(string name, Place place)
    {
        var headers = Header.Cells.Select(cell => cell.Text).ToList();
        var matches = new ColumnNames(headers).Matching(name);
        if (matches.Count > 1)
        {
            var message = $"more than one column is called {Spelling.Quote(name)}";
            throw Source.Error(Header.Line, message, "rename all but one");
        }

        if (matches.Count == 0)
        {
            var all = "its columns are " + Spelling.List(headers.Where(header => header != "").Select(Spelling.Quote));
            var mayBeMisread = !Ascii.IsValid(name) && Header.Cells.Any(IsInDoubt);
            throw place.Error(
                $"{Source.Name} has no column {Spelling.Quote(name)}",
                mayBeMisread ? EncodingAdvice : Spelling.Suggest(name, headers, all));
        }

        return matches[0];
    }

    /// <summary>A cell's text as the name of its row.</summary>
    public string Label(Row row, int column) => row[column] switch
    {
        var cell when IsInDoubt(cell) => throw Error(row, column, "may be misread", EncodingAdvice),
        { Text.Length: > TableLimits.LabelLength } => throw Error(
            row, column, $"is longer than the limit of {Spelling.Count(TableLimits.LabelLength)} characters"),
        var cell => cell.Text,
    };

    /// <summary>A column's header, in quotes.</summary>
    public string Title(int column) => Spelling.Quote(Header[column].Text);

    public InputException Error(Row row, int column, string complaint, string suggestion = "") =>
        Source.Error(row.Line, $"{Spelling.Quote(row[column].Text)} in column {Title(column)} {complaint}", suggestion);

    /// <summary>Whether a cell may have been decoded into the wrong letters.</summary>
    public bool IsInDoubt(Cell cell) => Sheet.IsEncodingGuessed && !Ascii.IsValid(cell.Text);

    /// <summary>Drops a row of units below the header: only dashes, or words in these columns and no number.</summary>
    public void DropUnits(IReadOnlyList<int> columns)
    {
        if (Rows is not [var first, _, ..])
        {
            return;
        }

        var cells = columns.Select(column => first[column]).Where(cell => !cell.IsMissing).ToList();
        if (cells.Count > 0 ? cells.TrueForAll(IsUnit) : first.Cells.All(cell => cell.IsEmpty || cell.Text == "-"))
        {
            Rows.RemoveAt(0);
        }
    }

    /// <summary>Refuses a table with no rows, or a row whose cells have slipped past the header.</summary>
    public void CheckShape()
    {
        if (Rows.Count == 0)
        {
            throw Source.Error(Header.Line, "there are no rows below this header");
        }

        var width = Header.Cells.Length;
        if (Rows.Find(row => row.Cells.Skip(width).Any(cell => !cell.IsEmpty)) is { } wide)
        {
            throw Source.Error(
                wide.Line,
                $"this row has {Spelling.Count(wide.Cells.Length)} cells, and the header has {Spelling.Count(width)}",
                $"put quotes around a number or a name that holds '{Sheet.Separator}'");
        }
    }

    private static bool IsUnit(Cell cell) =>
        cell.Text is ['(' or '[', .. var inner, _] ? !Cell.Of(inner).IsNumeric : !cell.Text.Any(char.IsDigit);

    /// <summary>
    /// How like the header a row is: by its wanted names, and then by having few figures. If no row has a wanted name,
    /// the widest row of words wins.
    /// </summary>
    private static (int Matches, int Tiebreak) Fit(Row row, ColumnNames wanted)
    {
        var matches = row.Cells.SelectMany(cell => wanted.Matching(cell.Text).Take(1)).Distinct().Count();
        var words = row.Cells.Count(cell => cell.Text is [var first, ..] && char.IsLetter(first));
        var figures = row.Filled - words;
        return (matches, matches > 0 ? -figures : words - figures);
    }
}
