using Sweep.Models;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>Reads the observations of <c>[data]</c>.</summary>
internal static class DataTable
{
    private const int MaxObservations = 100_000;

    /// <summary>The keys of <c>[data]</c>.</summary>
    public static string[] Keys { get; } =
        ["time", "where", "from", "to", "origin", "weeks", "wide", "missing", "dates", .. TableSection.Keys];

    public static StudyData Read(TableSection section, DataRequest request)
    {
        var filter = new RowFilter(section.Entries["where"]);
        var (table, timeColumns, columns) = section.Entries["wide"] is { } wide
            ? OpenWide(section, request, wide, filter)
            : OpenLong(section, request, filter);
        TimeColumn.RequireFilled(table, timeColumns);
        var dates = TimeColumn.ReadDates(table, timeColumns);
        if (section.Entries["weeks"] is { } weeks && dates?.Unit != TimeUnit.Week)
        {
            throw weeks.KeyPlace.Error(
                "the times are not weeks of a year",
                "remove 'weeks', or name a column of years too, as in time = [\"YEAR\", \"WEEK\"]");
        }

        var numbers = new NumberColumns(table, dates is null ? [.. timeColumns, .. columns] : columns);
        var read = dates ?? new TimeColumn(TimeUnit.Number, null, numbers.Read(timeColumns[0]));
        var times = new DataTimes(read, section, request.Origin);
        var values = Faults.Select(columns, column => ReadObserved(table, numbers, times, column));
        var used = InOrder(times.Values, values);
        if (used.Count > MaxObservations)
        {
            throw table.Source.Error(
                table.Rows[used.Order().ElementAt(MaxObservations)].Line,
                $"the data has more than the limit of {Spelling.Count(MaxObservations)} rows",
                "choose rows with 'where', 'from' or 'to'");
        }

        var checks = new TimeChecks(table, timeColumns, times, used);
        checks.RequireWithinRun(request.Until);
        var countsRises = request.UsesPreviousRow && used.Count > 0;
        var rows = countsRises ? WithEmptyRows(times, used) : used;
        var observed = request.Columns.Keys.Zip(values, (name, all) => (name, rows.Select(row => all[row]).ToArray()));
        Diagnostic?[] warnings =
        [
            read.Doubt,
            filter.NearMiss,
            checks.NewYear(),
            checks.Pooling(filter, [.. timeColumns, .. columns]),
            countsRises ? checks.RiseAtStart() : null,
        ];
        return new StudyData(new([.. rows.Select(row => times.Values[row])], observed.ToDictionary()), times.Origin)
        {
            Reading = used.Count == 0 ? "" : times.Describe([.. used.Select(row => times.Values[row]).Distinct()]),
            Warnings = [.. warnings.OfType<Diagnostic>()],
            File = table.Source.Name,
            Lines = rows.ConvertAll(row => table.Rows[row].Line),
        };
    }

    private static (Table Table, List<int> Times, List<int> Values) OpenLong(
        TableSection section, DataRequest request, RowFilter filter)
    {
        var time = section.Entries.Required("time", "\"date\"");
        var parts = time.Content as List<TomlValue> ?? [time];
        if (parts.Count is < 1 or > 3)
        {
            throw time.Expected(
                "one column, a year and a week, or a year, month and day", "time = [\"YEAR\", \"WEEK\"]");
        }

        var names =
            parts.Select(part => KeyValuePair.Create(part.Text("date"), part.Place)).Concat(request.Columns).ToList();
        var table = Table.Read(section.Source, new ColumnNames(names.Select(name => name.Key).Union(filter.Columns)));
        if (WideTable.Seems(table)
            && new ColumnNames(table.Header.Cells.Select(c => c.Text)).Matching(names[0].Key) is [])
        {
            var column = request.Columns.Keys.FirstOrDefault("cases");
            throw time.Place.Error(
                $"{table.Source.Name} has no column {Spelling.Quote(names[0].Key)}, and dates head its columns",
                $"replace 'time' by wide = \"{column}\", and pick a row with 'where'");
        }

        var found = Faults.Select(names, name => table.FindColumn(name.Key, name.Value));
        var timeColumns = found[..parts.Count];
        var columns = found[parts.Count..];
        ClearMissing(table, columns, section.Entries["missing"]);
        table.DropUnits(found);
        DropNotes(table.Rows, timeColumns[0], columns);
        table.CheckShape();
        filter.Apply(table);
        return (table, timeColumns, columns);
    }

