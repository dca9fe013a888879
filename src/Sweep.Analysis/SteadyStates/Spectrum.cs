using System.Numerics;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.SteadyStates;

/// <summary>Reads stability off the eigenvalues of a Jacobian.</summary>
internal static class Spectrum
{
    // The share of the largest eigenvalue by which rounding can move any of them.
    private const double Rounding = 1e-13;

    /// <summary>The eigenvalues of a square matrix by falling real part; null if it is not finite.</summary>
    public static Complex[]? Of(ReadOnlySpan<double> matrix, int n)
    {
        var eigenvalues = new Complex[n];
        return new EigenSolver(n).Solve(matrix, n, eigenvalues) ? eigenvalues : null;
    }

    /// <summary>The size of real part that rounding can explain.</summary>
    public static double Noise(Complex[] eigenvalues) => eigenvalues.Length == 0 ? 0 : Rounding * eigenvalues.Max(Size);

    /// <summary>The eigenvalues without those nearest zero, which conserved totals account for.</summary>
    public static Complex[] WithoutZeros(Complex[] eigenvalues, int count) =>
        count == 0 ? eigenvalues : [.. eigenvalues.OrderBy(Size).Skip(count).OrderByDescending(value => value.Real)];

    public static Stability? Judge(Complex[]? eigenvalues) => eigenvalues switch
    {
        null => null,
        [] => Stability.Stable,
        [var leading, ..] when Math.Abs(leading.Real) <= Noise(eigenvalues) => Stability.Marginal,
        [var leading, ..] => leading.Real < 0 ? Stability.Stable : Stability.Unstable,
    };

    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);
}
