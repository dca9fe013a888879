using System.Text;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;
using static Sweep.Studies.Tests.Tables.TableStudies;

namespace Sweep.Studies.Tests.Tables;

/// <summary>Tables in the shapes that health agencies publish.</summary>
public sealed class PublishedDataTests
{
    private const string Regions = "code,region,date,new_cases,deaths\n"
        + "S,South,2020-12-27,1,0\nS,South,2021-01-03,2,1\nS,South,2021-01-10,3,2\n"
        + "N,North,2020-12-27,5,3\nN,North,2021-01-03,8,4\nN,North,2021-01-10,13,5";

    private const string Wide = "Province,Country,Lat,12/27/20,1/3/21,1/10/21\n"
        + "North Shore,\"Isles, The\",-3.5,5,8,13\nSouth Shore,\"Isles, The\",-3.7,1,2,3";

    private const string TwoColumns = "YEAR,WEEK,new_cases\n2020,52,5\n2020,53,8\n2021,1,13";

    [Theory]
    [InlineData(Regions, "time = 'date'\nwhere = { region = 'north' }")]
    [InlineData(Regions, "time = 'date'\nwhere = { code = ['N', 'S'], deaths = [3, 4, 5] }")]
    [InlineData(Wide, "wide = 'new_cases'\nwhere = { Province = 'North Shore' }")]
    [InlineData("X12.27.20,X1.3.21,X1.10.21\n5,8,13", "wide = 'new_cases'")]
    [InlineData("place;2020-W52;2020-W53;2021-W01\nNorth;5;8;13", "wide = 'new_cases'")]
    [InlineData(TwoColumns, "time = ['YEAR', 'WEEK']")]
    [InlineData("y,m,d,new_cases\n2020,12,27,5\n2021,1,3,8\n2021,1,10,13", "time = ['y', 'm', 'd']")]
    [InlineData("date,new_cases\n2020-W52,5\n2020-W53,8\n2021-W01,13", "time = 'date'")]
    [InlineData("date,new_cases\n2020-52,5\n2020-53,8\n2021-01,13", "time = 'date'")]
    [InlineData("date,new_cases\n202101,13\n202052,5\n202053,8", "time = 'date'")]
    [InlineData(
        "date,new_cases\n202051,X\n202052,5\n202053,8\n202101,13\n202102,-9", "time = 'date'\nmissing = ['X', -9]")]
    [InlineData(
        "date,new_cases\n2020-12-13,oops\n2020-12-27,5\n2021-01-03,8\n2021-01-10,13\n2029-01-01,1",
        "time = 'date'\nfrom = 2020-12-21\nto = '2021-W01'")]
    [InlineData(
        "date,new_cases\n202051,2\n202052,5\n202053,8\n202101,13\n202102,1", "time = 'date'\nfrom = 7\nto = 202101")]
    public void Each_shape_gives_the_same_rows(string table, string keys)
    {
        var data = Read(table, keys + "\norigin = 2020-12-20");

        Assert.Equal([7, 14, 21], data.Observations.Times);
        Assert.Equal([5, 8, 13], data.Observations.Columns["new_cases"]);
        Assert.Equal("3 weeks, 27 December 2020 to 10 January 2021", data.Reading);
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void The_origin_is_the_earliest_date_used_unless_the_model_has_one()
    {
        const string Keys = "time = 'date'\nwhere.code = 'N'\nfrom = 2021-01-01";

        Assert.Equal(new DateTime(2021, 1, 3), Read(Regions, Keys).Start);
        Assert.Equal([2, 9], Read(Regions, Keys, new DateTime(2021, 1, 1)).Observations.Times);
    }

    [Fact]
    public void MMWR_weeks_end_a_day_sooner() => Assert.Equal(
        "3 weeks, 26 December 2020 to 9 January 2021",
        Read(TwoColumns, "time = ['YEAR', 'WEEK']\nweeks = 'mmwr'").Reading);

    [Theory]
    [InlineData("year_week", "", "2 weeks, 10 January 2021 to 17 January 2021", false)]
    [InlineData("period", "weeks = 'iso'", "2 weeks, 10 January 2021 to 17 January 2021", false)]
    [InlineData("month", "", "2 months, 1 January 2021 to 1 February 2021", false)]
    [InlineData("period", "", "2 months, 1 January 2021 to 1 February 2021", true)]
    public void Early_weeks_are_not_taken_for_months_in_silence(string header, string key, string reading, bool warns)
    {
        var data = Read($"{header},new_cases\n2021-01,5\n2021-02,8", $"time = '{header}'\n{key}");

        Assert.Equal(reading, data.Reading);
        Assert.Equal(warns, data.Warnings.Any(warning => warning.Suggestion.Contains("weeks = \"iso\"")));
    }

    [Theory]
    [InlineData(Regions, "date", "table:5: times repeat", "add where = { region = \"South\" }")]
    [InlineData(
        "YEAR,WEEK,new_cases\n2020,1,5\n2020,2,8\n2021,1,6\n2021,2,9", "WEEK", "'YEAR'", "time = [\"YEAR\", \"WEEK\"]")]
    [InlineData("week,new_cases\n51,5\n52,8\n1,13", "week", "table:4: '1' in column 'week' runs backwards", "time = [")]
    public void Doubtful_times_get_a_warning_with_the_key_to_add(string table, string time, string cause, string key)
    {
        var warning = Assert.Single(Read(table, $"time = '{time}'").Warnings).ToString();

        Assert.Contains(cause, warning, StringComparison.Ordinal);
        Assert.Contains(key, warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Replicates_pool_without_a_warning() =>
        Assert.Empty(Read("day,new_cases,other\n1,5,0.1\n1,6,0.2\n2,8,0.3\n2,7,0.4", "time = 'day'").Warnings);

    [Fact]
    public void A_rise_is_counted_from_the_previous_row_even_if_that_is_missing_or_outside_the_window()
    {
        const string Table = "day,new_cases\n7,1\n14,2\n21,3\n28,\n35,\n42,6\n49,";

        var data = Read(Table, "time = 'day'\nfrom = 21", usesPreviousRow: true).Observations;

        Assert.Equal([14, 21, 35, 42], data.Times);
        Assert.Equal([double.NaN, 3, double.NaN, 6], data.Columns["new_cases"]);
    }

    [Fact]
    public void A_rise_at_time_zero_gets_the_origin_to_add() => Assert.Contains(
        "origin = 2020-12-20",
        Assert.Single(Read(TwoColumns, "time = ['YEAR', 'WEEK']", usesPreviousRow: true).Warnings).Suggestion,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(TwoColumns, "time = 'WEEK'", "table:4: '1' in column 'WEEK' starts the count again in a new 'YEAR'; "
        + "under [data], write time = [\"YEAR\", \"WEEK\"]")]
    [InlineData(TwoColumns, "time = ['WEEK', 'YEAR']", "name the column of years first")]
    [InlineData(TwoColumns, "time = 'YEAR'\nweeks = 'iso'", "the times are not weeks")]
    [InlineData(
        "date,new_cases\n202101,5\n202102,8",
        "time = 'date'",
        "could be a week or a month; if they are weeks, under [data], add weeks")]
    [InlineData(
        "date,new_cases\n2014-W53,5", "time = 'date'", "ISO weeks of 2014; under [data], add weeks = \"mmwr\"")]
    [InlineData("date,new_cases\n0,5\n1,X", "time = 'date'", "add missing = [\"X\"]")]
    [InlineData(Regions, "time = 'date'\nwhere.region = 'Nort'", "did you mean 'North'?")]
    [InlineData(Regions, "time = 'date'\nwhere.regoin = 'North'", "did you mean 'region'?")]
    [InlineData(Regions, "time = 'date'\nfrom = 2022-01-01", "its times go from 27 December 2020 to 10 January 2021")]
    [InlineData(Regions, "time = 'date'\norigin = 2021-01-01", "add from = 2021-01-01")]
    [InlineData(Regions, "time = 'date'\norigin = '01/02/2020'", "a date with its year first")]
    [InlineData("date,new_cases\n0,5", "time = 'date'\nto = 2021-01-01", "the table's times are numbers")]
    [InlineData(Wide, "time = 'date'", "replace 'time' by wide = \"new_cases\"")]
    [InlineData(
        Wide,
        "wide = 'new_cases'",
        "2 rows of table could be meant; under [data], add where = { Province = \"North Shore\" }")]
    [InlineData(Wide, "wide = 'cases'", "is called 'cases'")]
    [InlineData(Regions, "wide = 'new_cases'", "is headed by a date")]
    public void What_cannot_be_meant_is_refused_with_the_key_to_add(string table, string keys, string reason) =>
        AssertRefused(() => Read(table, keys), reason);

    [Theory]
    [InlineData("NORTH")]
    [InlineData("North.")]
    public void A_row_that_is_left_out_only_for_its_spelling_is_warned_of(string spelling)
    {
        var table = $"region,day,new_cases\nNorth,1,5\nSouth,1,9\n{spelling},2,6\nNorth,3,7";

        var one = Read(table, "time = 'day'\nwhere.region = 'North'");
        var both = Read(table, $"time = 'day'\nwhere.region = ['North', '{spelling}']");

        Assert.Equal([1, 3], one.Observations.Times);
        Assert.Equal(4, one.Warnings.Single().Line);
        Assert.Contains($"'{spelling}' in column 'region' is spelled differently", one.Warnings.Single().Message);
        Assert.Equal([1, 2, 3], both.Observations.Times);
        Assert.Empty(both.Warnings);
    }

    [Fact]
    public void Damaged_tables_are_read_or_refused_and_nothing_else()
    {
        (string Table, string Keys)[] samples =
        [
            (Regions, "time = 'date'\nto = 2021-01-05"),
            (Wide, "wide = 'new_cases'\nwhere.Lat = -3.5"),
            (TwoColumns, "time = ['YEAR', 'WEEK']\nfrom = 202053"),
        ];
        foreach (var (table, keys) in samples)
        {
            Damage.To(table).Check(300, text => AssertReadOrRefused(() => Read(text, keys, usesPreviousRow: true)));
        }
    }

    private static StudyData Read(
        string table, string keys, DateTime? origin = null, bool usesPreviousRow = false)
    {
        var entries = TomlReader.Read(new SourceText("s.toml", keys));
        var section = new TableSection("data", entries, "table", Encoding.UTF8.GetBytes(table));
        var columns = new Dictionary<string, Place> { ["new_cases"] = default };
        return DataTable.Read(section, new(columns, 400) { Origin = origin, UsesPreviousRow = usesPreviousRow });
    }
}
