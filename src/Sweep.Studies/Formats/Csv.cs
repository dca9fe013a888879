using System.Buffers;
using System.Buffers.Text;
using System.Text;
using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Formats;

/// <summary>Writes fields of RFC 4180 CSV, each with a comma after it that <see cref="EndLine"/> takes back.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static byte[] Header(IEnumerable<string> columns)
    {
        var line = new ByteWriter();
        foreach (var column in columns)
        {
            line.Text(column);
        }

        line.EndLine();
        return line.ToArray();
    }

    /// <summary>
    /// The name of one of our columns, with underscores added while the user has a column of that name.
    /// </summary>
    public static string Unused(string name, IReadOnlyCollection<string> users) => users.Contains(name)
        ? Unused(name + "_", users)
        : name;

    public static ByteWriter Number(this ByteWriter line, double value)
    {
        var room = line.Reserve(NumberText.Room);
        return line.EndField(room, NumberText.Write(value, room));
    }

    public static ByteWriter Numbers(this ByteWriter line, params ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            line.Number(value);
        }

        return line;
    }

    public static ByteWriter Integer(this ByteWriter line, long value)
    {
        var room = line.Reserve(NumberText.Room);
        Utf8Formatter.TryFormat(value, room, out var length);
        return line.EndField(room, length);
    }

    public static ByteWriter Text(this ByteWriter line, string text)
    {
        line.Append(Field(text));
        return line;
    }

    /// <summary>
    /// A text with its comma. An apostrophe goes before one that a spreadsheet would run as a formula, and semicolons
    /// and tabs are quoted because some spreadsheets split on them.
    /// </summary>
    public static byte[] Field(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
        {
            text = "'" + text;
        }

        if (text.AsSpan().ContainsAny(NeedQuotes))
        {
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        return Encoding.UTF8.GetBytes(text + ",");
    }

    public static void EndLine(this ByteWriter line)
    {
        line.Advance(-1);
        line.Write((byte)'\n');
    }

    private static ByteWriter EndField(this ByteWriter line, Span<byte> room, int length)
    {
        room[length] = (byte)',';
        line.Advance(length + 1);
        return line;
    }
}
