namespace Sweep.Models.Tables;

/// <summary>Reads a column of dates, in the one order of day and month that all of them allow.</summary>
internal static class DateColumn
{
    /// <summary>Whether a cell can be a date. The only numbers that can are those such as 20210713.</summary>
    public static bool IsDate(Cell cell) =>
        cell.AnyNumber is null or (>= 1900_01_01 and <= 2100_12_31)
        && Enum.GetValues<DateOrder>().Any(order => WrittenDate.Parse(cell.Text, order) is not null);

    public static DateTime[] Read(Table table, int column)
    {
        var readings = Orders(table, column)
            .ConvertAll(order => table.Rows.Select(row => WrittenDate.Parse(row[column].Text, order)).ToArray());
        var whole = readings.FindAll(dates => Array.TrueForAll(dates, date => date is not null));
        if (whole.Count == 0)
        {
            const string OutOfOrder =
                "does not have its day and month in the order of the other dates, or of the key 'dates'";
            var bad = table.Rows[readings.Max(dates => Array.IndexOf(dates, null))];
            throw IsDate(bad[column])
                ? table.Error(bad, column, OutOfOrder, "use one order throughout")
                : table.Error(bad, column, "is not a date", "write it as 2021-07-13");
        }

        foreach (var other in whole.Skip(1))
        {
            var same = whole[0].AsSpan().CommonPrefixLength(other);
            if (same < other.Length)
            {
                const string Setting = "dates = \"dmy\" if the day comes first, \"mdy\" if the month does, or \"ymd\"";
                throw table.Error(
                    table.Rows[same],
                    column,
                    FormattableString.Invariant($"could be {whole[0][same]:d MMMM yyyy} or {other[same]:d MMMM yyyy}"),
                    table.Source.Advise(Setting, "write the dates as 2021-07-13"));
            }
        }

        return Array.ConvertAll(whole[0], date => date!.Value);
    }

    private static List<DateOrder> Orders(Table table, int column)
    {
        if (table.Source.DateOrder is { } declared)
        {
            return [declared];
        }

        // A short year comes first only among digits and hyphens, as in 21-07-13.
        return table.Rows[0][column].Text.Split(' ')[0] is [_, _, '-', <= '9', _, '-', _, _]
            ? [DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst]
            : [DateOrder.DayFirst, DateOrder.MonthFirst];
    }
}
