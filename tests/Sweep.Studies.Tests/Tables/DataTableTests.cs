using System.Globalization;
using System.Text;
using Sweep.Models;
using static Sweep.Studies.Tests.Tables.TableStudies;

namespace Sweep.Studies.Tests.Tables;

public sealed class DataTableTests
{
    private const string Untidy = "Kasus harian; Juli 2021\r\n\r\nDate;New Cases;Catatan\r\n"
        + "14/07/2021;7;é\r\n12/07/2021;24.836;\r\n;;\r\n13/07/2021;1.234,5;\r\nSumber: Kemenkes 2021\r\n";

    [Theory]
    [InlineData("date,new_cases\n0,24836\n1,1234.5\n2,7")]
    [InlineData(Untidy)]
    [InlineData("date\tnew_cases\r0\t24 836\r1\t1\u202F234,5\r2\t7\r\u001A")]
    [InlineData("sep=|\n DATE | new-cases \n0 | 24'836\n1 | 1'234.5\n2 | 7")]
    [InlineData("date   new_cases\n  0    24836\n  1    1234.5  \n  2    7")]
    [InlineData("\"\",\"date\",\"new\ncases\"\n1,0,\"24,836\"\n2,1, \"1,234.5\" \n3,2,7.0E+00")]
    [InlineData("date,new_cases\n0,24836\n1,\"1234,5\"\n2,7")]
    [InlineData("date;new_cases;share\n0;24836;0,25\n1;1234,500;0,5\n2;7;1")]
    [InlineData("Date,2021-09-01\n# exported\ndate,new_cases\n0,24836\n# checked\n"
        + "1,1234.5\ndate,new_cases\n2,7\nTotal,26077.5")]
    [InlineData("date,new_cases,note\n0,24836,5\" of rain\n1,1234.5,\"wet\n2,7,6\" more")]
    [InlineData("date,new_cases\n0,24836\n0.5,NA\n1,1234.5\n1.5,\n1.7\n2,7\n3,#N/A\n4,-\n999,n/a")]
    [InlineData("date,new_cases\nday,people\n0,24836\n1,1234.5\n2,7")]
    public void A_table_reads_the_same_however_it_was_saved(string table) => AssertUsual(Data(table));

    [Theory]
    [InlineData("2021-07-{0}")]
    [InlineData("2021/7/{0}")]
    [InlineData("202107{0}")]
    [InlineData("2021-07-{0}T08:30:00.000+07:00")]
    [InlineData("{0}/07/2021")]
    [InlineData("{0}.7.2021 00:00")]
    [InlineData("{0}/07/21")]
    [InlineData("7/{0}/2021 12:00:00 AM")]
    [InlineData("{0}-Jul-21")]
    [InlineData("Monday, July {0}th, 2021")]
    [InlineData("{0} Agustus 2021")]
    [InlineData("{0}. März 2021")]
    public void Dates_count_days_from_the_earliest(string format)
    {
        string Day(int day) => string.Format(CultureInfo.InvariantCulture, format, day);

        AssertUsual(Data($"date,new_cases\n\"{Day(13)}\",1234.5\n\"{Day(12)}\",24836\n\"{Day(14)}\",7"));
    }

