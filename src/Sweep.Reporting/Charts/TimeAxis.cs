using Sweep.Reporting.Text;

namespace Sweep.Reporting.Charts;

/// <summary>Time along an axis or in a sentence. With a date at t = 0, time is in days and shown as dates.</summary>
internal static class TimeAxis
{
    /// <summary>Dates cannot mark an axis that is shorter than this many days.</summary>
    private const double MinDays = 3;

    private const double DaysInMonth = 30.4;

    private static readonly int[] DaySteps = [1, 2, 7, 14];
    private static readonly int[] MonthSteps =
        [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000];

    public static ChartAxis Of(DateTime? origin, double from, double to)
    {
        if (origin is not { } start)
        {
            return new ChartAxis("t", new NumberScale(from, to));
        }

        return to - from >= MinDays && DateAt(start, from) is not null && DateAt(start, to) is not null
            ? new ChartAxis($"date (t = 0 is {Wording.Date(start)})", new NumberScale(from, to) { Origin = start })
            : new ChartAxis($"days since {Wording.Date(start)}", new NumberScale(from, to));
    }

    /// <summary>"t = 47", or "t = 47 (17 August 2021)".</summary>
    public static string Moment(DateTime? origin, double time) => origin is { } start && DateAt(start, time) is { } date
        ? $"t = {Wording.Input(time)} ({Wording.Date(date)})"
        : $"t = {Wording.Input(time)}";

    /// <summary>Ticks on whole days, months or years, whose position is their time.</summary>
    public static List<Tick> Marks(DateTime origin, double start, double end, int wanted)
    {
        var rough = (end - start) / (Math.Max(wanted, 3) + 1);
        var first = origin.AddDays(start);
        var last = origin.AddDays(end);
        Tick Mark(DateTime date, string format) => new((date - origin).TotalDays, Wording.Date(date, format));
        if (Array.Find(DaySteps, step => step >= rough) is > 0 and var days)
        {
            var dates = Enumerable.Range(0, (last - first.Date).Days + 1).Select(day => first.Date.AddDays(day));
            return [.. dates.Where(date => date >= first).Chunk(days).Select(step => Mark(step[0], "d MMM"))];
        }

        var months = MonthSteps.FirstOrDefault(step => step * DaysInMonth >= rough, MonthSteps[^1]);
        return
        [
            .. from month in Enumerable.Range(12 * first.Year, 12 * (last.Year - first.Year + 1))
               where month % months == 0
               let date = new DateTime(month / 12, (month % 12) + 1, 1)
               where date >= first && date <= last
               select Mark(date, months < 12 ? "MMM yyyy" : "yyyy"),
        ];
    }

    /// <summary>Null beyond the years 1 to 9999.</summary>
    private static DateTime? DateAt(DateTime origin, double time) =>
        time > (DateTime.MinValue - origin).TotalDays + 1 && time < (DateTime.MaxValue - origin).TotalDays - 1
            ? origin.AddDays(time)
            : null;
}
