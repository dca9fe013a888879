namespace Sweep.Symbolic;

/// <summary>
/// The rows c with c·v = 0 for every vector v that it has been given, found without rounding. Each row is 1 at its
/// owner, where every other row is 0. Owners are the earliest that can be in the order that it was started with.
/// </summary>
internal sealed class ExactNullSpace(int length, IEnumerable<int> owners)
{
    private readonly List<Row> rows = [.. owners.Select(owner => new Row(owner, length))];

    public int Count => rows.Count;

    public int Owner(int row) => rows[row].Owner;

    public Residue[] Weights(int row) => rows[row].Weights;

    /// <summary>The same weights as formulas, if every vector came with its formulas.</summary>
    public Expr[] Formulas(int row) => rows[row].Formulas;

    public ExactNullSpace Copy()
    {
        var copy = new ExactNullSpace(length, []);
        copy.rows.AddRange(rows.Select(row => new Row(row.Owner, length) { Weights = [.. row.Weights] }));
        return copy;
    }

    /// <summary>Keeps the combinations of the rows that cancel one more vector.</summary>
    /// <param name="entries">The vector's entries that may not be zero.</param>
    /// <param name="residueOf">The value of an entry's source.</param>
    /// <param name="formulaOf">Its formula, for the same steps to be taken on <see cref="Formulas"/>.</param>
    public void Cancel(
        (int Index, int Source)[] entries, Func<int, Residue> residueOf, Func<int, Expr>? formulaOf = null)
    {
        Row? pivot = null;
        Residue pivotProduct = default;
        for (var k = rows.Count - 1; k >= 0; k--)
        {
            var row = rows[k];
            Residue product = default;
            foreach (var (index, source) in entries)
            {
                if (!row.Weights[index].IsZero)
                {
                    product += row.Weights[index] * residueOf(source);
                }
            }

            if (product.IsZero)
            {
                continue;
            }

            if (pivot is null)
            {
                pivot = row;
                pivotProduct = product;
                rows.RemoveAt(k);
                continue;
            }

            var factor = formulaOf is null ? null : row.Times(entries, formulaOf) / pivot.Times(entries, formulaOf);
            row.Subtract(product / pivotProduct, factor, pivot);
        }
    }

    private sealed class Row
    {
        public Row(int owner, int length)
        {
            Owner = owner;
            Weights = new Residue[length];
            Weights[owner] = Residue.One;
        }

        public int Owner { get; }

        public Residue[] Weights { get; init; }

        public Expr[] Formulas => field ??= [.. Weights.Select((_, i) => i == Owner ? Expr.One : Expr.Zero)];

        public Expr Times((int Index, int Source)[] entries, Func<int, Expr> formulaOf) =>
            Expr.Sum(entries.Select(entry => Formulas[entry.Index] * formulaOf(entry.Source)));

        public void Subtract(Residue factor, Expr? factorFormula, Row other)
        {
            for (var i = 0; i < Weights.Length; i++)
            {
                if (other.Weights[i].IsZero)
                {
                    continue;
                }

                Weights[i] -= factor * other.Weights[i];
                if (factorFormula is not null)
                {
                    Formulas[i] = Weights[i].IsZero ? Expr.Zero : Formulas[i] - (factorFormula * other.Formulas[i]);
                }
            }
        }
    }
}
