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

    /// <param name="matrix">The rows.</param>
    /// <param name="last">Marks the pivots to take after all the others.</param>
    /// <param name="columnSums">
    /// The sum of each column, if it is known without cancellation. The pivots of an M-matrix then follow from it with
    /// no subtraction, and keep all their digits (Grassmann, Taksar and Heyman, 1985).
    /// </param>
    public SymbolicLu(IReadOnlyList<IReadOnlyList<Expr>> matrix, bool[]? last = null, Expr[]? columnSums = null)
    {
        var sums = columnSums?.ToArray();
        factors = [.. matrix.Select(row => row.ToArray())];
        foreach (var (k, rows, columns) in EliminationPlan.For(factors.Length, (i, j) => !factors[i][j].IsZero, last))
        {
            order.Add(k);
            if (sums is not null)
            {
                factors[k][k] = sums[k] - Expr.Sum(rows.Select(i => factors[i][k]));
                Array.ForEach(columns, j => sums[j] -= sums[k] * (1 / Pivot(k)) * factors[k][j]);
            }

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

            if (scale)
            {
                x[i] *= 1 / Pivot(i);
            }
        }
    }
}
