namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// The rows c with c·v = 0 for every vector v given. Each entry comes with the size of the terms that made it, so that
/// rounding is told from a small real value at any scale. The basis is in echelon form: each row is 1 at its own
/// index, where every other row is 0.
/// </summary>
internal sealed class LeftNullSpace(int n)
{
    /// <summary>A sum this small beside its terms is rounding.</summary>
    public const double Rounding = 2e-14;

    // Clear vectors go first: a row that was combined by a nearly cancelled sum has lost digits.
    private static readonly double[] Clarities = [1e-1, 1e-4, 1e-8, Rounding];

    private readonly double[] rows = new double[n * n];
    private readonly int[] owners = new int[n];
    private readonly int[] used = new int[n];
    private readonly double[] products = new double[n];

    public int Count { get; private set; }

    public ReadOnlySpan<double> this[int row] => rows.AsSpan(row * n, n);

    /// <summary>The index at which this row alone is not zero.</summary>
    public int Owner(int row) => owners[row];

    /// <summary>Finds the basis. Vectors and their term sizes lie end to end; one that is not finite is passed over.</summary>
    public void Find(ReadOnlySpan<double> vectors, ReadOnlySpan<double> sizes)
    {
        Array.Clear(rows);
        for (Count = 0; Count < n; Count++)
        {
            rows[(Count * n) + Count] = 1;
            owners[Count] = Count;
        }

        foreach (var clarity in Clarities)
        {
            for (var at = 0; at < vectors.Length && Count > 0; at += n)
            {
                // A vector that has had its turn could remove a second row only by rounding.
                if (!used.AsSpan(Count).Contains(at) && Annihilate(vectors.Slice(at, n), sizes.Slice(at, n), clarity))
                {
                    used[Count] = at;
                }
            }
        }
    }

    /// <summary>Changes the basis so that each row's owner is the index that weighs most in it.</summary>
    public void PreferOwners(ReadOnlySpan<double> weights)
    {
        for (var k = 0; k < Count; k++)
        {
            var row = rows.AsSpan(k * n, n);
            for (var i = 0; i < n; i++)
            {
                owners[k] = Math.Abs(row[i]) * weights[i] > Math.Abs(row[owners[k]]) * weights[owners[k]] ? i : owners[k];
            }

            var lead = row[owners[k]];
            for (var i = 0; i < n; i++)
            {
                row[i] /= lead;
            }

            for (var other = 0; other < Count; other++)
            {
                Combine(other, other == k ? 0 : rows[(other * n) + owners[k]], k, clarity: 1);
            }
        }
    }

    private bool Annihilate(ReadOnlySpan<double> vector, ReadOnlySpan<double> sizes, double clarity)
    {
        var (pivot, clearest) = (-1, clarity);
        for (var k = 0; k < Count; k++)
        {
            var row = this[k];
            var (sum, size) = (0.0, 0.0);
            for (var i = 0; i < n; i++)
            {
                sum += row[i] * vector[i];
                size += Math.Abs(row[i]) * sizes[i];
            }

            products[k] = Math.Abs(sum) > Rounding * size ? sum : 0;
            if (Math.Abs(sum) > clearest * size)
            {
                (pivot, clearest) = (k, Math.Abs(sum) / size);
            }
        }

        if (pivot < 0)
        {
            return false;
        }

        for (var k = 0; k < Count; k++)
        {
            Combine(k, k == pivot ? 0 : products[k] / products[pivot], pivot, clearest);
        }

        Count--;
        this[Count].CopyTo(rows.AsSpan(pivot * n));
        owners[pivot] = owners[Count];
        return true;
    }

    private void Combine(int target, double factor, int source, double clarity)
    {
        for (var i = 0; i < n && factor != 0; i++)
        {
            var term = factor * rows[(source * n) + i];
            var value = rows[(target * n) + i] - term;
            var whole = Math.Round(value);

            // Coefficients are nearly always whole numbers, and keeping them so stops rounding from building up.
            rows[(target * n) + i] = Math.Abs(value - whole) <= Math.Min(1e-6, Rounding / 4 / clarity) * Math.Abs(term) ? whole : value;
        }
    }
}
