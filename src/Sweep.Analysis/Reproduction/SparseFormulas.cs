using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>A square matrix of formulas, as the entries that are not zero.</summary>
internal sealed class SparseFormulas(int order, (int Row, int Column)[] places, Expr[] entries)
{
    public int Order => order;

    public (int Row, int Column)[] Places => places;

    public Expr[] Entries => entries;

    public static SparseFormulas Jacobian(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> variables)
    {
        var rows = Calculus.SparseJacobian(formulas, variables);
        return new(
            rows.Length,
            [.. rows.SelectMany((row, i) => row.Keys.Select(j => (i, j)))],
            [.. rows.SelectMany(row => row.Values)]);
    }

    /// <summary>The matrix with all its entries rewritten at once.</summary>
    public SparseFormulas With(Func<Expr[], Expr[]> rewrite)
    {
        var rewritten = rewrite(entries);
        return new(order, [.. places.Where((_, k) => !rewritten[k].IsZero)], Array.FindAll(rewritten, e => !e.IsZero));
    }

    public Expr[] Times(IReadOnlyList<Expr> vector)
    {
        var product = Enumerable.Repeat(Expr.Zero, order).ToArray();
        foreach (var ((row, column), entry) in places.Zip(entries))
        {
            product[row] += entry * vector[column];
        }

        return product;
    }

    /// <summary>Every entry, row by row.</summary>
    public Expr[] Dense()
    {
        var dense = Enumerable.Repeat(Expr.Zero, order * order).ToArray();
        foreach (var ((row, column), entry) in places.Zip(entries))
        {
            dense[(row * order) + column] = entry;
        }

        return dense;
    }

    /// <summary>The groups of rows that no entry links with one another, each with its own matrix.</summary>
    public List<(int[] Members, SparseFormulas Matrix)> Blocks()
    {
        var blocks = new DisjointSets(order);
        foreach (var (row, column) in places)
        {
            blocks.Join(row, column);
        }

        var entriesOf = Enumerable.Range(0, places.Length).ToLookup(k => blocks.SetOf(places[k].Row));
        return [.. Enumerable.Range(0, order).GroupBy(blocks.SetOf)
            .Select(block => Block([.. block], entriesOf[block.Key]))];
    }

    /// <summary>About how many operations its elimination takes, if that fills in little.</summary>
    public double EliminationWork() => (double)entries.Length * entries.Length / order;

    private (int[], SparseFormulas) Block(int[] members, IEnumerable<int> own)
    {
        int PlaceOf(int member) => Array.BinarySearch(members, member);
        var matrix = new SparseFormulas(
            members.Length,
            [.. own.Select(k => (PlaceOf(places[k].Row), PlaceOf(places[k].Column)))],
            [.. own.Select(k => entries[k])]);
        return (members, matrix);
    }
}
