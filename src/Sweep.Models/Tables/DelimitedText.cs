using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>
/// Splits CSV and its kin into rows as a spreadsheet does: a quote counts only at the start of a cell. Fast CSV
/// libraries count every quote, so an inch mark in a note would silently swallow the rows after it.
/// </summary>
internal sealed class DelimitedText(string text, char separator)
{
    private const int CharactersSearchedForHeader = 1 << 20;

    private readonly List<Cell> cells = [];
    private int position;
    private int line = 1;

    /// <summary>The text as each likely separator would split it.</summary>
    public static List<Sheet> Readings(TableSource source)
    {
        var decoded = TextDecoder.Decode(source.Name, source.Content, source.Encoding);
        var text = decoded.Text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var top = text[..Math.Min(text.Length, CharactersSearchedForHeader)];

        // Of readings that fit equally well the first wins, and the tab also stands for a table of one column.
        var separators = "\t;,| ".Where(separator => separator == '\t' || top.Contains(separator));
        return [.. separators.Select(separator => new Sheet(Rows(source, text, separator), Rows(source, top, separator))
        {
            Separator = separator,
            IsEncodingGuessed = decoded.IsGuess,
        })];
    }

    private static IEnumerable<Row> Rows(TableSource source, string text, char separator)
    {
        var reader = new DelimitedText(WithinLimits(source, text, separator), separator);
        while (reader.ReadRow(source) is { } row)
        {
            yield return row;
        }
    }

    /// <summary>
    /// Counting is a hundred times as quick as splitting, so a huge file is refused at once. The empty rows that a
    /// spreadsheet may save below a table are cut off first.
    /// </summary>
    private static string WithinLimits(TableSource source, string text, char separator)
    {
        var last = text.AsSpan().LastIndexOfAnyExcept(separator, '\n', ' ');
        var table = text.IndexOf('\n', last + 1) is >= 0 and var end ? text.AsSpan(0, end) : text;
        if (table.Count('\n') + 1 > TableLimits.Lines)
        {
            throw source.Error(0, $"the file has more than the limit of {Spelling.Count(TableLimits.Lines)} lines");
        }

        if (separator != ' ' && table.Count(separator) > TableLimits.Cells)
        {
            throw source.Error(0, $"the file has more than the limit of {Spelling.Count(TableLimits.Cells)} cells");
        }

        return text.Length - table.Length > 1 ? table.ToString() : text;
    }

    private Row? ReadRow(TableSource source)
    {
        while (position < text.Length)
        {
            var start = line;
            cells.Clear();
            do
            {
                if (cells.Count == TableLimits.Columns)
                {
                    var limit = Spelling.Count(TableLimits.Columns);
                    throw source.Error(start, $"this row has more than the limit of {limit} cells");
                }

                cells.Add(ReadCell());
            }
            while (position++ < text.Length && text[position - 1] == separator);

            line++;
            if (cells.Exists(cell => !cell.IsEmpty))
            {
                return new Row(start, [.. cells]);
            }
        }

        return null;
    }

    private Cell ReadCell()
    {
        while (position < text.Length && text[position] == ' ')
        {
            position++;
        }

        if (ReadQuoted() is { } quoted)
        {
            return Cell.Of(quoted);
        }

        var start = position;
        var length = text.AsSpan(start).IndexOfAny(separator, '\n');
        position = length >= 0 ? start + length : text.Length;
        return Cell.Of(text, start, position);
    }

    /// <summary>The content of a cell that is wholly in quotes. Any other quote is an ordinary character.</summary>
    private string? ReadQuoted()
    {
        if (position == text.Length || text[position] != '"')
        {
            return null;
        }

        var close = text.IndexOf('"', position + 1);
        while (close >= 0 && text.AsSpan(close + 1).StartsWith('"'))
        {
            close = text.IndexOf('"', close + 2);
        }

        var rest = separator == ' ' ? text.AsSpan(close + 1) : text.AsSpan(close + 1).TrimStart(' ');
        if (close < 0 || !(rest.IsEmpty || rest[0] == separator || rest[0] == '\n'))
        {
            return null;
        }

        var content = text[(position + 1)..close];
        line += content.Count('\n');
        position = text.Length - rest.Length;
        return content.Replace("\"\"", "\"", StringComparison.Ordinal);
    }
}
