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

        // A column without a header holds row numbers or notes.
        var columns = new OrderedDictionary<string, int>();
        Faults.Check(Enumerable.Range(0, table.Header.Cells.Length).Where(column => !table.Header[column].IsEmpty), column =>
        {
            var name = Identify(table, column, names.Matching(table.Header[column].Text).ConvertAll(index => known[index]), inputs);
            if (!columns.TryAdd(name, column))
            {
                throw source.Error(table.Header.Line, $"more than one column is called '{name}'", "keep one of them");
            }
        });

        int? labelColumn = inputs.Find(NameColumn) is null && columns.Remove(NameColumn, out var removed) ? removed : null;
        if (columns.Count == 0)
        {
            throw source.Error(table.Header.Line, "no column is named after a parameter", "there are " + Spelling.List(inputs.Names));
        }

        DropNotes(table, [.. columns.Values]);
        table.CheckShape();
        var numbers = new NumberColumns(table, columns.Values);
        var values = Faults.Select(columns, column => Checked(table, column.Value, numbers.Read(column.Value), inputs.Get(column.Key)));
        return Axis.OfTable([.. columns.Keys], values, labelColumn is { } labels ? table.Rows.ConvertAll(row => Label(table, row, labels)) : null);
    }

    private static string Identify(Table table, int column, List<string> matches, ModelInputs inputs)
    {
        var header = table.Header[column];
        if (matches.Count == 1)
        {
            return matches[0];
        }

        var (message, suggestion) = matches.Count == 0
            ? inputs.Refusal(header.Text)
            : ($"{Spelling.Quote(header.Text)} could be any of {Spelling.List(matches)}", "spell it as the model does");
        var holdsWords = table.Rows is [var first, ..] && first[column].Text is [var letter, ..] && char.IsLetter(letter);
        throw table.Source.Error(
            table.Header.Line,
            "the column " + message,
            table.IsInDoubt(header) ? table.EncodingAdvice : holdsWords ? $"the one column of text is called '{NameColumn}'" : suggestion);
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
