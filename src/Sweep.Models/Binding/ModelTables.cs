using Sweep.Models.Syntax;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>The tables that a model reads: labels, values by label, and values over time.</summary>
/// <param name="open">Gives the file at a path that the model writes.</param>
/// <param name="origin">The date at <c>t = 0</c>, if the model has one.</param>
internal sealed class ModelTables(Func<string, Place, TableFile> open, DateTime? origin)
{
    /// <summary>A spreadsheet numbers the days of 1954 to 2119 so, and no series starts so long after t = 0.</summary>
    private const double FirstSerialDate = 20_000;
    private const double LastSerialDate = 80_000;

    private readonly OrderedDictionary<string, TableFile> files = [];
    private readonly Dictionary<(string File, string Time), (Table Table, TimeColumn Times)> timed = [];
    private readonly Dictionary<(string File, string Time, string Column), TimeTable> series = [];
    private readonly Lock gate = new();
    private long entries;
    private bool isClosed;

    public IReadOnlyList<TableFile> Files => files.Values;

    /// <summary>Doubts about how a table was read.</summary>
    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>What is wrong with a label, to follow "this label"; null if nothing is.</summary>
    public static string? FaultOfLabel(string label) => label switch
    {
        { Length: > ModelLimits.NameLength } =>
            $"is longer than the limit of {Spelling.Count(ModelLimits.NameLength)} characters",
        _ when IndexSet.KeyOf(label).Length == 0 => "is empty",
        _ when label.Any(char.IsControl) => "has a line break or a control character",
        _ => null,
    };

    /// <summary>
    /// Ends the reading of the model. Later formulas may use its tables, but no others would travel with it.
    /// </summary>
    public void Close() => isClosed = true;

    public void CountEntries(long more, Place place)
    {
        entries += more;
        if (entries > ModelLimits.TableEntries)
        {
            throw ModelLimits.Exceeded(place, ModelLimits.TableEntries, "table entries");
        }
    }

    /// <summary>The labels in the column that <c>table("file", column)</c> names.</summary>
    public List<string> Labels(Invocation call)
    {
        if (call.Arguments is not [var file, var name])
        {
            throw Functions.WrongArguments(call, "table(\"ages.csv\", age), with the name of the column of labels");
        }

        var table = Table.Read(Source(file), new ColumnNames([ColumnName(name)]));
        var column = table.FindColumn(ColumnName(name), name.Place);
        table.CheckShape();
        if (table.Rows.Count > ModelLimits.Labels)
        {
            throw ModelLimits.Exceeded(call.Place, ModelLimits.Labels, "labels in one set");
        }

        var lines = new Dictionary<string, int>();
        return table.Rows.ConvertAll(row => table.Label(row, column) switch
        {
            var label when FaultOfLabel(label) is { } fault =>
                throw table.Source.Error(row.Line, "the label of this row " + fault),
            var label when lines.TryAdd(IndexSet.KeyOf(label), row.Line) => label,
            var label => throw LabelledTable.Repeated(table.Source, row.Line, label, lines[IndexSet.KeyOf(label)]),
        });
    }

    /// <summary>
    /// The entries of <c>table(…)</c> in the order of the elements of a shape, over the indices of those names.
    /// </summary>
    public double[] Entries(Invocation call, IReadOnlyList<string> indices, IndexedName shape)
    {
        switch (call.Arguments)
        {
            case [var file] when indices.Count <= 2:
                return LabelledTable.Matrix(Source(file), shape.Sets);
            case [var file, var name]:
                var table = Table.Read(Source(file), new ColumnNames([ColumnName(name)]));
                return LabelledTable.Column(table, table.FindColumn(ColumnName(name), name.Place), indices, shape);
            default:
                throw Functions.WrongArguments(
                    call, "table(\"file.csv\", column), or table(\"file.csv\") for a matrix of two indices");
        }
    }

