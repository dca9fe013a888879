using System.Globalization;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>The rows' times on the model's clock, by the keys <c>origin</c>, <c>from</c> and <c>to</c>.</summary>
internal sealed class DataTimes
{
    private const int DaysInWeek = 7;

    private readonly TimeColumn column;
    private readonly TableSection section;
    private readonly double from;
    private readonly double to;

    public DataTimes(TimeColumn column, TableSection section, DateTime? modelOrigin)
    {
        this.column = column;
        this.section = section;
        var first = section.Entries["from"];
        var last = section.Entries["to"];
        Origin = (section.Entries["origin"] is { } origin ? RequiredDate(origin) : modelOrigin) ?? EarliestUsed(first);
        Values = column.DaysSince(Origin ?? default);
        from = first is null ? double.NegativeInfinity : TimeOf(first, isEnd: false);
        to = last is null ? double.PositiveInfinity : TimeOf(last, isEnd: true);
        if (!Values.Any(IsInWindow))
        {
            throw (first ?? last)!.KeyPlace.Error(
                $"no row of {section.Source.Name} lies in this window",
                $"its times go from {Describe(Values.Min())} to {Describe(Values.Max())}");
        }
    }

    /// <summary>The date of time 0; null if the times are numbers and no date was given.</summary>
    public DateTime? Origin { get; }

    /// <summary>The time of each row of the table.</summary>
    public double[] Values { get; }

    public bool AreDates => column.Dates is not null;

    public bool IsInWindow(double time) => time >= from && time <= to;

    /// <summary>A time as a study would give it.</summary>
    public string AsKey(double time) =>
        AreDates ? WrittenDate.Format(Origin!.Value.AddDays(time)).Replace(' ', 'T') : Spelling.Number(time);

    /// <summary>Says how rising times were read, as in "20 weeks, 8 November 2020 to 21 March 2021".</summary>
    public string Describe(List<double> times)
    {
        var gaps = times.Zip(times.Skip(1), (before, after) => after - before).ToList();
        var unit = column.Unit switch
        {
            TimeUnit.Number => "time",
            TimeUnit.Month => "month",
            TimeUnit.Week => "week",
            _ when gaps.Count > 0 && gaps.TrueForAll(gap => gap % DaysInWeek == 0) => "week",
            _ => gaps.TrueForAll(gap => gap == 1) ? "day" : "date",
        };
        return times.Count == 1
            ? $"1 {unit}, {Describe(times[0])}"
            : $"{Spelling.Count(times.Count)} {unit}s, {Describe(times[0])} to {Describe(times[^1])}";
    }

    private string Describe(double time) => AreDates
        ? Origin!.Value.AddDays(time).ToString("d MMMM yyyy", CultureInfo.InvariantCulture)
        : Spelling.Number(time);

    /// <summary>
    /// A window that is given in numbers counts from the table's first date, so that date is the origin.
    /// </summary>
    private DateTime? EarliestUsed(TomlValue? first)
    {
        var start = first is null ? null : DateOf(first);
        return column.Dates?.Where(date => !(date < start)).DefaultIfEmpty(column.Dates[0]).Min();
    }

    private double TimeOf(TomlValue end, bool isEnd)
    {
        if (DateOf(end) is not { } date)
        {
            return end.Number();
        }

        var origin = Origin ?? throw end.Place.Error(
            "this is a date, and the table's times are numbers", "give a number, or the date of time 0 as 'origin'");

        // A window that ends on a day holds all of that day.
        var days = (date - origin).TotalDays;
        return isEnd && date.TimeOfDay == default ? Math.BitDecrement(days + 1) : days;
    }

    private DateTime RequiredDate(TomlValue value) =>
        DateOf(value) ?? throw value.Expected("a date", $"{value.Key} = 2021-07-01");

    /// <summary>A date of TOML, or a date or week in quotes. It is null for a number.</summary>
    private DateTime? DateOf(TomlValue value)
    {
        var text = value.Content is long and >= 1000_00 && AreDates
            ? Spelling.Number(value.Number())
            : value.Content as string;
        if (text is null)
        {
            return value.Content as DateTime?;
        }

        if (WrittenWeek.Parse(text) is { } week && (week.IsMarked || column.Unit == TimeUnit.Week))
        {
            return week.LastDay(section.Source.Weeks ?? WeekCalendar.Iso)
                ?? throw value.Place.Error("there is no such week");
        }

        DateOrder[] orders = section.Source.DateOrder is { } order
            ? [order]
            : [DateOrder.DayFirst, DateOrder.MonthFirst];
        return orders.Select(order => WrittenDate.Parse(text, order)).OfType<DateTime>().Distinct().ToList() switch
        {
            [var date] => date,
            [] when !AreDates || new Cell(text).IsNumeric => null,
            _ => throw value.Expected("a date with its year first", $"{value.Key} = 2021-07-01"),
        };
    }
}
