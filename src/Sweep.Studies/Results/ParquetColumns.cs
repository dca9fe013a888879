using System.Runtime.InteropServices;
using Parquet;
using Parquet.Schema;
using Sweep.Analysis.Scenarios;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Results;

/// <summary>Consecutive rows from the scenario <paramref name="First"/> on.</summary>
internal sealed record RowGroup(long First, List<Failure> Statuses, List<double>[] Outputs)
{
    public int Count => Statuses.Count;
}

/// <summary>The schema of results.parquet, and the writing of each column of a row group.</summary>
internal sealed class ParquetColumns
{
    private readonly List<(DataField Field, Func<ParquetRowGroupWriter, DataField, RowGroup, Task> Write)> columns = [];
    private readonly string[] names;
    private double[] numbers = [];
    private int[] presence = [];
    private ReadOnlyMemory<char>[] texts = [];

    public ParquetColumns(Study study)
    {
        names = CsvRowEncoder.Columns(study);
        AddInputs(study);
        foreach (var (index, output) in study.Outputs.Index())
        {
            if (output.Categories is [_, ..] categories)
            {
                AddText(isNullable: true, (rows, row) => double.IsNaN(rows.Outputs[index][row]) ? null : categories[(int)rows.Outputs[index][row]]);
            }
            else
            {
                Add(typeof(double), isNullable: true, (group, field, rows) => WriteOutput(group, field, CollectionsMarshal.AsSpan(rows.Outputs[index])));
            }
        }

        AddText(isNullable: false, (rows, row) => rows.Statuses[row].Reason());
        Schema = new ParquetSchema(columns.Select(column => (Field)column.Field));
    }

    public ParquetSchema Schema { get; }

    public ParquetOptions Options { get; } = new() { CompressionMethod = CompressionMethod.Snappy };

    public async Task WriteAsync(ParquetRowGroupWriter group, RowGroup rows)
    {
        if (numbers.Length < rows.Count)
        {
            (numbers, presence, texts) = (new double[rows.Count], new int[rows.Count], new ReadOnlyMemory<char>[rows.Count]);
        }

        foreach (var (field, write) in columns)
        {
            await write(group, field, rows).ConfigureAwait(false);
        }
    }

    private void AddInputs(Study study)
    {
        var (inputs, draws) = (new ScenarioInputs(study), study.Sampling?.Draws ?? 1);
        if (study.Axes is [{ Labels: { } labels }, ..])
        {
            var rowsPerLabel = study.Cells / labels.Count * draws;
            AddText(isNullable: false, (rows, row) => labels[(int)((rows.First + row) / rowsPerLabel)]);
        }

        foreach (var input in Enumerable.Range(0, inputs.Count))
        {
            Add(typeof(double), isNullable: false, (group, field, rows) =>
            {
                inputs.Fill(input, rows.First, numbers.AsSpan(0, rows.Count));
                return group.WriteAsync<double>(field, numbers.AsMemory(0, rows.Count));
            });
        }

        if (study.Sampling is not null)
        {
            Add(typeof(long), isNullable: false, (group, field, rows) =>
                group.WriteAsync<long>(field, Enumerable.Range(0, rows.Count).Select(row => (rows.First + row) % draws).ToArray().AsMemory()));
        }
    }

    private void Add(Type type, bool isNullable, Func<ParquetRowGroupWriter, DataField, RowGroup, Task> write) =>
        columns.Add((new DataField(names[columns.Count], type, isNullable), write));

    private void AddText(bool isNullable, Func<RowGroup, int, string?> textOf)
    {
        Options.ColumnEncodingHints[names[columns.Count]] = EncodingHint.Dictionary;
        Add(typeof(string), isNullable, (group, field, rows) =>
        {
            var known = 0;
            for (var row = 0; row < rows.Count; row++)
            {
                var text = textOf(rows, row);
                (texts[known], presence[row]) = (text.AsMemory(), text is null ? 0 : 1);
                known += presence[row];
            }

            ReadOnlyMemory<int>? levels = isNullable ? presence.AsMemory(0, rows.Count) : default(ReadOnlyMemory<int>?);
            return group.WriteAllPartsAsync<ReadOnlyMemory<char>>(field, texts.AsMemory(0, known), levels, null, CancellationToken.None);
        });
    }

    private Task WriteOutput(ParquetRowGroupWriter group, DataField field, ReadOnlySpan<double> values)
    {
        var known = 0;
        for (var row = 0; row < values.Length; row++)
        {
            (numbers[known], presence[row]) = (values[row], double.IsNaN(values[row]) ? 0 : 1);
            known += presence[row];
        }

        return group.WriteAllPartsAsync<double>(field, numbers.AsMemory(0, known), presence.AsMemory(0, values.Length), null, CancellationToken.None);
    }
}
