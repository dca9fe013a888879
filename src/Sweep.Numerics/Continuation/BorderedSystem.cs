using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Continuation;

/// <summary>
/// The dense linear system of <see cref="ICurve.Linearize"/>. Each row is scaled so that its largest relative effect is
/// 1, which makes the pivots independent of units.
/// </summary>
internal sealed class BorderedSystem(int size)
{
    private readonly double[] matrix = new double[size * size];
    private readonly double[] right = new double[size];
    private readonly int[] pivots = new int[size];

    /// <summary>Sets one equation, without the coordinates that are held.</summary>
    public void SetRow(
        int row, ReadOnlySpan<double> gradient, double residual, ReadOnlySpan<double> scale, ReadOnlySpan<bool> isHeld)
    {
        var entries = matrix.AsSpan(row * size, size);
        for (var j = 0; j < size; j++)
        {
            entries[j] = j < isHeld.Length && isHeld[j] ? 0 : gradient[j] * scale[j];
        }

        var factor = 1 / Lu.Largest(entries);
        Lu.Scale(entries, factor);
        right[row] = -residual * factor;
    }

    /// <summary>Replaces the equation of that number by one that holds the coordinate of that number still.</summary>
    public void Hold(int row)
    {
        Array.Clear(matrix, row * size, size);
        matrix[row * (size + 1)] = 1;
        right[row] = 0;
    }

    /// <summary>Solves once every row but the last is set, and returns whether the determinant is positive.</summary>
    public bool Solve(
        ReadOnlySpan<double> normal, ReadOnlySpan<double> scale, Span<double> correction, Span<double> tangent)
    {
        SetRow(size - 1, normal, -1, scale, []);
        right.CopyTo(correction);
        tangent.Clear();
        (correction[^1], tangent[^1]) = (tangent[^1], correction[^1]);
        if (!Lu.Factor(matrix, size, pivots))
        {
            correction.Fill(double.NaN);
            tangent.Fill(double.NaN);
            return false;
        }

        Lu.Solve(matrix, size, pivots, correction);
        Lu.Solve(matrix, size, pivots, tangent);
        for (var i = 0; i < size; i++)
        {
            correction[i] *= scale[i];
            tangent[i] *= scale[i];
        }

        return Lu.HasPositiveDeterminant(matrix, size, pivots);
    }
}
