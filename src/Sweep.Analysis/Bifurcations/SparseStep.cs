using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// A Newton step and the tangent of a curve of equilibria, as formulas. Once one infected state and the parameter are
/// given, the other states follow by sparse elimination on the diagonal, even at a fold. That leaves two equations in two unknowns.
/// </summary>
internal sealed class SparseStep
{
    private readonly int infected;
    private readonly int[] others;
    private readonly Expr[] perInfected;
    private readonly Expr[] perParameter;

    public SparseStep(Expr[] equations, Expr[][] jacobian, Expr[] normal, int infected)
    {
        var n = equations.Length;
        this.infected = infected;
        others = [.. Enumerable.Range(0, n).Where(i => i != infected)];
        var lu = new SymbolicLu([.. others.Select(i => others.Select(j => jacobian[i][j]).ToArray())]);
        var repair = lu.Solve(others.Select(i => -equations[i]));
        perInfected = lu.Solve(others.Select(i => -jacobian[i][infected]));
        perParameter = lu.Solve(others.Select(i => -jacobian[i][n]));

        var row = jacobian[infected];
        var (a, b, e) = (row[infected] + Dot(row, perInfected), row[n] + Dot(row, perParameter), equations[infected] + Dot(row, repair));
        var (c, d, f) = (normal[infected] + Dot(normal, perInfected), normal[n] + Dot(normal, perParameter), Dot(normal, repair));
        var determinant = (a * d) - (b * c);
        var inverse = 1 / determinant;
        Correction = Assemble(((b * f) - (d * e)) * inverse, ((c * e) - (a * f)) * inverse, repair);
        Tangent = Assemble(-b * inverse, a * inverse, [.. others.Select(_ => Expr.Zero)]);
        IsPositive = Enumerable.Range(0, others.Length).Aggregate(determinant, (signed, k) => Expr.If(lu.Pivot(k) < 0, -signed, signed)) > 0;
    }

    public Expr[] Correction { get; }

    public Expr[] Tangent { get; }

    /// <summary>The sign of the bordered determinant, up to a sign that is the same everywhere.</summary>
    public Expr IsPositive { get; }

    private Expr Dot(Expr[] row, Expr[] column) => Expr.Sum(others.Select((j, k) => row[j] * column[k]));

    private Expr[] Assemble(Expr ofInfected, Expr ofParameter, Expr[] offsets)
    {
        var moves = offsets.Select((offset, k) => offset + (perInfected[k] * ofInfected) + (perParameter[k] * ofParameter)).ToList();
        moves.Insert(infected, ofInfected);
        return [.. moves, ofParameter];
    }
}
