using System.Runtime.InteropServices;
using Parquet;
using Parquet.Schema;
using Sweep.Analysis.Scenarios;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Formats;

/// <summary>Consecutive rows from the scenario <paramref name="First"/> on.</summary>
internal sealed record Rows(long First, List<Failure> Statuses, List<double>[] Outputs)
{
    public int Count => Statuses.Count;

    public Failure? SameStatus => Codes.ContainsAnyExcept((byte)Statuses[0]) ? null : Statuses[0];

    private ReadOnlySpan<byte> Codes => MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(Statuses));
}

/// <summary>The columns of results.parquet, and how each gets its values.</summary>
internal sealed class ParquetColumns
{
    private readonly List<ParquetColumn> columns = [];
    private readonly string[] names;
    private double[] numbers = [];
    private int[] presence = [];
    private ReadOnlyMemory<char>[] texts = [];

    public ParquetColumns(Study study)
    {
        names = ResultTables.RowColumns(study);
        AddInputs(study);
        foreach (var (index, output) in study.Outputs.Index())
        {
            if (output.Categories is [_, ..] categories)
            {
                string? WordFor(double value) => double.IsNaN(value) ? null : categories[(int)value];
                AddText(isNullable: true, (rows, row) => WordFor(rows.Outputs[index][row]));
            }
            else
            {
                Add(
                    typeof(double),
                    isNullable: true,
                    (group, field, rows) => WriteOutput(group, field, CollectionsMarshal.AsSpan(rows.Outputs[index])));
            }
        }

        AddText(isNullable: false, (rows, row) => rows.Statuses[row].Reason(), rows => rows.SameStatus?.Reason());
    }

    public IReadOnlyList<ParquetColumn> All => columns;

    private static Span<T> Room<T>(ref T[] buffer, int count)
    {
        if (buffer.Length < count)
        {
            buffer = new T[count];
        }

        return buffer.AsSpan(0, count);
    }

    private void AddInputs(Study study)
    {
        var inputs = new ScenarioInputs(study);
        var draws = study.Sampling?.Draws ?? 1;
        if (study.Axes is [{ Labels: { } labels }, ..])
        {
            var rowsPerLabel = study.Cells / labels.Count * draws;
            AddText(isNullable: false, (rows, row) => labels[(int)((rows.First + row) / rowsPerLabel)]);
        }

        foreach (var input in Enumerable.Range(0, inputs.Count))
        {
            Add(typeof(double), isNullable: false, (group, field, rows) =>
            {
                inputs.Fill(input, rows.First, Room(ref numbers, rows.Count));
                return group.WriteAsync<double>(field, numbers.AsMemory(0, rows.Count));
            });
        }

        if (study.Sampling is not null)
        {
            Add(typeof(long), isNullable: false, (group, field, rows) =>
            {
                long[] numbers = [.. Enumerable.Range(0, rows.Count).Select(row => (rows.First + row) % draws)];
                return group.WriteAsync<long>(field, numbers.AsMemory());
            });
        }
    }

    private void Add(
        Type type,
        bool isNullable,
        Func<ParquetRowGroupWriter, DataField, Rows, Task> write,
        Func<Rows, string?>? sameText = null) =>
        columns.Add(new ParquetColumn(new DataField(names[columns.Count], type, isNullable), write, sameText));

    private void AddText(bool isNullable, Func<Rows, int, string?> textOf, Func<Rows, string?>? sameText = null) =>
        Add(
            typeof(string),
            isNullable,
            (group, field, rows) => WriteText(group, field, rows, textOf),
            sameText ?? (_ => null));

    private Task WriteText(ParquetRowGroupWriter group, DataField field, Rows rows, Func<Rows, int, string?> textOf)
    {
        var known = 0;
        var packed = Room(ref texts, rows.Count);
        var present = Room(ref presence, rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            var text = textOf(rows, row);
            packed[known] = text.AsMemory();
            present[row] = text is null ? 0 : 1;
            known += present[row];
        }

        var levels = field.IsNullable ? presence.AsMemory(0, rows.Count) : default(ReadOnlyMemory<int>?);
        return group.WriteAllPartsAsync<ReadOnlyMemory<char>>(
            field, texts.AsMemory(0, known), levels, null, CancellationToken.None);
    }

    private Task WriteOutput(ParquetRowGroupWriter group, DataField field, ReadOnlySpan<double> values)
    {
        var known = 0;
        var packed = Room(ref numbers, values.Length);
        var present = Room(ref presence, values.Length);
        for (var row = 0; row < values.Length; row++)
        {
            packed[known] = values[row];
            present[row] = double.IsNaN(values[row]) ? 0 : 1;
            known += present[row];
        }

        return group.WriteAllPartsAsync<double>(
            field, numbers.AsMemory(0, known), presence.AsMemory(0, values.Length), null, CancellationToken.None);
    }
}
