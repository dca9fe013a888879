using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// Gaussian elimination with row pivoting on a small row-major matrix, in place and without allocation.
/// </summary>
internal static class Lu
{
    /// <summary>Overwrites the matrix with its factors. False if a pivot is zero or not finite.</summary>
    public static bool Factor(Span<double> matrix, int n, Span<int> pivots)
    {
        for (var k = 0; k < n; k++)
        {
            var best = pivots[k] = LargestInColumn(matrix, n, k);
            var pivot = matrix[(best * n) + k];
            if (pivot == 0 || !double.IsFinite(pivot))
            {
                return false;
            }

            for (var j = 0; j < n && best != k; j++)
            {
                (matrix[(k * n) + j], matrix[(best * n) + j]) = (matrix[(best * n) + j], matrix[(k * n) + j]);
            }

            EliminateBelow(matrix, n, k);
        }

        return true;
    }

    /// <summary>Overwrites <paramref name="x"/>, which holds b, with the solution of A x = b.</summary>
    public static void Solve(ReadOnlySpan<double> factors, int n, ReadOnlySpan<int> pivots, Span<double> x)
    {
        for (var i = 0; i < n; i++)
        {
            var entry = x[pivots[i]];
            x[pivots[i]] = x[i];
            x[i] = entry - Dot(factors.Slice(i * n, i), x);
        }

        for (var i = n - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Dot(factors.Slice((i * n) + i + 1, n - i - 1), x[(i + 1)..])) / factors[(i * n) + i];
        }
    }

    /// <summary>Overwrites <paramref name="x"/>, which holds b, with the solution of Aᵀ x = b.</summary>
    public static void SolveTransposed(ReadOnlySpan<double> factors, int n, ReadOnlySpan<int> pivots, Span<double> x)
    {
        for (var i = 0; i < n; i++)
        {
            x[i] /= factors[(i * n) + i];
            SubtractMultiple(x[(i + 1)..n], x[i], factors[((i * n) + i + 1)..]);
        }

        for (var i = n - 1; i >= 0; i--)
        {
            SubtractMultiple(x[..i], x[i], factors[(i * n)..]);
            (x[i], x[pivots[i]]) = (x[pivots[i]], x[i]);
        }
    }

    public static bool HasPositiveDeterminant(ReadOnlySpan<double> factors, int n, ReadOnlySpan<int> pivots)
    {
        var isPositive = true;
        for (var k = 0; k < n; k++)
        {
            isPositive ^= (pivots[k] != k) ^ (factors[k * (n + 1)] < 0);
        }

        return isPositive;
    }

    /// <summary>
    /// One step of elimination, on the diagonal entry k. The multipliers take the place of what they clear.
    /// </summary>
    public static void EliminateBelow(Span<double> matrix, int n, int k)
    {
        var pivot = matrix[(k * n) + k];
        var rest = matrix.Slice((k * n) + k + 1, n - k - 1);
        for (var at = ((k + 1) * n) + k; at < n * n; at += n)
        {
            if (matrix[at] != 0)
            {
                SubtractMultiple(matrix.Slice(at + 1, rest.Length), matrix[at] /= pivot, rest);
            }
        }
    }

    /// <summary>
    /// Sums over the length of <paramref name="a"/> in order, so that the result is the same on every machine.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) - (factor * new Vector<double>(source[i..]))).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] -= factor * source[i];
        }
    }

    public static void Scale(Span<double> vector, double factor)
    {
        foreach (ref var entry in vector)
        {
            entry *= factor;
        }
    }

    public static void Divide(Span<double> vector, double divisor)
    {
        foreach (ref var entry in vector)
        {
            entry /= divisor;
        }
    }

    /// <summary>The greatest size of an entry; NaN if one is.</summary>
    public static double Largest(ReadOnlySpan<double> vector)
    {
        var largest = 0.0;
        foreach (var entry in vector)
        {
            largest = Math.Max(largest, Math.Abs(entry));
        }

        return largest;
    }

    private static int LargestInColumn(ReadOnlySpan<double> matrix, int n, int k)
    {
        var best = k;
        var largest = Math.Abs(matrix[(k * n) + k]);
        for (var i = k + 1; i < n; i++)
        {
            var size = Math.Abs(matrix[(i * n) + k]);
            if (size > largest)
            {
                best = i;
                largest = size;
            }
        }

        return best;
    }
}
