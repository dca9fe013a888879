using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Tables;

/// <summary>Reads the table of <c>[scenarios]</c>: a scenario a row, an input a column, and perhaps a column of names.</summary>
internal static class ScenarioTable
{
    private const string NameColumn = "name";

    public static Axis Read(TableSource source, ModelInputs inputs)
    {
        List<string> known = [.. inputs.Names.Union([NameColumn])];
        var names = new ColumnNames(known);
        var table = Table.Read(source, names);
        var columns = FindColumns(table, names, known, inputs);
        int? labelColumn = inputs.Find(NameColumn) is null && columns.Remove(NameColumn, out var removed) ? removed : null;
        if (columns.Count == 0)
        {
            throw source.Error(table.Header.Line, "no column is named after a parameter", "there are " + Spelling.List(inputs.Names));
        }

        table.DropUnits(columns.Values);
        DropNotes(table, [.. columns.Values]);
        table.CheckShape();
        var numbers = new NumberColumns(table, columns.Values);
        var read = Faults.Select(columns.Values, numbers.Read);
        if (labelColumn is not null)
        {
            DropTotal(table, labelColumn.Value, read);
        }

        var values = Faults.Select(columns.Zip(read), column => Checked(table, column.First.Value, column.Second[..table.Rows.Count], inputs.Get(column.First.Key)));
        return Axis.OfTable([.. columns.Keys], values, labelColumn is { } labels ? table.Rows.ConvertAll(row => Label(table, row, labels)) : null);
    }

    private static OrderedDictionary<string, int> FindColumns(Table table, ColumnNames names, List<string> known, ModelInputs inputs)
    {
        var columns = new OrderedDictionary<string, int>();
        Faults.Check(Enumerable.Range(0, table.Header.Cells.Length), column =>
        {
            // The state R is not the parameter r in another case.
            var header = table.Header[column].Text;
            var matches = header != NameColumn && inputs.IsOtherName(header) ? [] : names.Matching(header).ConvertAll(index => known[index]);
            if (matches is not [var name])
            {
                RequireRemarks(table, column, matches, known, inputs);
            }
            else if (!columns.TryAdd(name, column))
            {
                throw table.Source.Error(table.Header.Line, $"more than one column is called '{name}'", "keep one of them");
            }
        });
        return columns;
    }

    /// <summary>A column that names no input is passed over if it has no header or no numbers. Any other is likely a slip.</summary>
    private static void RequireRemarks(Table table, int column, List<string> matches, List<string> known, ModelInputs inputs)
    {
        var header = table.Header[column];
        if (header.IsEmpty || (!table.Rows.Exists(row => row[column].IsNumeric) && Spelling.Nearest(header.Text, known) is null))
        {
            return;
        }

        var (message, suggestion) = matches.Count == 0
            ? inputs.Refusal(header.Text)
            : ($"{Spelling.Quote(header.Text)} could be any of {Spelling.List(matches)}", "spell it as the model does");
        throw table.Source.Error(
            table.Header.Line,
            "the column " + message,
            table.IsInDoubt(header) ? table.EncodingAdvice : Spelling.Suggest(header.Text, [NameColumn], suggestion));
    }

    /// <summary>Drops a last row that is called a total, and is one. A scenario may be called "total" too.</summary>
    private static void DropTotal(Table table, int labels, List<double[]> values)
    {
        var last = table.Rows.Count - 1;
        if (last > 1 && table.Rows[last][labels].Text.ToLowerInvariant() is "total" or "totals" or "sum" or "jumlah" or "summe" or "gesamt"
            && values.TrueForAll(column => double.IsNaN(column[last]) || Math.Abs(column[..last].Sum() - column[last]) <= 1e-6 * Math.Abs(column[last])))
        {
            table.Rows.RemoveAt(last);
        }
    }

    /// <summary>Drops the sentences that stand alone below a gap at the end. Without the gap, one could be a scenario that lacks its values.</summary>
    private static void DropNotes(Table table, List<int> columns)
    {
        var rows = table.Rows;
        var last = rows.FindLastIndex(row => row.Filled > 1 || columns.Exists(column => row[column].Text is [var first, ..] && !char.IsLetter(first)));
        if (last >= 0 && last + 1 < rows.Count && (rows[last + 1].Line > rows[last].Line + 1 || rows[last + 1][0].Text.Contains(':')))
        {
            rows.RemoveRange(last + 1, rows.Count - last - 1);
        }
    }

    private static double[] Checked(Table table, int column, double[] values, ModelInput input) =>
        Array.FindIndex(values, value => !input.Allows(value)) switch
        {
            < 0 => values,
            var row when double.IsNaN(values[row]) => throw table.Source.Error(
                table.Rows[row].Line, $"this scenario has no value in column {Spelling.Quote(table.Header[column].Text)}", "every scenario needs one"),
            var row => throw table.Source.Error(table.Rows[row].Line, input.Refusal(values[row])),
        };

    private static string Label(Table table, Row row, int column) => row[column] switch
    {
        var cell when table.IsInDoubt(cell) => throw table.Error(row, column, "may be misread", table.EncodingAdvice),
        { Text.Length: > StudyLimits.LabelLength } =>
            throw table.Error(row, column, $"is longer than the limit of {Spelling.Count(StudyLimits.LabelLength)} characters"),
        var cell => cell.Text,
    };
}
