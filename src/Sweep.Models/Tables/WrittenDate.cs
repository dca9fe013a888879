using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>Reads a date, with or without a time of day, whatever the machine's locale.</summary>
internal static partial class WrittenDate
{
    private const int MaxLength = 60;

    /// <summary>A year of two digits is read as a spreadsheet reads it.</summary>
    private const int FirstShortYear = 1950;

    /// <summary>Each month in English, Indonesian, German, French, Spanish, Portuguese, Italian and Dutch.</summary>
    private static readonly string[][] Months = Array.ConvertAll<string, string[]>(
    [
        "january januari januar janvier enero janeiro gennaio",
        "february februari februar février fevrier febrero fevereiro febbraio",
        "march maret märz mrz mars marzo março maart mrt",
        "april avril abril aprile",
        "may mei mai mayo maio maggio",
        "june juni juin junio junho giugno",
        "july juli juillet julio julho luglio",
        "august agustus agt ags août aout agosto augustus",
        "september septembre septiembre setembro settembre",
        "october oktober octobre octubre outubro ottobre",
        "november nopember novembre noviembre novembro",
        "december desember dezember décembre diciembre dezembro dicembre",
    ],
    names => names.Split(' '));

    private static readonly string[] Fillers = (
        "st nd rd th of de mon tue tues wed thu thur thurs fri sat sun "
        + "monday tuesday wednesday thursday friday saturday sunday senin selasa rabu kamis jumat sabtu minggu "
        + "montag dienstag mittwoch donnerstag freitag samstag sonntag").Split(' ');

    /// <summary>The moment that a text spells, or null. The order matters only where the text leaves it open.</summary>
    public static DateTime? Parse(string text, DateOrder order)
    {
        if (text.Length > MaxLength)
        {
            return null;
        }

        var moment = Moment().Match(Typography.Fold(text).TrimStart('\'').ToLowerInvariant());
        var words = Part().Matches(moment.Groups["day"].Value).Select(part => part.Value);
        var arranged = Arrange([.. words.Where(word => !Fillers.Contains(word))], order);
        return arranged is var (year, month, day) ? Day(year, month, day) + TimeOfDay(moment) : null;
    }

    /// <summary>A date as ISO 8601 writes it, with its time of day if it has one.</summary>
    public static string Format(DateTime date) => date.ToString(
        date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture);

    private static (string Year, string Month, string Day)? Arrange(string[] parts, DateOrder order) => parts switch
    {
        [{ Length: 8 } digits] => (digits[..4], digits[4..6], digits[6..]),
        [{ Length: 4 } year, var month, var day] when char.IsDigit(year[0]) => (year, month, day),
        [[>= 'a', ..] month, var day, var year] => (year, month, day),
        [var year, var month, { Length: <= 2 } day] when order == DateOrder.YearFirst => (year, month, day),
        [var day, [>= 'a', ..] month, var year] => (year, month, day),
        [var day, var month, var year] when order == DateOrder.DayFirst => (year, month, day),
        [var month, var day, var year] when order == DateOrder.MonthFirst => (year, month, day),
        [{ Length: 4 } year, { Length: 2 } month] when char.IsDigit(year[0]) => (year, month, "1"),
        [[>= 'a', ..] month, { Length: 4 } year] => (year, month, "1"),
        _ => null,
    };

    private static DateTime? Day(string yearText, string monthText, string dayText)
    {
        var month = Whole(monthText) ?? MonthNamed(monthText);
        var year = Whole(yearText);
        if (yearText.Length == 2)
        {
            year = FirstShortYear + ((year + 100 - (FirstShortYear % 100)) % 100);
        }

        return (year, month, Whole(dayText)) is (int y and >= 1000 and <= 3000, int m and >= 1 and <= 12, int d and > 0)
            && d <= DateTime.DaysInMonth(y, m) ? new DateTime(y, m, d) : null;
    }

    /// <summary>The one month whose name starts with a word of three letters or more.</summary>
    private static int? MonthNamed(string word)
    {
        bool Fits(string[] names) => names.Any(name => name.StartsWith(word, StringComparison.Ordinal));
        return word.Length >= 3 && Months.Count(Fits) == 1 ? Array.FindIndex(Months, Fits) + 1 : null;
    }

    private static TimeSpan TimeOfDay(Match moment)
    {
        double Number(string group) => moment.Groups[group] is { Success: true } found
            ? double.Parse(found.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;

        var hour = moment.Groups["half"].Value switch
        {
            "a" => Number("hour") % 12,
            "p" => (Number("hour") % 12) + 12,
            _ => Number("hour"),
        };
        var zone = ((Number("zoneHour") * 60) + Number("zoneMinute")) * (moment.Groups["sign"].Value == "-" ? -1 : 1);
        return TimeSpan.FromSeconds((((hour * 60) + Number("minute") - zone) * 60) + Number("second"));
    }

    private static int? Whole(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var whole) ? whole : null;

    [GeneratedRegex(
        @"^(?<day>[\p{L}0-9][\p{L}0-9 ,./-]*?)"
        + @"([ t](?<hour>[01]?[0-9]|2[0-4]):(?<minute>[0-5][0-9])(:(?<second>[0-5][0-9]([.,][0-9]+)?))?"
        + @" ?((?<half>[ap])\.?m\.?)? ?"
        + @"(z|utc|gmt|(?<sign>[+-])(?<zoneHour>[01][0-9]):?(?<zoneMinute>[0-5][0-9])?)?)?$")]
    private static partial Regex Moment();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Part();
}
