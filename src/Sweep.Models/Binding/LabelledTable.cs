using Sweep.Models.Tables;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>
/// Puts a table's entries in the order of their indices: by label where it has labels, and else by position.
/// </summary>
internal static class LabelledTable
{
    /// <summary>Reads a matrix, rows first, or for one index a single row or column.</summary>
    public static double[] Matrix(TableSource source, IReadOnlyList<IndexSet> sets)
    {
        var matrix = MatrixTable.Read(source, sets[0].Count, sets.Count == 2 ? sets[1].Count : 1);
        if (matrix is { ColumnLabels: null, RowLabels: [var first, ..] } && sets is [{ Numbers: null }, var across]
            && Cell.Of(first).IsNumeric)
        {
            // A column too many was taken for labels.
            throw WrongCount(source, across, matrix.Columns + 1, matrix.HeaderLine, "column");
        }

        int[] Rows(IndexSet set) => Order(source, set, matrix.RowLabels, matrix.Lines, "row");
        int[] headerLines = [.. Enumerable.Repeat(matrix.HeaderLine, matrix.Columns)];
        int[] Columns(IndexSet set) => Order(source, set, Named(matrix.ColumnLabels, set), headerLines, "column");

        if (sets is [var only])
        {
            return matrix.Columns == 1 || matrix.Rows == 1
                ? Array.ConvertAll(matrix.Columns == 1 ? Rows(only) : Columns(only), at => matrix.Values[at])
                : throw source.Error(
                    matrix.HeaderLine,
                    "the table has several columns of numbers",
                    "name one, as in table(\"ages.csv\", people)");
        }

        var rows = Rows(sets[0]);
        var columns = Columns(sets[1]);
        if (sets[0] == sets[1] && (matrix.RowLabels is null || Named(matrix.ColumnLabels, sets[1]) is null)
            && !rows.SequenceEqual(columns))
        {
            throw source.Error(
                matrix.HeaderLine,
                "only one side of this matrix has labels, and they are not in the order of the index",
                "label both sides");
        }

        var entries = new double[rows.Length * columns.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            var row = matrix.Values.AsSpan(rows[i] * matrix.Columns, matrix.Columns);
            for (var j = 0; j < columns.Length; j++)
            {
                entries[(i * columns.Length) + j] = row[columns[j]];
            }
        }

        return entries;
    }

    /// <summary>Reads a column with a row for each element. Other columns may hold the labels of each index.</summary>
    public static double[] Column(Table table, int column, IReadOnlyList<string> indices, IndexedName shape)
    {
        table.DropUnits([column]);
        table.CheckShape();
        var values = new NumberColumns(table, [column]).Read(column);
        if (Array.FindIndex(values, double.IsNaN) is >= 0 and var empty)
        {
            throw table.Source.Error(
                table.Rows[empty].Line, $"this row has no value in column {table.Title(column)}", "write 0 for none");
        }

        var free = Enumerable.Range(0, table.Header.Cells.Length).Where(other => other != column).ToList();
        List<int?> labelColumns =
            [.. indices.Zip(shape.Sets, (index, set) => TakeLabelColumn(table, free, index, set))];
        int[] lines = [.. table.Rows.Select(row => row.Line)];
        if (shape.Sets is [var set])
        {
            var labels = labelColumns[0] is { } at ? table.Rows.Select(row => table.Label(row, at)).ToArray() : null;
            return Array.ConvertAll(Order(table.Source, set, labels, lines, "row"), row => values[row]);
        }

        if (labelColumns.IndexOf(null) is >= 0 and var unlabelled)
        {
            throw table.Source.Error(table.Header.Line, $"no column has the labels of the index {indices[unlabelled]}");
        }

        int PositionIn(Row row, int axis) =>
            PositionOf(table.Source, shape.Sets[axis], table.Label(row, labelColumns[axis]!.Value), row.Line);

        var elements = table.Rows.Select(row => shape.ElementAt([.. indices.Select((_, at) => PositionIn(row, at))]));
        return Array.ConvertAll(Invert(table.Source, shape, elements, lines, "row"), row => values[row]);
    }

    public static InputException Repeated(TableSource source, int line, string label, int firstLine) => source.Error(
        line,
        $"the label {Spelling.Quote(label)} is repeated"
            + (line == firstLine ? "" : FormattableString.Invariant($", after line {firstLine}")),
        "keep one of them");

    /// <summary>
    /// The headers, unless they are the V1, V2, … or X1, X2, … that R gives to a matrix without names.
    /// </summary>
    private static string[]? Named(string[]? headers, IndexSet set) =>
        headers is [['V' or 'X', '1'] first, ..] && set.PositionOf(first) < 0
        && headers.Index().All(header => header.Item == FormattableString.Invariant($"{first[0]}{header.Index + 1}"))
            ? null
            : headers;

    /// <summary>
    /// The column that has an index's name, or else the most of its labels, or else words that should be them.
    /// </summary>
    private static int? TakeLabelColumn(Table table, List<int> free, string index, IndexSet set)
    {
        int Matches(int column) => table.Rows.Count(row => set.PositionOf(row[column].Text) >= 0);

        // Any column of small numbers may hold a few of the labels 1..5 by chance.
        var least = set.Numbers is null ? 1 : (table.Rows.Count / 2) + 1;
        bool IsWords(int column) => table.Rows.TrueForAll(row => row[column] is { IsMissing: false, IsNumeric: false });

        var named = free.Where(column => table.Header[column].Text == index);
        var matching = free.Where(column => Matches(column) >= least).OrderByDescending(Matches);
        var worded = free.Where(column => set.Numbers is null && IsWords(column));
        var found = named.Concat(matching).Concat(worded).FirstOrDefault(-1);
        return free.Remove(found) ? found : null;
    }

    /// <summary>For each label of a set, the row or column that has it.</summary>
    private static int[] Order(TableSource source, IndexSet set, string[]? labels, int[] lines, string side)
    {
        if (labels is not null)
        {
            var positions = labels.Select((label, at) => PositionOf(source, set, label, lines[at]));
            return Invert(source, new IndexedName("", [set]), positions, lines, side);
        }

        return lines.Length == set.Count
            ? [.. Enumerable.Range(0, set.Count)]
            : throw WrongCount(source, set, lines.Length, lines[Math.Min(set.Count, lines.Length - 1)], side);
    }

    private static InputException WrongCount(TableSource source, IndexSet set, int count, int line, string side)
    {
        var expected = $"the index {set.Indices[0]} has {Spelling.Count(set.Count, "label")}";
        return source.Error(
            line, $"the table has {Spelling.Count(count, side)}, and {expected}", $"give one {side} for each label");
    }

    private static int PositionOf(TableSource source, IndexSet set, string label, int line) =>
        set.PositionOf(label) is >= 0 and var position
            ? position
            : throw source.Error(line, Indices.NoLabel(label, set), Indices.Choices(label, set));

    private static int[] Invert(
        TableSource source, IndexedName shape, IEnumerable<int> elements, int[] lines, string side)
    {
        string Label(int element) => string.Join(", ", shape.LabelsOf(element));

        var order = new int[shape.Count];
        Array.Fill(order, -1);
        foreach (var (at, element) in elements.Index())
        {
            if (order[element] >= 0)
            {
                throw Repeated(source, lines[at], Label(element), lines[order[element]]);
            }

            order[element] = at;
        }

        return Array.IndexOf(order, -1) is >= 0 and var missing
            ? throw source.Error(
                lines[^1], $"the table has no {side} for the label {Spelling.Quote(Label(missing))}", "add it")
            : order;
    }
}