    /// <summary>The values of a column over the times in another. A row without a value is passed over.</summary>
    public TimeTable Series(Formula file, Formula time, Formula column)
    {
        // The outputs of several studies may bind one model's definitions at once.
        lock (gate)
        {
            var source = Source(file);
            var key = (File: ((Quoted)file).Verbatim, Time: ColumnName(time), Column: ColumnName(column));
            if (series.TryGetValue(key, out var known))
            {
                return known;
            }

            if (!timed.TryGetValue((key.File, key.Time), out var read))
            {
                timed[(key.File, key.Time)] = read = ReadTimes(source, time, key.Column);
            }

            var points = PointsOf(read.Table, read.Times, read.Table.FindColumn(key.Column, column.Place));
            CountEntries(points.Count, file.Place);
            var name = $"\"{key.File}\", {FormulaText.Of([time, column])}";
            series[key] = new TimeTable(name, [.. points.Select(p => p.Time)], [.. points.Select(p => p.Value)]);
            return series[key];
        }
    }

    private (Table, TimeColumn) ReadTimes(TableSource source, Formula time, string valueColumn)
    {
        var table = Table.Read(source, new ColumnNames([ColumnName(time), valueColumn]));
        var column = table.FindColumn(ColumnName(time), time.Place);
        table.DropUnits([column]);
        table.CheckShape();
        var times = TimeColumn.Read(table, column);
        if (times.Dates is { } dates && origin is null)
        {
            throw time.Place.Error(
                "this column has dates, and the model does not say which is t = 0",
                FormattableString.Invariant($"add a line such as origin {dates.Min():yyyy-MM-dd}"));
        }

        if (origin is not null && times.Numbers?.Min() is > FirstSerialDate and < LastSerialDate)
        {
            throw table.Error(
                table.Rows[0],
                column,
                "looks like a spreadsheet's number for a date",
                "format the column as dates, or give the days since the model's origin");
        }

        Warnings.AddRange(times.Doubt is { } doubt ? [doubt] : []);
        return (table, times);
    }

    private List<(double Time, double Value, int Line)> PointsOf(Table table, TimeColumn times, int column)
    {
        var points = times.DaysSince(origin ?? default)
            .Zip(new NumberColumns(table, [column]).Read(column), table.Rows.Select(row => row.Line))
            .Where(point => !double.IsNaN(point.Second)).OrderBy(point => point.First).ToList();
        foreach (var (before, after) in points.Zip(points.Skip(1)).Where(pair => pair.First.First == pair.Second.First))
        {
            var message = FormattableString.Invariant($"this row has the same time as line {before.Third}");
            throw table.Source.Error(after.Third, message, "keep one row for each time");
        }

        return points.Count > 0
            ? points
            : throw table.Source.Error(table.Header.Line, $"the column {table.Title(column)} has no values");
    }

    private static string ColumnName(Formula name) => name.Word
        ?? throw name.Place.Error(
            "expected the name of a column", "put it in quotes if it has spaces or signs, as in 'age group'");

    private TableSource Source(Formula path)
    {
        if (path is not Quoted { Verbatim: var written } || string.IsNullOrWhiteSpace(written)
            || written.Any(char.IsControl))
        {
            throw path.Place.Error("expected the path of a table, in quotes", "write it as in \"ages.csv\"");
        }

        if (!files.TryGetValue(written, out var file))
        {
            if (isClosed)
            {
                throw path.Place.Error(
                    "only a model can read a table", "give this a name in the model, and use that name here");
            }

            if (files.Count == ModelLimits.TableFiles)
            {
                throw ModelLimits.Exceeded(path.Place, ModelLimits.TableFiles, "table files");
            }

            file = open(written, path.Place);
            if (files.Values.Sum(other => (long)other.Content.Length) + file.Content.Length > ModelLimits.TableBytes)
            {
                throw ModelLimits.Exceeded(path.Place, ModelLimits.TableBytes >> 20, "MB of tables");
            }

            files[written] = file;
        }

        return new TableSource(file.File, file.Content);
    }
}
