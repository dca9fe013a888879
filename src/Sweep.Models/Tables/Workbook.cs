using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>Reads the sheets of an .xlsx file.</summary>
internal static class Workbook
{
    /// <summary>The days by which the 1904 date system starts after that of 1900.</summary>
    private const int Offset1904 = 1462;

    /// <summary>The number of 31 December 9999, the last day that a spreadsheet has.</summary>
    private const int LastDay = 2_958_465;

    public static List<Sheet> Sheets(TableSource source)
    {
        try
        {
            CheckSize(source);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            var dialect = new WorkbookDialect(source.Content);
            var dayOffset = dialect.CountsFrom1904 ? Offset1904 : 0;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(dialect.Content));
            var sheets = new List<Sheet>();
            long cellsLeft = TableLimits.Cells;
            do
            {
                var isWanted = source.SheetName is null || source.IsNamedSheet(reader.Name);
                var rows = isWanted ? Rows(source, reader, dayOffset, ref cellsLeft) : [];
                sheets.Add(new Sheet(rows, rows) { Name = reader.Name, IsHidden = reader.VisibleState != "visible" });
            }
            while (reader.NextResult());

            return sheets[0].Name is null ? throw new InvalidDataException() : sheets;
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // The reader throws whatever its parsing of a damaged file runs into.
            throw source.Error(0, "this is not an .xlsx workbook, or it is damaged", "save it again as .xlsx or CSV");
        }
    }

    /// <summary>The stated sizes can be trusted, because the runtime unzips no more than an entry states.</summary>
    private static void CheckSize(TableSource source)
    {
        using var archive = new ZipArchive(new MemoryStream(source.Content));
        if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > TableLimits.UnzippedBytes)
        {
            throw TooLarge(source, $"unzips to more than the limit of {TableLimits.UnzippedBytes >> 20} MB");
        }

        var sheets = archive.Entries.Where(entry => entry.FullName.Contains("worksheets/", StringComparison.Ordinal));
        if (source.SheetName is null && sheets.Sum(CellsAtLeast) > TableLimits.Cells)
        {
            throw TooManyCells(source);
        }
    }

    /// <summary>Counts the tags of cells, which is ten times as quick as asking the reader for the size.</summary>
    private static long CellsAtLeast(ZipArchiveEntry sheet)
    {
        using var xml = sheet.Open();
        var buffer = new byte[1 << 16];
        var cells = 0L;
        while (xml.Read(buffer) is > 0 and var length)
        {
            cells += buffer.AsSpan(0, length).Count("<c "u8) + buffer.AsSpan(0, length).Count("<c>"u8);
        }

        return cells;
    }

    private static InputException TooManyCells(TableSource source) =>
        TooLarge(source, $"spans more than the limit of {Spelling.Count(TableLimits.Cells)} cells");

    private static InputException TooLarge(TableSource source, string how) =>
        source.Error(0, "this workbook " + how, "save the one sheet as CSV");

    private static List<Row> Rows(TableSource source, IExcelDataReader reader, int dayOffset, ref long cellsLeft)
    {
        var rows = new List<Row>();
        cellsLeft -= (long)reader.RowCount * Math.Max(1, reader.FieldCount);
        if (cellsLeft < 0)
        {
            throw TooManyCells(source);
        }

        for (var line = 1; reader.Read(); line++)
        {
            var cells = Enumerable.Range(0, reader.FieldCount).Select(column => CellOf(reader, column, dayOffset));
            var row = new Row(line, [.. cells]);
            if (row.Filled > 0)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    /// <summary>An error value such as #N/A comes as null, so it counts as an empty cell.</summary>
    private static Cell CellOf(IExcelDataReader reader, int column, int dayOffset) => reader.GetValue(column) switch
    {
        null => default,
        double day and >= 0 when day + dayOffset <= LastDay && HasLocalDateFormat(reader, column) =>
            new Cell(WrittenDate.Format(DateTime.FromOADate(day + dayOffset))),
        double number => new Cell(number),
        int whole => new Cell(whole),
        DateTime date => new Cell(WrittenDate.Format(date)),
        var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };

    /// <summary>
    /// Whether a cell has a built-in date format of East Asia or Thailand, which the reader does not know.
    /// </summary>
    private static bool HasLocalDateFormat(IExcelDataReader reader, int column) =>
        reader.GetNumberFormatIndex(column)
            is (>= 27 and <= 31) or (>= 34 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 74) or 77 or 81
        && string.IsNullOrEmpty(reader.GetNumberFormatString(column));
}
