namespace Sweep.Symbolic;

/// <summary>
/// What the entries of a named table are in one family of scenarios. The fixed ones become a table of constants, and
/// each varied one a term beside it, so sweeping an entry leaves the rest of the matrix in its fast form.
/// </summary>
internal sealed class TableBinding
{
    private readonly NumberTable constants;
    private readonly KeyValuePair<int, Expr>[] variedEntries = [];
    private readonly (Expr Value, NumberTable Applies)? variedWhole;

    /// <param name="table">The named table.</param>
    /// <param name="all">The value of every entry, or null for the declared values.</param>
    /// <param name="entries">The values of single entries, by their index, which win over that.</param>
    public TableBinding(NumberTable table, Expr? all, IReadOnlyDictionary<int, Expr> entries)
    {
        if (all is null && entries.Count == 0)
        {
            constants = table.Constants;
            return;
        }

        double[] values = [.. table.Values];
        if (all is not null)
        {
            Array.Fill(values, all.IsConstant ? all.Value : 0);
        }

        foreach (var (index, value) in entries)
        {
            values[index] = value.IsConstant ? value.Value : 0;
        }

        constants = NumberTable.Of(values);
        variedEntries = [.. entries.Where(entry => !entry.Value.IsConstant).OrderBy(entry => entry.Key)];
        if (all is { IsConstant: false })
        {
            variedWhole = (all, NumberTable.Of([.. values.Select((_, index) => entries.ContainsKey(index) ? 0.0 : 1)]));
        }
    }

    /// <summary>The product of one of the named table's rows with a vector.</summary>
    public Expr Dot(TableRow row, Expr vector)
    {
        Expr Entry(Expr value) => row.IsAbsolute ? Expr.Abs(value) : value;

        var sum = Expr.Dot(row.In(constants), vector);
        if (variedWhole is var (whole, applies))
        {
            sum += Entry(whole) * Expr.Dot(row.In(applies), vector);
        }

        foreach (var (index, value) in variedEntries)
        {
            if (row.PositionOf(index) is >= 0 and var k)
            {
                sum += Entry(value) * vector[k];
            }
        }

        return sum;
    }
}
