using Sweep.Analysis.Trajectories;
using Sweep.Models.Tables;
using Sweep.Models.Text;

namespace Sweep.Studies.Tables;

/// <summary>Reads the observations of <c>[data]</c>.</summary>
internal static partial class DataTable
{
    private const int MaxObservations = 100_000;

    /// <summary>The keys of <c>[data]</c>.</summary>
    public static string[] Keys { get; } = ["time", "dates", .. TableSection.Keys];

    public static StudyData Read(TableSection section, DataRequest request)
    {
        var source = section.Source;
        var (wanted, until) = request;
        var time = section.Entries.Required("time", "\"date\"");
        var timeName = time.Text("date");
        var table = Table.Read(source, new ColumnNames(wanted.Keys.Append(timeName).Distinct()));
        var found = Faults.Select(wanted.Prepend(new(timeName, time.Place)), name => table.FindColumn(name.Key, name.Value));
        var (timeColumn, columns) = (found[0], found[1..]);
        table.DropUnits(found);
        DropNotes(table, timeColumn, columns);
        table.CheckShape();
        if (table.Rows.Count > MaxObservations)
        {
            throw source.Error(table.Rows[MaxObservations].Line, $"the data has more than the limit of {Spelling.Count(MaxObservations)} rows");
        }

        if (table.Rows.Find(row => row[timeColumn].IsMissing) is { } timeless)
        {
            throw source.Error(timeless.Line, $"this row has no time in column {table.Title(timeColumn)}", "fill it in, or remove the row");
        }

        var dates = table.Rows.Take(10).Any(row => DateColumn.IsDate(row[timeColumn])) ? DateColumn.Read(table, timeColumn) : null;
        var start = dates?.Min();
        var numbers = new NumberColumns(table, dates is null ? found : columns);
        var times = dates is null ? numbers.Read(timeColumn) : Array.ConvertAll(dates, date => (date - start!.Value).TotalDays);
        var values = Faults.Select(columns, column => ReadObserved(table, numbers, column));
        var order = InOrder(times, values);
        CheckWithinRun(table, timeColumn, times, order, until);
        var byName = wanted.Keys.Zip(values).ToDictionary(column => column.First, column => order.Select(row => column.Second[row]).ToArray());
        return new StudyData(new Observations([.. order.Select(row => times[row])], byName), start);
    }

    /// <summary>Drops what is no observation: a row with neither a time nor values, and the totals and notes below the last.</summary>
    private static void DropNotes(Table table, int timeColumn, List<int> columns)
    {
        var rows = table.Rows;
        bool HasValues(Row row) => columns.Exists(column => row[column].Text.Any(char.IsAsciiDigit) && !char.IsLetter(row[column].Text[0]));
        bool IsNote(Row row) => row[timeColumn] switch
        {
            { IsMissing: true } => !HasValues(row),
            { Text: var text } cell => !char.IsAsciiDigit(text[0]) && !DateColumn.IsDate(cell) && WrittenNumber.Parse(text, '.') is null
                && !(HasValues(row) && text.Any(char.IsAsciiDigit)),
        };

        rows.RemoveAll(row => row[timeColumn].IsMissing && columns.TrueForAll(column => row[column].IsMissing));
        if (rows.FindLastIndex(row => !IsNote(row)) is >= 0 and var last)
        {
            rows.RemoveRange(last + 1, rows.Count - last - 1);
        }
    }

    private static double[] ReadObserved(Table table, NumberColumns numbers, int column) =>
        numbers.Read(column) is var values && !Array.TrueForAll(values, double.IsNaN)
            ? values
            : throw table.Source.Error(table.Header.Line, $"the column {table.Title(column)} has no observations");

    /// <summary>The rows that hold an observation, by time and then by value, so that the file's order changes no sum.</summary>
    private static List<int> InOrder(double[] times, List<double[]> columns) =>
        [.. Enumerable.Range(0, times.Length)
            .Where(row => columns.Exists(values => !double.IsNaN(values[row])))
            .Order(Comparer<int>.Create((a, b) => columns.Prepend(times).Select(values => values[a].CompareTo(values[b])).FirstOrDefault(sign => sign != 0)))];

    private static void CheckWithinRun(Table table, int timeColumn, double[] times, List<int> order, double? until)
    {
        if (order is [var first, ..] && times[first] < 0)
        {
            throw table.Error(table.Rows[first], timeColumn, "is before the run starts at 0", "count times from 0, or give dates");
        }

        if (order is [.., var last] && times[last] > until)
        {
            var (time, end) = (Spelling.Number(times[last]), Spelling.Number(until.Value));
            throw table.Error(
                table.Rows[last],
                timeColumn,
                $"is at time {time}, after the run ends at {end}",
                times[order[0]] > until ? "count times from 0, or save the column as dates" : $"set until = {time}, or remove the later rows");
        }
    }
}
