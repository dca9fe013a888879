using Sweep.Models;
using Sweep.Models.Tables;
using Sweep.Models.Text;

namespace Sweep.Studies.Tables;

/// <summary>Looks for signs that a table's times do not mean what they were read as.</summary>
/// <param name="table">The table.</param>
/// <param name="timeColumns">The columns that the times were read from.</param>
/// <param name="times">The times of all its rows.</param>
/// <param name="used">The rows that hold observations, in order of time.</param>
internal sealed class TimeChecks(Table table, List<int> timeColumns, DataTimes times, List<int> used)
{
    /// <summary>So many repeated times show which column tells their rows apart.</summary>
    private const int TimesSampled = 50;

    private const int WeeksInYear = 52;

    public void RequireWithinRun(double? until)
    {
        if (used is [var first, ..] && times.Values[first] < 0)
        {
            var advice = times.AreDates
                ? $"under [data], add from = {times.AsKey(0)}, or give an earlier origin"
                : "count times from 0, or give dates";
            throw table.Error(table.Rows[first], timeColumns[^1], "is before the run starts at 0", advice);
        }

        if (used is [.., var last] && times.Values[last] > until)
        {
            var time = Spelling.Number(times.Values[last]);
            var advice = times.Values[used[0]] > until && !times.AreDates
                ? "count times from 0, or save the column as dates"
                : $"set until = {time}, or under [data] add to = {times.AsKey(until.Value)}";
            var complaint = $"is at time {time}, after the run ends at {Spelling.Number(until.Value)}";
            throw table.Error(table.Rows[last], timeColumns[^1], complaint, advice);
        }
    }

    /// <summary>Warns of week numbers that start again, and refuses them where a column of years proves it.</summary>
    public Diagnostic? NewYear()
    {
        var rows = used.Order().ToList();
        if (times.AreDates || !rows.TrueForAll(row => times.Values[row] is >= 0 and <= WrittenWeek.MaxWeeks))
        {
            return null;
        }

        var column = timeColumns[0];
        if (YearColumn() is { } years && used.DistinctBy(row => times.Values[row]).Count() == used.Count)
        {
            rows = [.. used.OrderBy(row => table.Rows[row][years].AnyNumber).ThenBy(row => times.Values[row])];
            return FindFall(rows, (before, after) => after < before) is { } row
                ? throw table.Error(
                    row, column, $"starts the count again in a new {table.Title(years)}", Joining(years))
                : null;
        }

        var fall = FindFall(rows, (before, after) => before >= WeeksInYear && after == 1);
        return fall is null || !TimeColumn.NamesWeeks(table.Header[column]) ? null : table.Error(
            fall,
            column,
            "runs backwards, as if a new year began, and is read as the earlier time",
            YearColumn() is { } other ? Joining(other) : Joining("YEAR") + " with a column of years").Diagnostics[0];
    }

    /// <summary>Warns of repeated times that another column tells apart, such as those of several countries.</summary>
    public Diagnostic? Pooling(RowFilter filter, IEnumerable<int> readColumns)
    {
        var groups = used.GroupBy(row => times.Values[row], row => table.Rows[row])
            .Where(group => group.Skip(1).Any()).Take(TimesSampled).Select(group => group.ToList()).ToList();
        if (groups.Count == 0 || RowFilter.Distinguishing(table, groups, readColumns) is not { } column)
        {
            return null;
        }

        var values = used.Order().Select(row => table.Rows[row][column].Text).Distinct().ToList();
        var first = groups[0].MinBy(row => row.Line)!;
        var advice = column == YearColumn() && !times.AreDates
            ? Joining(column)
            : "to use one of them, " + filter.Advise(table, first, column);
        var message = $"times repeat, so rows with {Spelling.Count(values.Count)} different values in column "
            + $"{table.Title(column)} are pooled ({Spelling.List(values.Select(Spelling.Quote))})";
        var repeat = groups[0].Where(row => row != first).Min(row => row.Line);
        return table.Source.Error(repeat, message, advice).Diagnostics[0];
    }

    /// <summary>Warns of a count at time 0, where nothing has had time to rise.</summary>
    public Diagnostic? RiseAtStart()
    {
        if (times.Values[used[0]] != 0)
        {
            return null;
        }

        var gap = used.Select(row => times.Values[row]).FirstOrDefault(time => time > 0, 1);
        var advice = times.AreDates
            ? $"under [data], add origin = {times.AsKey(-gap)}, when the first count began"
            : $"count times from when the first count began, or under [data] add from = {times.AsKey(gap)}";
        return table.Error(table.Rows[used[0]], timeColumns[^1], "is time 0, when any increase is still 0", advice)
            .Diagnostics[0];
    }

    private Row? FindFall(List<int> rows, Func<double, double, bool> isFall) => rows.Zip(rows.Skip(1))
        .Where(pair => isFall(times.Values[pair.First], times.Values[pair.Second]))
        .Select(pair => table.Rows[pair.Second])
        .FirstOrDefault();

    /// <summary>A column that holds several years, none far from the others.</summary>
    private int? YearColumn()
    {
        bool HoldsYears(int column)
        {
            var years = used.Select(row => table.Rows[row][column].AnyNumber ?? 0).Distinct().Order().ToList();
            return years is [>= WrittenWeek.FirstYear, .., <= WrittenWeek.LastYear]
                && years.TrueForAll(double.IsInteger) && years[^1] - years[0] == years.Count - 1;
        }

        return Enumerable.Range(0, table.Header.Cells.Length).Where(HoldsYears).Cast<int?>().FirstOrDefault();
    }

    private string Joining(int years) => Joining(table.Header[years].Text);

    private string Joining(string years) =>
        $"under [data], write time = [\"{years}\", \"{table.Header[timeColumns[0]].Text}\"]";
}
