using System.Text;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Tables;

/// <summary>A header and the rows below it. Knowing which columns are wanted finds the sheet, the separator and the header.</summary>
internal sealed class Table
{
    private const int RowsSearchedForHeader = 100;

    private Table(TableSource source, Sheet sheet, Row header)
    {
        (Source, Sheet, Header) = (source, sheet, header);
        Rows = ReadBody();
    }

    public TableSource Source { get; }

    public Sheet Sheet { get; }

    public Row Header { get; }

    public List<Row> Rows { get; }

    public static Table Read(TableSource source, ColumnNames wanted)
    {
        var headers = Eligible(source, source.Sheets())
            .SelectMany(sheet => sheet.Top.Take(RowsSearchedForHeader).Select(row => (Sheet: sheet, Row: row, Fit: Fit(row, wanted))))
            .ToList();
        if (headers.Count == 0)
        {
            throw source.Error(0, "the table is empty");
        }

        var best = headers.MaxBy(header => header.Fit);
        var rivals = headers.Where(header => header.Fit.Matches == best.Fit.Matches).Select(header => header.Sheet.Name).Distinct().ToList();
        return best.Fit.Matches > 0 && rivals.Count > 1
            ? throw source.Error(0, $"several sheets have these columns: {Spelling.List(rivals!)}", source.Add($"sheet = \"{rivals[0]}\""))
            : new Table(source, best.Sheet, best.Row);
    }

    public InputException Error(Row row, int column, string complaint, string suggestion = "") =>
        Source.Error(row.Line, $"{Spelling.Quote(row[column].Text)} in column {Spelling.Quote(Header[column].Text)} {complaint}", suggestion);

    /// <summary>Whether a cell may have been decoded into the wrong letters.</summary>
    public bool IsInDoubt(Cell cell) => Sheet.IsEncodingGuessed && !Ascii.IsValid(cell.Text);

    public string EncodingAdvice => "the file is not UTF-8: save it as that or, " + Source.Add("its code page, such as encoding = \"windows-1252\"");

    private static List<Sheet> Eligible(TableSource source, List<Sheet> sheets)
    {
        if (source.SheetName is not { } name || sheets[0].Name is null)
        {
            return sheets.FindAll(sheet => !sheet.IsHidden);
        }

        var names = sheets.ConvertAll(sheet => sheet.Name!);
        return sheets.FindAll(sheet => source.IsNamedSheet(sheet.Name)) is { Count: > 0 } named
            ? named
            : throw name.Place.Error($"{source.File.Name} has no such sheet", Spelling.Suggest(name.Text(""), names, "its sheets are " + Spelling.List(names)));
    }

    /// <summary>How like the header a row is: by its wanted names, then by having few other words. With none, the widest row of words.</summary>
    private static (int Matches, int Tiebreak) Fit(Row row, ColumnNames wanted)
    {
        var matches = row.Cells.Select(cell => wanted.Matching(cell.Text)).Where(found => found.Count > 0).DistinctBy(found => found[0]).Count();
        var words = row.Cells.Count(cell => cell.Text is [var first, ..] && char.IsLetter(first));
        var figures = row.Filled - words;
        return (matches, matches > 0 ? -figures : words - figures);
    }

    private List<Row> ReadBody()
    {
        var (rows, cells) = (new List<Row>(), 0L);
        foreach (var row in Sheet.Rows.Where(row => row.Line > Header.Line && !IsComment(row) && !row.Cells.SequenceEqual(Header.Cells)))
        {
            rows.Add(row);
            cells += row.Cells.Length;
            if (rows.Count > StudyLimits.TableRows || cells > StudyLimits.TableCells)
            {
                throw Source.Error(row.Line, $"the table is past the limit of {Spelling.Count(StudyLimits.TableRows)} rows or {Spelling.Count(StudyLimits.TableCells)} cells");
            }
        }

        return rows;
    }

    /// <summary>Drops a row of units below the header: one that has only dashes, or words in these columns and no number or date.</summary>
    public void DropUnits(IReadOnlyList<int> columns)
    {
        static bool IsUnit(Cell cell) => cell.Text is ['(' or '[', .. var inner, _] ? !Cell.Of(inner).IsNumeric : !cell.Text.Any(char.IsDigit);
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

        if (Rows.Find(row => row.Cells.Skip(Header.Cells.Length).Any(cell => !cell.IsEmpty)) is { } wide)
        {
            throw Source.Error(
                wide.Line,
                $"this row has {Spelling.Count(wide.Cells.Length)} cells, and the header has {Spelling.Count(Header.Cells.Length)}",
                $"put quotes around a number or a name that holds '{Sheet.Separator}'");
        }
    }

    private static bool IsComment(Row row) => row[0].Text is ['#', ..] && row.Filled == 1 && !row[0].IsMissing && !row[0].Text.EndsWith('!');
}
