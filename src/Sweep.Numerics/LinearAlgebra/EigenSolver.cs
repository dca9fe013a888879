using System.Numerics;
using Sweep.Numerics.Graphs;

namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// The eigenvalues of a small real matrix, without allocation. The matrix is split into its irreducible blocks, so that
/// a chain of stages with one rate gives that rate exactly, and each block is balanced, so that units play no part.
/// </summary>
internal sealed class EigenSolver(int capacity)
{
    private readonly bool[] links = new bool[capacity * capacity];
    private readonly bool[] isDone = new bool[capacity];
    private readonly int[] members = new int[capacity];
    private readonly double[] block = new double[capacity * capacity];
    private readonly double[] reflector = new double[capacity];

    /// <summary>
    /// Gives them by falling real part. False if an entry is not finite or the iteration does not converge.
    /// </summary>
    public bool Solve(ReadOnlySpan<double> rowMajor, int n, Span<Complex> eigenvalues)
    {
        for (var at = 0; at < n * n; at++)
        {
            links[at] = rowMajor[at] != 0;
            if (!double.IsFinite(rowMajor[at]))
            {
                return false;
            }
        }

        Array.Clear(isDone);
        for (int first = 0, found = 0; first < n; first++)
        {
            if (isDone[first])
            {
                continue;
            }

            var size = TakeBlock(rowMajor, n, first);
            Balance(size);
            if (!new FrancisQr(block, size, reflector).Solve(eigenvalues.Slice(found, size)))
            {
                return false;
            }

            found += size;
        }

        eigenvalues[..n]
            .Sort(static (a, b) => a.Real != b.Real ? b.Real.CompareTo(a.Real) : b.Imaginary.CompareTo(a.Imaginary));
        return true;
    }

    private int TakeBlock(ReadOnlySpan<double> matrix, int n, int first)
    {
        Span<bool> isMember = stackalloc bool[n];
        Reachability.Component(links, first, isMember);
        var size = 0;
        for (var i = first; i < n; i++)
        {
            if (isMember[i])
            {
                members[size++] = i;
                isDone[i] = true;
            }
        }

        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                block[(i * size) + j] = matrix[(members[i] * n) + members[j]];
            }
        }

        return size;
    }

    // Osborne's iteration in powers of two, which round nothing.
    private void Balance(int n)
    {
        for (var changed = n > 1; changed;)
        {
            changed = false;
            for (var k = 0; k < n; k++)
            {
                var row = 0.0;
                var column = 0.0;
                for (var i = 0; i < n; i++)
                {
                    row += i == k ? 0 : Math.Abs(block[(k * n) + i]);
                    column += i == k ? 0 : Math.Abs(block[(i * n) + k]);
                }

                var factor = row > 0 && column > 0 ? Math.ScaleB(1, (Math.ILogB(row) - Math.ILogB(column)) / 2) : 1;
                if ((row / factor) + (column * factor) < 0.9 * (row + column))
                {
                    changed = true;
                    Rescale(n, k, factor);
                }
            }
        }
    }

    private void Rescale(int n, int k, double factor)
    {
        for (var i = 0; i < n; i++)
        {
            block[(k * n) + i] /= factor;
            block[(i * n) + k] *= factor;
        }
    }
}