    private static (Table Table, List<int> Times, List<int> Values) OpenWide(
        TableSection section, DataRequest request, TomlValue wide, RowFilter filter)
    {
        var name = wide.Text("cases");
        Faults.Check(request.Columns.Where(column => new ColumnNames([name]).Matching(column.Key) is []), column =>
            throw column.Value.Error($"the one column of this wide table is called {Spelling.Quote(name)}"));
        var table = WideTable.Read(section, wide, filter);
        ClearMissing(table, [1], section.Entries["missing"]);
        return (table, [0], [.. request.Columns.Select(_ => 1)]);
    }

    /// <summary>Empties the cells that hold one of the user's marks for a missing value.</summary>
    private static void ClearMissing(Table table, List<int> columns, TomlValue? missing)
    {
        foreach (var mark in missing?.Content as List<TomlValue> ?? (missing is null ? [] : [missing]))
        {
            if (mark.Content is not (string or long or double))
            {
                throw mark.Expected("a list of texts or numbers", "missing = [\"X\", -999]");
            }

            foreach (var (row, column) in table.Rows.SelectMany(row => columns.Select(column => (row, column))))
            {
                if (!row[column].IsEmpty && RowFilter.Holds(row[column], mark, StringComparison.OrdinalIgnoreCase))
                {
                    row.Cells[column] = default;
                }
            }
        }
    }

    /// <summary>
    /// Drops a row with neither a time nor values, and the totals and notes below the last observation.
    /// </summary>
    private static void DropNotes(List<Row> rows, int timeColumn, List<int> columns)
    {
        static bool IsFigure(string text) => text.Any(char.IsAsciiDigit) && !char.IsLetter(text[0]);
        bool IsNote(Row row)
        {
            var time = row[timeColumn];
            var hasValues = columns.Exists(column => IsFigure(row[column].Text));
            if (time.IsMissing)
            {
                return !hasValues;
            }

            var isTime = char.IsAsciiDigit(time.Text[0]) || time.IsNumeric || TimeColumn.IsOnCalendar(time);
            return !isTime && !(hasValues && time.Text.Any(char.IsAsciiDigit));
        }

        rows.RemoveAll(row => row[timeColumn].IsMissing && columns.TrueForAll(column => row[column].IsMissing));
        if (rows.FindLastIndex(row => !IsNote(row)) is >= 0 and var last)
        {
            rows.RemoveRange(last + 1, rows.Count - last - 1);
        }
    }

    /// <summary>A column's value in each row, with NaN for one that is missing or outside the window.</summary>
    private static double[] ReadObserved(Table table, NumberColumns numbers, DataTimes times, int column)
    {
        double[] values =
            [.. table.Rows.Zip(
                times.Values, (row, time) => times.IsInWindow(time) ? numbers.Read(row, column) : double.NaN)];
        return Array.TrueForAll(values, double.IsNaN)
            ? throw table.Source.Error(table.Header.Line, $"the column {table.Title(column)} has no observations")
            : values;
    }

    /// <summary>
    /// The rows with observations, by time and then by value, so that the file's order changes no sum.
    /// </summary>
    private static List<int> InOrder(double[] times, List<double[]> columns)
    {
        int Compare(int a, int b) =>
            columns.Prepend(times).Select(values => values[a].CompareTo(values[b])).FirstOrDefault(sign => sign != 0);

        var rows = Enumerable.Range(0, times.Length).Where(row => columns.Exists(values => !double.IsNaN(values[row])));
        return [.. rows.Order(Comparer<int>.Create(Compare))];
    }

    /// <summary>Adds the row before each of those that are used, wherever it has no observation of its own.</summary>
    private static List<int> WithEmptyRows(DataTimes times, List<int> used)
    {
        var observed = used.Select(row => times.Values[row]).ToHashSet();
        var all = Enumerable.Range(0, times.Values.Length).Where(row => times.Values[row] > 0)
            .DistinctBy(row => times.Values[row]).OrderBy(row => times.Values[row]).ToList();
        var empty = all.Zip(all.Skip(1))
            .Where(
                pair => !observed.Contains(times.Values[pair.First]) && observed.Contains(times.Values[pair.Second]));
        return [.. used.Concat(empty.Select(pair => pair.First)).OrderBy(row => times.Values[row])];
    }
}
