using System.Globalization;
using Sweep.Models.Tables;

namespace Sweep.Models.Tests.Tables;

public sealed class WrittenWeekTests
{
    [Fact]
    public void Every_ISO_week_ends_where_the_runtime_says()
    {
        var weeks = from y in Enumerable.Range(1990, 60) from w in Enumerable.Range(1, 53) select (y, w);
        foreach (var (year, week) in weeks)
        {
            DateTime? sunday = week <= ISOWeek.GetWeeksInYear(year)
                ? ISOWeek.ToDateTime(year, week, DayOfWeek.Sunday)
                : null;

            Assert.Equal(sunday, new WrittenWeek(year, week, true).LastDay(WeekCalendar.Iso));
        }
    }

    [Theory]
    [InlineData("2020-W01", "2020-01-04")]
    [InlineData("202053", "2021-01-02")]
    [InlineData("2021 w1", "2021-01-09")]
    [InlineData("W53 2014", "2015-01-03")]
    [InlineData("2015-53", null)]
    public void An_MMWR_week_ends_on_a_Saturday(string week, string? saturday) => Assert.Equal(
        saturday, WrittenWeek.Parse(week).Value.LastDay(WeekCalendar.Mmwr) is { } day ? WrittenDate.Format(day) : null);
}
