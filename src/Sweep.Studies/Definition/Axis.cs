namespace Sweep.Studies.Definition;

/// <summary>A dimension of a study: the values of one input, or a table whose rows each give several.</summary>
internal sealed class Axis
{
    /// <summary>
    /// A range up to this long is computed once, so that reading it costs no more than reading a list.
    /// </summary>
    private const int MaxStoredPoints = 1 << 16;

    private readonly IReadOnlyList<double[]>? columns;

    private Axis(IReadOnlyList<string> inputs, int count, IReadOnlyList<double[]>? columns)
    {
        Inputs = inputs;
        Count = count;
        this.columns = columns;
    }

    /// <summary>The input that it moves, or "scenario" for a table.</summary>
    public string Name => IsTable ? "scenario" : Inputs[0];

    /// <summary>The inputs that it sets. Only a table has more than one.</summary>
    public IReadOnlyList<string> Inputs { get; }

    public int Count { get; }

    public bool IsTable { get; private init; }

    /// <summary>The <c>name</c> column of a table that has one. It is a user's text.</summary>
    public IReadOnlyList<string>? Labels { get; private init; }

    /// <summary>
    /// The range that gives the values; null for a list or a table, whose values may be in any order.
    /// </summary>
    public AxisRange? Range { get; private init; }

    public bool IsLog => Range is { IsLog: true };

    /// <summary>The value of the first input.</summary>
    public double this[int index] => Value(index, 0);

    public static Axis OfList(string input, double[] values) => new([input], values.Length, [values]);

    public static Axis OfRange(string input, AxisRange range)
    {
        var values = Enumerable.Range(0, range.Points).Select(range.Value);
        return new([input], range.Points, range.Points > MaxStoredPoints ? null : [[.. values]]) { Range = range };
    }

    public static Axis OfTable(
        IReadOnlyList<string> inputs, IReadOnlyList<double[]> columns, IReadOnlyList<string>? labels) =>
        new(inputs, columns[0].Length, columns) { IsTable = true, Labels = labels };

    /// <summary>The value of <c>Inputs[input]</c> at a position along the axis.</summary>
    public double Value(int index, int input) => columns is null ? Range!.Value(index) : columns[input][index];
}
