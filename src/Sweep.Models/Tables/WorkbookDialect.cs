using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Sweep.Models.Tables;

/// <summary>
/// Rewrites the valid workbooks that the reader does not know into ones that it does: those in Strict Open XML, which
/// differ in their namespaces, and those that spell the 1904 date system as "true" and not as "1".
/// </summary>
internal sealed partial class WorkbookDialect
{
    /// <summary>All that is rewritten stands at the start of its part.</summary>
    private const int HeadBytes = 1 << 20;

    private const string Strict = "http://purl.oclc.org/ooxml/";
    private const string Transitional = "http://schemas.openxmlformats.org/";

    public WorkbookDialect(byte[] content)
    {
        using var archive = new ZipArchive(new MemoryStream(content));
        var book = archive.Entries.FirstOrDefault(
            part => part.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase));
        using var stream = book?.Open() ?? Stream.Null;
        var head = ReadHead(stream);
        CountsFrom1904 = Date1904().IsMatch(head);
        Content = Translate(head) == head ? content : Translate(archive);
    }

    public byte[] Content { get; }

    public bool CountsFrom1904 { get; }

    private static byte[] Translate(ZipArchive archive)
    {
        using var bytes = new MemoryStream();
        using (var copy = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var part in archive.Entries)
            {
                using var from = part.Open();
                using var to = copy.CreateEntry(part.FullName, CompressionLevel.Fastest).Open();
                to.Write(Encoding.Latin1.GetBytes(Translate(ReadHead(from))));
                from.CopyTo(to);
            }
        }

        return bytes.ToArray();
    }

    private static string Translate(string head) => Date1904().Replace(head, "date1904=\"1\"")
        .Replace(Strict + "spreadsheetml/", Transitional + "spreadsheetml/2006/", StringComparison.Ordinal)
        .Replace(Strict + "officeDocument/", Transitional + "officeDocument/2006/", StringComparison.Ordinal);

    /// <summary>Latin-1 gives each byte a character of its own, so whatever is not rewritten stays as it was.</summary>
    private static string ReadHead(Stream part)
    {
        using var reader = new BinaryReader(part, Encoding.Latin1, leaveOpen: true);
        return Encoding.Latin1.GetString(reader.ReadBytes(HeadBytes));
    }

    [GeneratedRegex("""date1904\s*=\s*["']\s*(true|1)\s*["']""")]
    private static partial Regex Date1904();
}
