using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Scenarios;

/// <summary>
/// Gaussian elimination on formulas, where zeros cost nothing. It pivots on the diagonal alone, in the order that
/// fills in least. That is stable for an M-matrix, and the pivots are all positive exactly if it is a non-singular one.
/// </summary>
internal sealed class SymbolicLu
{
    private readonly Expr[][] factors;
    private readonly List<int> order = [];

    public SymbolicLu(IReadOnlyList<IReadOnlyList<Expr>> matrix)
    {
        factors = [.. matrix.Select(row => row.ToArray())];
        foreach (var (k, rows, columns) in EliminationPlan.For(factors.Length, (i, j) => !factors[i][j].IsZero))
        {
            order.Add(k);
            foreach (var row in rows.Select(i => factors[i]))
            {
                row[k] *= 1 / Pivot(k);
                Array.ForEach(columns, j => row[j] -= row[k] * factors[k][j]);
            }
        }
    }

    public Expr Pivot(int row) => factors[row][row];

    /// <summary>The x of A x = b.</summary>
    public Expr[] Solve(IEnumerable<Expr> b) => Substitute([.. b], (i, j) => factors[i][j], scaleFirst: false);

    /// <summary>The x of Aᵀ x = b.</summary>
    public Expr[] SolveTransposed(IEnumerable<Expr> b) => Substitute([.. b], (i, j) => factors[j][i], scaleFirst: true);

    private Expr[] Substitute(Expr[] x, Func<int, int, Expr> entry, bool scaleFirst)
    {
        Pass(x, order, entry, scaleFirst);
        Pass(x, [.. Enumerable.Reverse(order)], entry, !scaleFirst);
        return x;
    }

    private void Pass(Expr[] x, List<int> rows, Func<int, int, Expr> entry, bool scale)
    {
        for (var at = 0; at < rows.Count; at++)
        {
            var i = rows[at];
            foreach (var j in rows.Take(at).Where(j => !x[j].IsZero && !entry(i, j).IsZero))
            {
                x[i] -= entry(i, j) * x[j];
            }

            x[i] = scale ? x[i] * (1 / Pivot(i)) : x[i];
        }
    }
}
