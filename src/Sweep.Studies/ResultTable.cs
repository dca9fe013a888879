using Sweep.Models.Text;

namespace Sweep.Studies;

/// <summary>A result file of a study, held in memory. It has the same columns and rows as the CSV file.</summary>
public sealed class ResultTable
{
    private readonly Dictionary<string, Array> values;

    /// <param name="columns">The names of the columns.</param>
    /// <param name="values">For each of them, an array of numbers or of strings.</param>
    internal ResultTable(string[] columns, Array[] values)
    {
        Columns = columns;
        Count = values[0].Length;
        this.values = columns.Zip(values).ToDictionary();
    }

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>A column of numbers. A value that is missing or failed is NaN.</summary>
    /// <param name="column">The name of the column.</param>
    /// <exception cref="KeyNotFoundException">There is no column of numbers with that name.</exception>
    public IReadOnlyList<double> this[string column] => Find(column) as double[]
        ?? throw new KeyNotFoundException($"The column '{column}' holds text, so read it with {nameof(Text)}.");

    /// <summary>
    /// A column of text, such as <c>status</c> or an outcome. A value that is missing or failed is null.
    /// </summary>
    /// <param name="column">The name of the column.</param>
    /// <exception cref="KeyNotFoundException">There is no column of text with that name.</exception>
    public IReadOnlyList<string?> Text(string column) => Find(column) as string?[]
        ?? throw new KeyNotFoundException($"The column '{column}' holds numbers, so read it with the indexer.");

    private Array Find(string column) => values.GetValueOrDefault(column)
        ?? throw new KeyNotFoundException($"There is no column '{column}'; there are {Spelling.List(Columns)}.");
}
