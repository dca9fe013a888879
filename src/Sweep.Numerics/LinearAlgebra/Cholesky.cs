namespace Sweep.Numerics.LinearAlgebra;

/// <summary>The factorisation A = LLᵀ of a small symmetric matrix that is stored row after row.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle by L. False if the matrix is not positive definite.</summary>
    public static bool Factor(Span<double> matrix, int size)
    {
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            for (var j = 0; j <= i; j++)
            {
                var rest = row[j] - Lu.Dot(row[..j], matrix.Slice(j * size, j));
                if (j == i && !(rest > 0 && double.IsFinite(rest)))
                {
                    return false;
                }

                row[j] = j == i ? Math.Sqrt(rest) : rest / matrix[(j * size) + j];
            }
        }

        return true;
    }

    /// <summary>Replaces b by L⁻¹b.</summary>
    public static void SolveLower(ReadOnlySpan<double> factor, Span<double> vector)
    {
        var size = vector.Length;
        for (var i = 0; i < size; i++)
        {
            vector[i] = (vector[i] - Lu.Dot(factor.Slice(i * size, i), vector[..i])) / factor[(i * size) + i];
        }
    }

    /// <summary>Replaces b by A⁻¹b.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        SolveLower(factor, vector);
        SolveUpper(factor, vector);
    }

    /// <summary>Replaces b by L⁻ᵀb, which turns standard normal numbers into ones of covariance A⁻¹.</summary>
    public static void SolveUpper(ReadOnlySpan<double> factor, Span<double> vector)
    {
        var size = vector.Length;
        for (var i = size - 1; i >= 0; i--)
        {
            vector[i] /= factor[(i * size) + i];
            for (var j = 0; j < i; j++)
            {
                vector[j] -= factor[(i * size) + j] * vector[i];
            }
        }
    }
}
