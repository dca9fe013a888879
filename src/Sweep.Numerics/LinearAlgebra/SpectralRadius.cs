using System.Numerics;

namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// The largest size of an eigenvalue of an n × n row-major matrix, and how it moves, without allocation.
/// </summary>
/// <param name="n">The order.</param>
/// <param name="isIrreducible">Whether the matrix is known to be, so that Noda's iteration is sure to converge.</param>
internal sealed class SpectralRadius(int n, bool isIrreducible = false)
{
    /// <summary>Bounds on the radius that are this close have met.</summary>
    public const double Agreement = 1e-14;

    private const int PowerSteps = 8;
    private const int InverseSteps = 8;

    // Where groups are weakly linked, each inverse step at first only halves the distance to the radius.
    private const int IrreducibleInverseSteps = 100;

    // The rounding of a row's sum grows with its terms, and passes the agreement at about this many.
    private const int TermsWithinAgreement = 16;

    private readonly double[] factors = new double[n * n];
    private readonly int[] pivots = new int[n];
    private readonly double[] vector = new double[n];
    private readonly double[] image = new double[n];
    private readonly Complex[] eigenvalues = new Complex[n];
    private readonly EigenSolver general = new(n);

    /// <summary>NaN if an entry is not finite.</summary>
    public double Of(ReadOnlySpan<double> matrix)
    {
        if (IsNonNegative(matrix) && Perron(matrix) is var root and >= 0)
        {
            return root;
        }

        if (!general.Solve(matrix, n, eigenvalues))
        {
            return double.NaN;
        }

        var radius = 0.0;
        foreach (var value in eigenvalues)
        {
            radius = Math.Max(radius, Math.Sqrt((value.Real * value.Real) + (value.Imaginary * value.Imaginary)));
        }

        return radius;
    }

    /// <summary>
    /// Turns two positive vectors into right and left eigenvectors of the radius. Where the radius is a repeated
    /// eigenvalue, different starts give different ones. False if it is not an eigenvalue itself.
    /// </summary>
    public bool TryEigenvectors(ReadOnlySpan<double> matrix, double radius, Span<double> right, Span<double> left)
    {
        // Each solve then multiplies the wanted vector by 1/Shift, and a growth far short of that shows that there is
        // none.
        const double Shift = 1e-10;
        if (!FactorShifted(matrix, radius * (1 + Shift)))
        {
            return false;
        }

        var growth = 0.0;
        for (var step = 0; step < 4; step++)
        {
            Lu.Solve(factors, n, pivots, right);
            Lu.SolveTransposed(factors, n, pivots, left);
            growth = Normalize(right);
            Normalize(left);
        }

        return growth * radius * Shift > 0.1;
    }

    private static bool IsNonNegative(ReadOnlySpan<double> matrix)
    {
        foreach (var entry in matrix)
        {
            if (entry is not (>= 0 and < double.PositiveInfinity))
            {
                return false;
            }
        }

        return true;
    }

    private static double Normalize(Span<double> x)
    {
        var largest = Lu.Largest(x);
        Lu.Divide(x, largest);
        return largest;
    }

    // Noda's (1971) iteration. For any positive x the radius lies between the least and the greatest (K x)ᵢ / xᵢ, so
    // the answer comes with its proof. The bounds of a reducible matrix need not meet, and then this gives NaN.
    private double Perron(ReadOnlySpan<double> matrix)
    {
        Array.Fill(vector, 1);
        for (var step = 0; step < PowerSteps + (isIrreducible ? IrreducibleInverseSteps : InverseSteps); step++)
        {
            var (lower, upper) = Bounds(matrix);
            if (upper - lower <= Agreement * Math.Max(1, n / TermsWithinAgreement) * lower)
            {
                return (lower + upper) / 2;
            }

            if (step < PowerSteps)
            {
                image.CopyTo(vector, 0);
            }
            else if (FactorShifted(matrix, upper * (1 + Agreement)))
            {
                Lu.Solve(factors, n, pivots, vector);
            }

            Normalize(vector);
        }

        return double.NaN;
    }

    private (double Lower, double Upper) Bounds(ReadOnlySpan<double> matrix)
    {
        var lower = double.PositiveInfinity;
        var upper = 0.0;
        for (var i = 0; i < n; i++)
        {
            image[i] = Lu.Dot(matrix.Slice(i * n, n), vector);
            var ratio = vector[i] > 0 ? image[i] / vector[i] : double.NaN;
            lower = Math.Min(lower, ratio);
            upper = Math.Max(upper, ratio);
        }

        return (lower, upper);
    }

    private bool FactorShifted(ReadOnlySpan<double> matrix, double shift)
    {
        for (var at = 0; at < factors.Length; at++)
        {
            factors[at] = -matrix[at];
        }

        for (var at = 0; at < factors.Length; at += n + 1)
        {
            factors[at] += shift;
        }

        return Lu.Factor(factors, n, pivots);
    }
}
