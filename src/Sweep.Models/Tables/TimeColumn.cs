namespace Sweep.Models.Tables;

/// <summary>How a table gives its times.</summary>
internal enum TimeUnit
{
    Number,
    Date,
    Week,
    Month,
}

/// <summary>The times of a table's rows: plain numbers, or dates that were written as days, weeks or months.</summary>
internal sealed record TimeColumn(TimeUnit Unit, DateTime[]? Dates, double[]? Numbers = null)
{
    /// <summary>So many rows are enough to show how a column is written, even if one of them is wrong.</summary>
    private const int RowsSampled = 10;

    private const int Months = 12;
    private const string WeeksSetting = "weeks = \"iso\" or \"mmwr\"";

    private static readonly string[] WeekWords =
        ["week", "wk", "kw", "mmwr", "minggu", "pekan", "woche", "semaine", "semana", "settimana"];

    private static readonly string[] MonthWords = ["month", "bulan", "monat", "mois", "maand"];

    /// <summary>Says that the times could have been read in another way; null if they could not.</summary>
    public Diagnostic? Doubt { get; init; }

    public static TimeColumn Read(Table table, int column)
    {
        RequireFilled(table, [column]);
        return ReadDates(table, [column])
            ?? new(TimeUnit.Number, null, new NumberColumns(table, [column]).Read(column));
    }

    /// <summary>
    /// Reads one column of dates or weeks, a year with its week or month, or a year, month and day.
    /// It gives null for one column of plain numbers.
    /// </summary>
    public static TimeColumn? ReadDates(Table table, IReadOnlyList<int> columns)
    {
        if (columns is not [var column])
        {
            return ReadParts(table, columns);
        }

        var cells = table.Rows.Take(RowsSampled).Select(row => row[column]).ToList();
        var areNumbers = cells.TrueForAll(cell => cell.IsNumeric);
        if (areNumbers ? table.Rows.TrueForAll(row => IsWeek(row[column])) : cells.Exists(IsWeek))
        {
            return ReadYearAndNumber(table, column, areNumbers);
        }

        return cells.Exists(DateColumn.IsDate) ? new(TimeUnit.Date, DateColumn.Read(table, column)) : null;
    }

    public static void RequireFilled(Table table, IEnumerable<int> columns)
    {
        foreach (var column in columns)
        {
            if (table.Rows.Find(row => row[column].IsMissing) is { } timeless)
            {
                var message = $"this row has no time in column {table.Title(column)}";
                throw table.Source.Error(timeless.Line, message, "fill it in, or remove the row");
            }
        }
    }

    /// <summary>Whether a cell is a date or a week.</summary>
    public static bool IsOnCalendar(Cell cell) => IsWeek(cell) || DateColumn.IsDate(cell);

    public static bool NamesWeeks(Cell header) => HasWord(header, WeekWords);

    /// <summary>The dates as days since an origin, or the numbers as they are.</summary>
    public double[] DaysSince(DateTime origin) =>
        Numbers ?? Array.ConvertAll(Dates!, date => (date - origin).TotalDays);

    private static bool IsWeek(Cell cell) => WrittenWeek.Parse(cell.Text) is { Number: <= WrittenWeek.MaxWeeks };

    private static bool HasWord(Cell header, string[] words) =>
        words.Any(word => header.Text.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads times such as 2021-07, which are weeks if the cells, the header or the user say so.</summary>
    private static TimeColumn ReadYearAndNumber(Table table, int column, bool areNumbers)
    {
        var written = table.Rows.ConvertAll(row => WrittenWeek.Parse(row[column].Text)
            ?? throw table.Error(row, column, "is not written as the other times are", "write a week as 2021-W07"));
        var header = table.Header[column];
        var namesMonths = HasWord(header, MonthWords);
        var showsWeeks = written.Exists(week => week.IsMarked || (week.Number > Months && !namesMonths));
        if (table.Source.Weeks is not null || showsWeeks || (NamesWeeks(header) && !namesMonths))
        {
            return OfWeeks(table, column, written);
        }

        var advice = "if they are weeks, " + table.Source.Advise(WeeksSetting, "write them as 2021-W07")
            + "; if they are months, call the column 'month'";
        if (areNumbers && !namesMonths)
        {
            throw table.Error(table.Rows[0], column, "could be a week or a month", advice);
        }

        var crossesNewYear =
            written.Exists(month => month.Number == Months && written.Contains(new(month.Year + 1, 1, false)));
        var doubt =
            table.Error(table.Rows[0], column, "is read as a month, and could be a week", advice).Diagnostics[0];
        return OfMonths(table, column, written) with { Doubt = namesMonths || crossesNewYear ? null : doubt };
    }

    private static TimeColumn ReadParts(Table table, IReadOnlyList<int> columns)
    {
        const string YearFirst = "name the column of years first";
        var written = table.Rows.ConvertAll(row => new WrittenWeek(
            Whole(row, columns[0], WrittenWeek.FirstYear, WrittenWeek.LastYear, "is not a year", YearFirst),
            Whole(row, columns[1], 0, WrittenWeek.MaxWeeks, "is not the number of a week or a month"),
            IsMarked: false));
        if (columns.Count == 2)
        {
            var areMonths = table.Source.Weeks is null && HasWord(table.Header[columns[1]], MonthWords);
            return areMonths ? OfMonths(table, columns[1], written) : OfWeeks(table, columns[1], written);
        }

        var days = OfMonths(table, columns[1], written).Dates!.Zip(table.Rows, (first, row) => first.AddDays(
            Whole(row, columns[2], 1, DateTime.DaysInMonth(first.Year, first.Month), "is not a day of its month") - 1));
        return new(TimeUnit.Date, [.. days]);

        int Whole(Row row, int column, int least, int greatest, string complaint, string advice = "") =>
            Cell.Of(row[column].Text.TrimStart('W', 'w')).AnyNumber is { } number
            && double.IsInteger(number) && number >= least && number <= greatest
                ? (int)number
                : throw table.Error(row, column, complaint, advice);
    }

    private static TimeColumn OfMonths(Table table, int column, List<WrittenWeek> months) => new(
        TimeUnit.Month,
        [.. months.Zip(table.Rows, (month, row) => month.Number is >= 1 and <= Months
            ? new DateTime(month.Year, month.Number, 1)
            : throw table.Error(row, column, "is not a month"))]);

    private static TimeColumn OfWeeks(Table table, int column, List<WrittenWeek> weeks)
    {
        var calendar = table.Source.Weeks ?? WeekCalendar.Iso;
        var (name, other, otherName) = calendar == WeekCalendar.Iso
            ? ("ISO", WeekCalendar.Mmwr, "mmwr")
            : ("MMWR", WeekCalendar.Iso, "iso");
        var useOther = table.Source.Advise($"weeks = \"{otherName}\"", "give the last day of each week as a date");
        var days = weeks.Zip(table.Rows, (week, row) => week.LastDay(calendar) ?? throw table.Error(
            row,
            column,
            FormattableString.Invariant($"is not one of the {name} weeks of {week.Year}"),
            week.LastDay(other) is null ? "weeks are numbered from 1 to 52 or 53" : useOther));
        var doubt =
            table.Source.Error(table.Header.Line, $"the column {table.Title(column)} is read as ISO weeks", useOther);
        var namesOther = table.Source.Weeks is null && HasWord(table.Header[column], ["mmwr"]);
        return new(TimeUnit.Week, [.. days]) { Doubt = namesOther ? doubt.Diagnostics[0] : null };
    }
}
