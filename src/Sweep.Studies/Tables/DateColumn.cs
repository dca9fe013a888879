namespace Sweep.Studies.Tables;

/// <summary>Reads a column of dates, in the one order of day and month that all of them allow.</summary>
internal static class DateColumn
{
    public static bool IsDate(Cell cell) =>
        (WrittenNumber.Parse(cell.Text, '.') ?? WrittenNumber.Parse(cell.Text, ',')) is null or (>= 19_000_101 and <= 21_001_231)
        && Enum.GetValues<DateOrder>().Any(order => WrittenDate.Parse(cell.Text, order) is not null);

    public static DateTime[] Read(Table table, int column)
    {
        var readings = Orders(table, column).ConvertAll(order => table.Rows.Select(row => WrittenDate.Parse(row[column].Text, order)).ToArray());
        var whole = readings.FindAll(dates => Array.TrueForAll(dates, date => date is not null));
        if (whole.Count == 0)
        {
            var bad = table.Rows[readings.Max(dates => Array.IndexOf(dates, null))];
            throw IsDate(bad[column])
                ? table.Error(bad, column, "does not have its day and month in the order of the other dates, or of the key 'dates'", "use one order throughout")
                : table.Error(bad, column, "is not a date", "write it as 2021-07-13");
        }

        foreach (var other in whole.Skip(1))
        {
            if (whole[0].AsSpan().CommonPrefixLength(other) is var same && same < other.Length)
            {
                throw table.Error(
                    table.Rows[same],
                    column,
                    FormattableString.Invariant($"could be {whole[0][same]:d MMMM yyyy} or {other[same]:d MMMM yyyy}"),
                    table.Source.Add("dates = \"dmy\" if the day comes first, \"mdy\" if the month does, or \"ymd\""));
            }
        }

        return Array.ConvertAll(whole[0], date => date!.Value);
    }

    private static List<DateOrder> Orders(Table table, int column) => (table.Source.DateOrder, table.Rows[0][column].Text) switch
    {
        ({ } declared, _) => [declared],

        // A short year comes first only among digits and hyphens, as in 21-07-13.
        (_, [_, _, '-', <= '9', _, '-', _, _] or [_, _, '-', <= '9', _, '-', _, _, ' ', ..]) => [DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst],
        _ => [DateOrder.DayFirst, DateOrder.MonthFirst],
    };
}
