using Sweep.Models;
using Sweep.Models.Tables;
using Sweep.Models.Text;

namespace Sweep.Studies.Tables;

/// <summary>
/// The inputs that a table sets, each one's values down the rows, and the rows' names if they have any.
/// </summary>
internal sealed record ScenarioRows(List<string> Inputs, List<double[]> Columns, List<string>? Labels);

/// <summary>Reads the table of <c>[scenarios]</c>: a scenario a row, an input a column, and perhaps names.</summary>
internal static class ScenarioTable
{
    private const string NameColumn = "name";

    /// <summary>A total in a spreadsheet is rounded as it is shown.</summary>
    private const double TotalTolerance = 1e-6;

    private static readonly string[] TotalWords = ["total", "totals", "sum", "jumlah", "summe", "gesamt"];

    public static ScenarioRows Read(TableSection section, ModelInputs inputs)
    {
        List<string> known = [.. inputs.Names.Union([NameColumn])];
        var names = new ColumnNames(known);
        var table = Table.Read(section.Source, names);
        var columns = FindColumns(table, names, known, inputs);
        int? labels = inputs.Find(NameColumn) is null && columns.Remove(NameColumn, out var removed) ? removed : null;
        if (columns.Count == 0)
        {
            var advice = "there are " + Spelling.List(inputs.Names);
            throw table.Source.Error(table.Header.Line, "no column is named after a parameter", advice);
        }

        table.DropUnits(columns.Values);
        DropNotes(table.Rows, columns.Values);
        table.CheckShape();
        var read = Faults.Select(columns.Values, new NumberColumns(table, columns.Values).Read);
        if (labels is not null && EndsWithTotal(table.Rows, labels.Value, read))
        {
            table.Rows.RemoveAt(table.Rows.Count - 1);
        }

        var values = Faults.Select(columns.Zip(read), column =>
            Checked(table, column.First.Value, column.Second[..table.Rows.Count], inputs.Get(column.First.Key)));
        return new([.. columns.Keys], values, labels is { } at ? table.Rows.ConvertAll(r => table.Label(r, at)) : null);
    }

    private static OrderedDictionary<string, int> FindColumns(
        Table table, ColumnNames names, List<string> known, ModelInputs inputs)
    {
        var columns = new OrderedDictionary<string, int>();
        Faults.Check(Enumerable.Range(0, table.Header.Cells.Length), column =>
        {
            // The state R is not the parameter r in another case.
            var header = table.Header[column].Text;
            var isOtherName = header != NameColumn && inputs.IsOtherName(header);
            var matches = isOtherName ? [] : names.Matching(header).ConvertAll(index => known[index]);
            if (matches.Count == 0 && inputs.Find(header) is { } unlisted)
            {
                // The elements of a large table are inputs too, though too many to list.
                matches.Add(unlisted.Name);
            }

            if (matches is not [var name])
            {
                RequireRemarks(table, column, matches, known, inputs);
            }
            else if (!columns.TryAdd(name, column))
            {
                var message = $"more than one column is called '{name}'";
                throw table.Source.Error(table.Header.Line, message, "keep one of them");
            }
        });
        return columns;
    }

    /// <summary>A column that names no input is a slip, unless it has no header or no numbers.</summary>
    private static void RequireRemarks(
        Table table, int column, List<string> matches, List<string> known, ModelInputs inputs)
    {
        var header = table.Header[column];
        var hasNumbers = table.Rows.Exists(row => row[column].IsNumeric);
        if (header.IsEmpty || (!hasNumbers && Spelling.Nearest(header.Text, known) is null))
        {
            return;
        }

        var (message, suggestion) = matches.Count == 0
            ? inputs.Refusal(header.Text)
            : ($"{table.Title(column)} could be any of {Spelling.List(matches)}", "spell it as the model does");
        throw table.Source.Error(
            table.Header.Line,
            "the column " + message,
            table.IsInDoubt(header) ? table.EncodingAdvice : Spelling.Suggest(header.Text, [NameColumn], suggestion));
    }

    /// <summary>Whether the last row is called a total, and is one. A scenario may be called "total" too.</summary>
    private static bool EndsWithTotal(List<Row> rows, int labels, List<double[]> values)
    {
        static bool AddsUp(double[] column) =>
            double.IsNaN(column[^1])
                || Math.Abs(column[..^1].Sum() - column[^1]) <= TotalTolerance * Math.Abs(column[^1]);

        return rows.Count > 2 && TotalWords.Contains(rows[^1][labels].Text.ToLowerInvariant()) && values.All(AddsUp);
    }

    /// <summary>
    /// Drops the sentences that stand alone below a gap at the end. Without the gap, one could be a scenario that
    /// lacks its values.
    /// </summary>
    private static void DropNotes(List<Row> rows, IReadOnlyList<int> columns)
    {
        var last = rows.FindLastIndex(row =>
            row.Filled > 1 || columns.Any(column => row[column].Text is [var first, ..] && !char.IsLetter(first)));
        var next = last + 1;
        if (last >= 0 && next < rows.Count
            && (rows[next].Line > rows[last].Line + 1 || rows[next][0].Text.Contains(':')))
        {
            rows.RemoveRange(next, rows.Count - next);
        }
    }

    private static double[] Checked(Table table, int column, double[] values, ModelInput input) =>
        Array.FindIndex(values, value => !input.Allows(value)) switch
        {
            < 0 => values,
            var row when double.IsNaN(values[row]) => throw table.Source.Error(
                table.Rows[row].Line,
                $"this scenario has no value in column {table.Title(column)}",
                "every scenario needs one"),
            var row => throw table.Source.Error(table.Rows[row].Line, input.Refusal(values[row])),
        };
}