    [Fact]
    public void A_time_of_day_is_a_share_of_it_and_an_empty_first_row_still_starts_the_count() =>
        Assert.Equal([1.25, 1.75], Data("date,new_cases\n2021-07-01,\n2021-07-02 06:00,1\n2021-07-02 6:00 pm,2").Times);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("latin1", false)]
    public void Any_encoding_gives_the_same_numbers(string encoding, bool isMarked) =>
        AssertUsual(Data(Encoding.GetEncoding(encoding).GetBytes((isMarked ? "\uFEFF" : "") + Untidy)));

    [Theory]
    [InlineData("id-ID")]
    [InlineData("de-DE")]
    [InlineData("ar-SA")]
    [InlineData("tr-TR")]
    public void The_locale_changes_nothing(string locale)
    {
        string Outcome() => Study.Load(Repository.Example("uncertainty.toml"), ["I(0)=1.5"]).Fingerprint
            + Record.Exception(() => Data("date;new_cases\n01/02/2021;1\n02/02/2021;2")).Message
            + Record.Exception(() => Data("date;new_cases\n0;1.234")).Message
            + Record.Exception(() => Scenarios("eta\n-0.5")).Message;
        var (before, expected) = (CultureInfo.CurrentCulture, Outcome());
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            AssertUsual(Data(Untidy));
            AssertUsual(Data(Fixture("cases.xlsx")));
            Assert.Equal(expected, Outcome());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_key_settles_the_order_of_day_and_month()
    {
        const string Table = "date,new_cases\n01/02/2021,1\n01/03/2021,2";

        AssertRefused(
            () => Data(Table),
            "table:2: '01/02/2021' in column 'date' could be 1 February 2021 or 2 January 2021; "
            + "under [data], add dates = \"dmy\"");
        Assert.Equal([0, 28], Data(Table, "dates = 'dmy'").Times);
        Assert.Equal([0, 1], Data(Table, "dates = 'mdy'").Times);
        AssertRefused(() => Data("date,new_cases\n21-07-13,1\n21-07-14,2"), "\"ymd\"");
        Assert.Equal([0, 1], Data("date,new_cases\n21-07-13,1\n21-07-14,2", "dates = 'ymd'").Times);
    }

    [Theory]
    [InlineData("date;new_cases\n0;24.836", 24.836, 24836)]
    [InlineData("date\tnew_cases\n0\t24,836", 24836, 24.836)]
    [InlineData("date,new_cases\n0,\"24,836\"", 24836, 24.836)]
    [InlineData("date,new_cases,wards\n0,24.836,\"1,2\"", 24.836, 24836)]
    public void A_key_settles_the_decimal_mark(string table, double withPoint, double withComma)
    {
        AssertRefused(() => Data(table), "under [data], add the decimal mark");
        Assert.Equal([withPoint], Data(table, "decimal = '.'").Columns["new_cases"]);
        Assert.Equal([withComma], Data(table, "decimal = ','").Columns["new_cases"]);
    }

    [Fact]
    public void A_point_in_a_plain_CSV_is_a_decimal_point() =>
        Assert.Equal([1.234], Data("date,new_cases\n0,1.234").Columns["new_cases"]);

    [Theory]
    [InlineData("", "table: the table is empty")]
    [InlineData("date,new_cases", "table:1: there are no rows")]
    [InlineData("Cases\ndate,new_case\n0,1", "s.toml:3:24: table has no column 'new_cases'; did you mean 'new_case'?")]
    [InlineData("Tanggal;Kasus\n0;1", "its columns are 'Tanggal', 'Kasus'")]
    [InlineData("date,new_cases,new_cases\n0,1,2", "more than one column")]
    [InlineData("date,new_cases\n0,1\n\n1,12o", "table:4: '12o' in column 'new_cases' is not a number")]
    [InlineData("date,new_cases\n0,1e999", "is not a number")]
    [InlineData("date,new_cases\n0,\"1,23,4\"", "is not a number")]
    [InlineData("date,new_cases\n0,24,836", "table:2: this row has 3 cells")]
    [InlineData(
        "date;new_cases\n0;1.5\n1;2,5",
        "table:3: '2,5' in column 'new_cases' has another decimal mark than '1.5' on line 2")]
    [InlineData("date,new_cases\n0,1\n,2\n3,4", "table:3: this row has no time")]
    [InlineData("date,new_cases\n2021-02-28,1\n2021-02-30,2", "table:3: '2021-02-30' in column 'date' is not a date")]
    [InlineData("date,new_cases\n2021-02-30,1\n2021-03-01,2", "table:2: '2021-02-30' in column 'date' is not a date")]
    [InlineData(
        "date,new_cases\n13/07/2021,1\n07/14/2021,2",
        "table:3: '07/14/2021' in column 'date' does not have its day and month in the order")]
    [InlineData("date,new_cases\n0,NA", "has no observations")]
    [InlineData("date,new_cases\n-1,5", "before the run starts")]
    [InlineData("date,new_cases\n0,5\n401,6", "set until = 401")]
    [InlineData("date,new_cases\n44378,5", "save the column as dates")]
    [InlineData("%PDF-1.7", "not a plain text file")]
    public void What_cannot_be_read_is_refused_with_its_cause(string table, string reason) =>
        AssertRefused(() => Data(table), reason);

    [Fact]
    public void Too_many_rows_or_cells_are_refused()
    {
        AssertRefused(
            () => Data("date,new_cases" + string.Concat(Enumerable.Repeat("\n0,1", 100_001))), "limit of 100,000 rows");
        AssertRefused(() => Data("date,new_cases" + new string('\n', 2_100_000) + "0,1"), "limit of 2,100,000 lines");
        var emptyRows = string.Concat(Enumerable.Repeat('\n' + new string(',', 10_000), 1001));
        AssertRefused(() => Data($"date,new_cases{emptyRows}\n0,1"), "limit of 10,000,000 cells");
        AssertUsual(
            Data("date,new_cases\n0,24836\n1,1234.5\n2,7" + string.Concat(Enumerable.Repeat("\n,,,,,,,,,,", 1 << 20))));
        AssertRefused(() => Data("date,new_cases\n0" + new string(',', 40_000)), "limit of 32,768 cells");
    }

    [Fact]
    public void Damaged_tables_are_read_or_refused_and_nothing_else()
    {
        const string Named = "name,eta,\"I(0)\"\n\"a, b\",0.5,1e3\nc,5%,\"1,000.5\"";

        Damage.To(Untidy).Check(250, table => AssertReadOrRefused(() => Data(table)));
        Damage.To(Named).Check(250, table => AssertReadOrRefused(() => Scenarios(table)));
    }
}
