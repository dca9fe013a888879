using System.Numerics;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.LinearAlgebra;

/// <summary>Francis's double-shift QR iteration on a row-major matrix, which it destroys.</summary>
internal readonly ref struct FrancisQr(Span<double> matrix, int n, Span<double> scratch)
{
    private const double Rounding = 2.3e-16;
    private const int MaxSweeps = 300;

    // After so many sweeps without a new eigenvalue the shifts are changed, and then what counts as small is widened
    // twice.
    private const int Stalled = 10;
    private const int Slow = 20;
    private const int VerySlow = 40;

    private readonly Span<double> matrix = matrix;
    private readonly Span<double> reflector = scratch;

    private ref double this[int i, int j] => ref matrix[(i * n) + j];

    public bool Solve(Span<Complex> eigenvalues)
    {
        for (var k = 0; k < n - 2; k++)
        {
            ClearColumn(k, n - k - 1, 0, n - 1);
        }

        for (int high = n - 1, sweeps = 0; high >= 0;)
        {
            var low = StartOfBlock(high, sweeps);
            if (high - low < 2)
            {
                ReadOff(low, high, eigenvalues);
                high = low - 1;
                sweeps = 0;
            }
            else if (++sweeps > MaxSweeps)
            {
                return false;
            }
            else
            {
                Sweep(low, high, isStalled: sweeps % Stalled == 0);
            }
        }

        return true;
    }

    private int StartOfBlock(int high, int sweeps)
    {
        // A cluster of eigenvalues that are only the rounding of far larger entries need never come apart.
        var noise = sweeps < VerySlow ? 0 : n * Lu.Largest(matrix[..(n * n)]);
        for (var low = high; low > 0; low--)
        {
            // Beside a zero diagonal nothing would ever count as small, so a slow block also looks at its neighbours.
            var beside = sweeps < Slow
                ? 0
                : Math.Abs(this[low - 1, low]) + (low > 1 ? Math.Abs(this[low - 1, low - 2]) : 0);
            var size = Math.Abs(this[low, low]) + Math.Abs(this[low - 1, low - 1]) + beside + noise;
            if (Math.Abs(this[low, low - 1]) <= Rounding * size)
            {
                this[low, low - 1] = 0;
                return low;
            }
        }

        return 0;
    }

    private void ReadOff(int low, int high, Span<Complex> eigenvalues)
    {
        if (low == high)
        {
            eigenvalues[low] = this[low, low];
            return;
        }

        var half = 0.5 * (this[low, low] - this[high, high]);
        var cross = this[low, high] * this[high, low];
        var discriminant = (half * half) + cross;
        var root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
        {
            eigenvalues[low] = new Complex(this[high, high] + half, root);
            eigenvalues[high] = Complex.Conjugate(eigenvalues[low]);
            return;
        }

        var far = half + Math.CopySign(root, half);
        eigenvalues[low] = this[high, high] + far;
        eigenvalues[high] = this[high, high] - (far == 0 ? 0 : cross / far);
    }

    private void Sweep(int low, int high, bool isStalled)
    {
        var a = this[high - 1, high - 1];
        var d = this[high, high];
        var cross = this[high - 1, high] * this[high, high - 1];
        if (isStalled)
        {
            // A cycle of equal weights is left unchanged by its own shifts.
            var kick = Math.Abs(this[high, high - 1]) + Math.Abs(this[high - 1, high - 2]);
            a = d += 0.7 * kick;
            cross = -0.4 * kick * kick;
        }

        var corner = this[low, low];
        var below = this[low + 1, low];
        reflector[0] = ((corner - a) * (corner - d)) - cross + (this[low, low + 1] * below);
        reflector[1] = below * (corner - a + (this[low + 1, low + 1] - d));
        reflector[2] = below * this[low + 2, low + 1];
        Reflect(low, 3, low, high, Math.Min(low + 3, high));
        for (var k = low; k < high - 1; k++)
        {
            ClearColumn(k, Math.Min(3, high - k), low, high);
        }
    }

    /// <summary>Zeroes a column below its subdiagonal, where <paramref name="length"/> entries start.</summary>
    private void ClearColumn(int column, int length, int low, int high)
    {
        for (var i = 0; i < length; i++)
        {
            reflector[i] = this[column + 1 + i, column];
        }

        Reflect(column + 1, length, low, high, Math.Min(column + length + 1, high));
        for (var i = 1; i < length; i++)
        {
            this[column + 1 + i, column] = 0;
        }
    }

    /// <summary>Applies on both sides the reflection that turns the scratch vector onto its first axis.</summary>
    private void Reflect(int first, int length, int low, int high, int lastRow)
    {
        var v = reflector[..length];
        var norm = Math.CopySign(Math.Sqrt(Lu.Dot(v, v)), v[0]);
        v[0] += norm;
        var factor = 1 / (norm * v[0]);
        if (!double.IsFinite(factor))
        {
            return;
        }

        var from = Math.Max(low, first - 1);
        if (length == 3)
        {
            ReflectThreeRows(first, from, high + 1 - from, factor);
            ReflectThreeColumns(first, low, lastRow, factor);
        }
        else
        {
            ReflectAny(v, first, from, low, high, lastRow, factor);
        }
    }

    private void ReflectAny(Span<double> v, int first, int from, int low, int high, int lastRow, double factor)
    {
        var length = v.Length;
        Span<double> sums = stackalloc double[high + 1 - from];
        for (var i = 0; i < length; i++)
        {
            Lu.SubtractMultiple(sums, -v[i], matrix[(((first + i) * n) + from)..]);
        }

        for (var i = 0; i < length; i++)
        {
            Lu.SubtractMultiple(matrix.Slice(((first + i) * n) + from, sums.Length), factor * v[i], sums);
        }

        for (var i = low; i <= lastRow; i++)
        {
            var row = matrix.Slice((i * n) + first, length);
            Lu.SubtractMultiple(row, factor * Lu.Dot(row, v), v);
        }
    }

    // Nearly all the work is in the reflections of length 3 that a sweep makes, so those are written out.
    private void ReflectThreeRows(int first, int from, int count, double factor)
    {
        var top = matrix.Slice((first * n) + from, count);
        var middle = matrix.Slice(((first + 1) * n) + from, count);
        var bottom = matrix.Slice(((first + 2) * n) + from, count);
        var x = reflector[0];
        var y = reflector[1];
        var z = reflector[2];
        var tops = MemoryMarshal.Cast<double, Vector<double>>(top);
        var middles = MemoryMarshal.Cast<double, Vector<double>>(middle);
        var bottoms = MemoryMarshal.Cast<double, Vector<double>>(bottom);
        for (var j = 0; j < tops.Length; j++)
        {
            var sum = ((x * tops[j]) + (y * middles[j]) + (z * bottoms[j])) * factor;
            tops[j] -= sum * x;
            middles[j] -= sum * y;
            bottoms[j] -= sum * z;
        }

        for (var j = tops.Length * Vector<double>.Count; j < top.Length; j++)
        {
            var sum = ((x * top[j]) + (y * middle[j]) + (z * bottom[j])) * factor;
            top[j] -= sum * x;
            middle[j] -= sum * y;
            bottom[j] -= sum * z;
        }
    }

    private void ReflectThreeColumns(int first, int firstRow, int lastRow, double factor)
    {
        var x = reflector[0];
        var y = reflector[1];
        var z = reflector[2];
        var all = matrix;
        for (int at = (firstRow * n) + first, end = (lastRow * n) + first; at <= end; at += n)
        {
            var row = all.Slice(at, 3);
            var sum = ((x * row[0]) + (y * row[1]) + (z * row[2])) * factor;
            row[0] -= sum * x;
            row[1] -= sum * y;
            row[2] -= sum * z;
        }
    }
}
