namespace Sweep.Symbolic;

/// <summary>Evenly spaced entries of a table: a row of a matrix, a column, or a line through a larger array.</summary>
internal sealed class TableRow
{
    public TableRow(NumberTable table, int offset, int stride, int length, bool isAbsolute = false)
    {
        Table = table;
        Offset = offset;
        Stride = stride;
        Length = length;
        IsAbsolute = isAbsolute;
        NonZeroCount = table.HasZeros ? CountNonZeros() : length;
    }

    public NumberTable Table { get; }

    public int Offset { get; }

    public int Stride { get; }

    public int Length { get; }

    /// <summary>Whether it stands for the entries without their signs.</summary>
    public bool IsAbsolute { get; }

    /// <summary>How many entries are not known to be zero.</summary>
    public int NonZeroCount { get; }

    public double this[int k] => IsAbsolute ? Math.Abs(Table.Values[IndexOf(k)]) : Table.Values[IndexOf(k)];

    /// <summary>Where an entry is in the table.</summary>
    public int IndexOf(int k) => Offset + (k * Stride);

    /// <summary>Where an entry of the table is in this row, or −1.</summary>
    public int PositionOf(int index)
    {
        var k = (index - Offset) / Math.Max(Stride, 1);
        return k >= 0 && k < Length && IndexOf(k) == index ? k : -1;
    }

    public Expr Entry(int k) => IsAbsolute ? Expr.Abs(Table.Entry(IndexOf(k))) : Table.Entry(IndexOf(k));

    public TableRow Absolute() => new(Table, Offset, Stride, Length, isAbsolute: true);

    /// <summary>The same entries of another table of the same shape.</summary>
    public TableRow In(NumberTable other) => new(other, Offset, Stride, Length, IsAbsolute);

    /// <summary>The scalar product, rounded as a kernel rounds it.</summary>
    public double Times(ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        for (var k = 0; k < vector.Length; k++)
        {
            sum = Math.FusedMultiplyAdd(this[k], vector[k], sum);
        }

        return sum;
    }

    private int CountNonZeros()
    {
        var values = Table.Values;
        var count = 0;
        for (var k = 0; k < Length; k++)
        {
            count += values[IndexOf(k)] == 0 ? 0 : 1;
        }

        return count;
    }
}
