using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

// Formulas that read a table hold the whole of it in one leaf, so their size does not grow with its entries.
internal sealed partial class Expr
{
    // A product with fewer terms that are not zero, or with only this share of them, is cheaper written out.
    private const int MinProductTerms = 12;
    private const double MinProductDensity = 1.0 / 16;

    /// <summary>What an <see cref="Op.Table"/> stands for.</summary>
    public TimeTable TimeTable => (TimeTable)payload!;

    /// <summary>What an <see cref="Op.Row"/> stands for.</summary>
    public TableRow Row => (TableRow)payload!;

    /// <summary>Holds each of a table's values until the time of the next.</summary>
    public static Expr Steps(TimeTable table, Expr time) => Apply(Op.Steps, Leaf(table), time);

    /// <summary>Joins a table's values by straight lines.</summary>
    public static Expr Series(TimeTable table, Expr time) => Apply(Op.Series, Leaf(table), time, time);

    /// <summary>
    /// A list to multiply rows by. It is no number, so only <see cref="Op.Dot"/> takes it as an operand.
    /// </summary>
    public static Expr Vector(params IEnumerable<Expr> items)
    {
        Expr[] all = [.. items];
        int[] nonZeros = [.. Enumerable.Range(0, all.Length).Where(k => !all[k].IsZero)];
        var isConstant = Array.TrueForAll(all, item => item.IsConstant);
        return Node(Op.Vector, all, new VectorPattern(nonZeros, isConstant));
    }

    /// <summary>The sum over k of table[offset + k·stride] · vector[k].</summary>
    public static Expr Dot(NumberTable table, int offset, int stride, Expr vector) =>
        Dot(new TableRow(table, offset, stride, vector.operands.Length), vector);

    public static Expr Dot(TableRow row, Expr vector)
    {
        var pattern = (VectorPattern)vector.payload!;
        if (pattern.NonZeros.Length < MinProductTerms)
        {
            return ExpandedDot(row, vector);
        }

        if (pattern.IsConstant && !row.Table.IsNamed)
        {
            return row.Times(Array.ConvertAll(vector.operands, item => item.Value));
        }

        if (row.NonZeroCount < Math.Max(MinProductTerms, MinProductDensity * row.Length))
        {
            return ExpandedDot(row, vector);
        }

        ReadOnlySpan<Fingerprint> identity =
        [
            row.Table.Fingerprint,
            new((uint)row.Offset),
            new((uint)row.Stride),
            new((uint)row.Length),
            new(row.IsAbsolute ? 1u : 0u),
        ];
        return Node(Op.Dot, [new Expr(Op.Row, [], Hash(Op.Row, MemoryMarshal.AsBytes(identity)), row), vector]);
    }

    /// <summary>The scalar product as a plain sum of products.</summary>
    public static Expr ExpandedDot(TableRow row, Expr vector)
    {
        var sum = Zero;
        foreach (var k in ((VectorPattern)vector.payload!).NonZeros)
        {
            if (row.Table.IsNamed || row[k] != 0)
            {
                sum += row.Entry(k) * vector[k];
            }
        }

        return sum;
    }

    private static Expr Leaf(TimeTable table) => new(Op.Table, [], table.Fingerprint, table);

    private sealed record VectorPattern(int[] NonZeros, bool IsConstant);
}
