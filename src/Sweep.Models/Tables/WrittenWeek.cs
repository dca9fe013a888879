using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>How the weeks of a year are counted. In both, the first is the one that holds 4 January.</summary>
internal enum WeekCalendar
{
    /// <summary>Monday to Sunday, as in ISO 8601.</summary>
    Iso,

    /// <summary>Sunday to Saturday, as in the CDC's Morbidity and Mortality Weekly Report.</summary>
    Mmwr,
}

/// <summary>A year and a number within it, as in 2020-W45, 2020-45 or 202045.</summary>
/// <param name="Year">The year.</param>
/// <param name="Number">The week, or perhaps the month.</param>
/// <param name="IsMarked">Whether a letter shows that it is a week.</param>
internal readonly partial record struct WrittenWeek(int Year, int Number, bool IsMarked)
{
    public const int FirstYear = 1500;
    public const int LastYear = 2200;
    public const int MaxWeeks = 53;

    private const int MaxLength = 20;

    public static WrittenWeek? Parse(string text)
    {
        if (text.Length > MaxLength
            || Pattern().Match(Typography.Fold(text).TrimStart('\'')) is not { Success: true } match)
        {
            return null;
        }

        var year = int.Parse(match.Groups["year"].Value, CultureInfo.InvariantCulture);
        var number = int.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture);
        return year is >= FirstYear and <= LastYear ? new(year, number, match.Groups["mark"].Success) : null;
    }

    /// <summary>The week's last day, or null if its year has no such week.</summary>
    public DateTime? LastDay(WeekCalendar calendar)
    {
        var day = EndOfFirstWeek(Year, calendar).AddDays(7 * (Number - 1));
        return Number >= 1 && day < EndOfFirstWeek(Year + 1, calendar) ? day : null;
    }

    private static DateTime EndOfFirstWeek(int year, WeekCalendar calendar)
    {
        var fourth = new DateTime(year, 1, 4);
        var last = calendar == WeekCalendar.Iso ? DayOfWeek.Sunday : DayOfWeek.Saturday;
        return fourth.AddDays((last - fourth.DayOfWeek + 7) % 7);
    }

    [GeneratedRegex(
        @"^((?<year>[0-9]{4})([-_/ ]?(?<mark>w|wk|week|kw|ew)[- ]?|[-_/ ]|(?=[0-9]{2}))(?<number>[0-9]{1,2})"
        + @"|(?<mark>w|wk|week|kw|ew) ?(?<number>[0-9]{1,2})(, |[-_/ ])(?<year>[0-9]{4}))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
