using Sweep.Models;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>
/// The key <c>where</c> of <c>[data]</c>, which keeps the rows that have given values in given columns.
/// </summary>
internal sealed class RowFilter(TomlValue? key)
{
    private const string Example = "where = { location = \"Indonesia\" }";

    private readonly IReadOnlyList<TomlValue> conditions = key switch
    {
        null => [],
        { Content: TomlTable table } => table.Values,
        _ => throw key.Expected("columns with their values", Example),
    };

    public IEnumerable<string> Columns => conditions.Select(condition => condition.Key);

    /// <summary>After <see cref="Apply"/>, a warning of the first row left out only for its spelling.</summary>
    public Diagnostic? NearMiss { get; private set; }

    /// <summary>Whether a cell holds a value that a study gives as text, a number or a date.</summary>
    public static bool Holds(Cell cell, TomlValue value, StringComparison comparison) => value.Content switch
    {
        string text => Typography.Fold(cell.Text).Equals(Typography.Fold(text).Trim(), comparison),
        long or double => cell.AnyNumber == value.Number(),
        bool flag => cell.Text.Equals(flag ? "true" : "false", StringComparison.OrdinalIgnoreCase),
        DateTime date => WrittenDate.Parse(cell.Text, DateOrder.YearFirst) == date,
        _ => throw value.Expected("text or a number, or a list of those", Example),
    };

    /// <summary>
    /// The column that best tells apart rows that belong together, such as those of one date: the one that splits them
    /// most finely with the fewest values. A column of measurements, where no value repeats, tells nothing.
    /// </summary>
    public static int? Distinguishing(Table table, List<List<Row>> groups, IEnumerable<int> used)
    {
        var rows = groups.SelectMany(group => group).ToList();
        var candidates =
            from column in Enumerable.Range(0, table.Header.Cells.Length).Except(used)
            let values = rows.Select(row => row[column].Text).Distinct().ToList()
            let parts = groups.Sum(same => same.DistinctBy(row => row[column].Text).Count())
            let hasWords = rows.Exists(row => !row[column].IsNumeric && !row[column].IsMissing)
            where parts > groups.Count && (hasWords || values.Count < parts) && !table.Header[column].IsEmpty
            orderby hasWords descending, parts descending, values.Count, values.Sum(text => text.Length) descending
            select (int?)column;
        return candidates.FirstOrDefault();
    }

    /// <summary>The advice to keep only the rows that are like this one in a column.</summary>
    public string Advise(Table table, Row row, int column)
    {
        var name = table.Header[column].Text;
        var isBare = name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');
        var condition = $"{(isBare ? name : $"\"{name}\"")} = \"{row[column].Text}\"";
        return key is null ? $"under [data], add where = {{ {condition} }}" : $"add {condition} to 'where'";
    }

    public void Apply(Table table)
    {
        foreach (var condition in conditions)
        {
            var column = table.FindColumn(condition.Key, condition.KeyPlace);
            var values = condition.Content as List<TomlValue> ?? [condition];
            if (values.Count == 0)
            {
                throw condition.Place.Error("this list is empty", "give the values of the rows to keep");
            }

            var kept = values.SelectMany(value => Matching(table, column, value)).ToHashSet();
            NearMiss ??= FindNearMiss(table, column, kept);
            table.Rows.RemoveAll(row => !kept.Contains(row[column].Text));
        }
    }

    /// <summary>Looks for a text that differs from a kept one only in case, spaces or a final point.</summary>
    private static Diagnostic? FindNearMiss(Table table, int column, HashSet<string> kept)
    {
        static string Plain(string text) => text.Replace(" ", "", StringComparison.Ordinal).TrimEnd('.');
        var alike = kept.Select(Plain).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (table.Rows.Find(row => !kept.Contains(row[column].Text) && alike.Contains(Plain(row[column].Text)))
            is not { } missed)
        {
            return null;
        }

        const string Complaint = "is spelled differently from the value in 'where', so its rows are left out";
        return table.Error(missed, column, Complaint, "to use them, give 'where' a list of both spellings")
            .Diagnostics[0];
    }

    /// <summary>The texts in a column that are a value exactly or, if none is, in another case.</summary>
    private List<string> Matching(Table table, int column, TomlValue value)
    {
        var cells = table.Rows.Select(row => row[column]).Distinct().ToList();
        foreach (var comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            if (cells.FindAll(cell => Holds(cell, value, comparison)) is [_, ..] found)
            {
                return found.ConvertAll(cell => cell.Text);
            }
        }

        var texts = cells.ConvertAll(cell => cell.Text);
        var typed = value.Content as string ?? "";
        var advice = Spelling.Suggest(typed, texts, "it has " + Spelling.List(texts.Select(Spelling.Quote)));
        var others = value.Key == conditions[0].Key ? "" : " and the values before it";
        throw value.Place.Error(
            $"no row of {table.Source.Name} has this value in column {table.Title(column)}{others}",
            !System.Text.Ascii.IsValid(typed) && cells.Exists(table.IsInDoubt) ? table.EncodingAdvice : advice);
    }
}
