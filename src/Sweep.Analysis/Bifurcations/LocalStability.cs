using System.Numerics;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The eigenvalues at a point of a curve, for disturbances that keep the conserved totals.</summary>
internal sealed class LocalStability(EquilibriumCurve curve)
{
    private readonly int[] free = [.. Enumerable.Range(0, curve.System.Count).Where(i => !curve.System.IsOwner[i])];
    private readonly EigenSolver solver = new(curve.System.Count);

    /// <summary>By falling real part; empty if the Jacobian is not finite.</summary>
    public Complex[] Eigenvalues(ReadOnlySpan<double> point)
    {
        curve.Evaluate(point);
        var matrix = new double[free.Length * free.Length];
        for (var at = 0; at < matrix.Length; at++)
        {
            var (i, j) = (free[at / free.Length], free[at % free.Length]);
            matrix[at] = curve[i, j];
            foreach (var law in curve.System.Laws)
            {
                matrix[at] -= curve[i, law.Owner] * law.Weights[j];
            }
        }

        var eigenvalues = new Complex[free.Length];
        return solver.Solve(matrix, free.Length, eigenvalues) ? eigenvalues : [];
    }
}
