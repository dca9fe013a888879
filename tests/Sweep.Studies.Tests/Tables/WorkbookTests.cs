using System.Buffers.Binary;
using System.IO.Compression;
using static Sweep.Studies.Tests.Tables.TableStudies;

namespace Sweep.Studies.Tests.Tables;

public sealed class WorkbookTests
{
    private const string CasesSheet = "xl/worksheets/sheet2.xml";

    [Fact]
    public void The_visible_sheet_that_has_the_columns_is_read()
    {
        var plans = Scenarios(Fixture("cases.xlsx"));

        AssertUsual(Data(Fixture("cases.xlsx")));
        Assert.Equal(["half", "2021"], plans.Labels);
        Assert.Equal(0.25, plans[1]);
    }

    [Fact]
    public void A_key_settles_the_sheet()
    {
        var book = Fixture("two-regions.xlsx");

        AssertRefused(
            () => Data(book), "several sheets have these columns: North, South; under [data], add sheet = \"North\"");
        AssertRefused(() => Data(book, "sheet = 'Suoth'"), "did you mean 'South'?");
        AssertUsual(Data(book, "sheet = 'south'"));
    }

    [Fact]
    public void Strict_Open_XML_is_read_with_its_dates()
    {
        var book = Rewritten((_, xml, writer) => writer.Write(xml
            .Replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
            .Replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
            .Replace("t=\"n\"><v>44391<", "t=\"d\"><v>2021-07-14<")
            .Replace("t=\"n\"><v>44390<", "t=\"d\"><v>2021-07-13T00:00:00<")));

        AssertUsual(Data(book));
        Assert.Equal(new DateTime(2021, 7, 12), Start(book));
    }

    [Theory]
    [InlineData("false", 31, "2021-07-12")]
    [InlineData("0", 55, "2021-07-12")]
    [InlineData("true", 14, "2025-07-13")]
    [InlineData("1", 14, "2025-07-13")]
    [InlineData("true", 31, "2025-07-13")]
    public void Dates_follow_the_date_system_in_every_built_in_format(string from1904, int format, string first)
    {
        var book = Rewritten((_, xml, writer) => writer.Write(xml
            .Replace("<workbookPr/>", $"<workbookPr date1904=\"{from1904}\"/>")
            .Replace("<xf numFmtId=\"165\"", $"<xf numFmtId=\"{format}\"")));

        Assert.Equal(first, Models.Tables.WrittenDate.Format(Start(book).Value));
    }

    [Fact]
    public void A_zip_bomb_is_refused_whether_or_not_it_admits_its_size()
    {
        var bomb = WithCasesSheet((xml, writer) =>
        {
            var megabyte = new string(' ', 1 << 20);
            writer.Write(xml[..^"</worksheet>".Length]);
            for (var i = 0; i < 257; i++)
            {
                writer.Write(megabyte);
            }

            writer.Write("</worksheet>");
        });
        AssertRefused(() => Data(bomb), "limit of 256 MB");

        // The central directory states an entry's size 22 bytes before its name.
        BinaryPrimitives.WriteInt32LittleEndian(
            bomb.AsSpan(bomb.AsSpan().LastIndexOf(System.Text.Encoding.ASCII.GetBytes(CasesSheet)) - 22), 10_000);
        AssertRefused(() => Data(bomb), "damaged");
    }

    [Fact]
    public void One_cell_in_the_far_corner_does_not_make_billions()
    {
        var book = WithCasesSheet((xml, writer) =>
            writer.Write(xml.Replace(
                "</sheetData>", "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>",
                StringComparison.Ordinal)));

        AssertRefused(() => Data(book), "limit of 10,000,000 cells");
    }

    [Fact]
    public void Other_binary_files_are_named_for_what_they_are()
    {
        AssertRefused(() => Data([0xD0, 0xCF, 0x11, 0xE0, 0, 0]), "old .xls");
        AssertRefused(() => Data(Fixture("cases.xlsx")[..900]), "damaged");
    }

    [Fact]
    public void Damaged_workbooks_are_read_or_refused_and_nothing_else()
    {
        var sheet = "";
        WithCasesSheet((xml, _) => sheet = xml);

        Damage.To(Fixture("cases.xlsx")).Check(50, book => AssertReadOrRefused(() => Data(book)));
        Damage.To(sheet).Check(
            50, xml => AssertReadOrRefused(() => Data(WithCasesSheet((_, writer) => writer.Write(xml)))));
    }

    private static byte[] WithCasesSheet(Action<string, TextWriter> rewrite) =>
        Rewritten(
            (part, xml, writer) => (part == CasesSheet ? rewrite : (same, copy) => copy.Write(same))(xml, writer));

    private static byte[] Rewritten(Action<string, string, TextWriter> rewrite)
    {
        using var original = new ZipArchive(new MemoryStream(Fixture("cases.xlsx")));
        using var bytes = new MemoryStream();
        using (var changed = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var entry in original.Entries)
            {
                using var reader = new StreamReader(entry.Open());
                using var writer = new StreamWriter(changed.CreateEntry(entry.FullName, CompressionLevel.Fastest)
                    .Open(), System.Text.Encoding.UTF8, 1 << 16);
                rewrite(entry.FullName, reader.ReadToEnd(), writer);
            }
        }

        return bytes.ToArray();
    }
}
