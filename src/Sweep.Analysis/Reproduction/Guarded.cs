using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Formulas that are right in the scenarios where a condition holds. Any other scenario takes a general path.
/// </summary>
internal sealed record Guarded(IReadOnlyList<Expr> Values, Expr Holds)
{
    public static Expr All(IEnumerable<Expr> conditions) =>
        conditions.Distinct().Aggregate(Expr.One, (all, next) => all & next);

    public static Expr IsRounding(Expr value, Expr size) =>
        value.IsZero ? Expr.One : Expr.Abs(value) <= TermSizes.Rounding * size;

    /// <summary>That a matrix, factored by <paramref name="lu"/>, is a non-singular M-matrix.</summary>
    public static Expr IsMMatrix(Expr[][] matrix, Expr[][] sizes, SymbolicLu lu) => All(
        from i in Enumerable.Range(0, matrix.Length)
        from j in Enumerable.Range(0, matrix.Length)
        where i == j || !matrix[i][j].IsZero
        let noise = TermSizes.Rounding * sizes[i][j]
        select i == j ? lu.Pivot(i) > noise : matrix[i][j] <= noise);

    public static Expr Dot(IEnumerable<Expr> a, IEnumerable<Expr> b) => Expr.Sum(a.Zip(b, (x, y) => x * y));

    public static Expr[][] Rows(IReadOnlyList<Expr> entries, int n) => n == 0 ? [] : [.. entries.Chunk(n)];

    /// <summary>These formulas, with the variables replaced by other guarded values.</summary>
    public Guarded At(IReadOnlyList<Expr> variables, Guarded values)
    {
        var replaced = ExprGraph.Substitute([Holds, .. Values], variables.Zip(values.Values).ToDictionary());
        return new Guarded(replaced[1..], replaced[0] & values.Holds);
    }
}
