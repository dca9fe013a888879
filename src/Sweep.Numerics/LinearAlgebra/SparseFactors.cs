namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// Solves with the factors that <see cref="Lu.EliminateBelow"/> leaves, where no rows were exchanged. It passes over
/// the zeros of a row that has few other entries, as each has where many groups pass on no cases to one another.
/// </summary>
internal sealed class SparseFactors(double[] factors, int n)
{
    // A row is taken entry by entry if no more than one in this many is not zero, and otherwise by vectors.
    private const int Sparse = 8;

    // For each row that is sparse, the columns off the diagonal that are not zero.
    private readonly List<int>?[] columns = new List<int>?[n];

    /// <summary>Finds the zeros, after the factors have changed.</summary>
    public void Survey()
    {
        for (var i = 0; i < n; i++)
        {
            var row = factors.AsSpan(i * n, n);
            columns[i] = Sparse * (n - row.Count(0)) <= n ? [] : null;
            for (var j = 0; j < n && columns[i] is { } own; j++)
            {
                if (j != i && row[j] != 0)
                {
                    own.Add(j);
                }
            }
        }
    }

    /// <summary>Overwrites <paramref name="x"/>, which holds b, with the solution of Aᵀ x = b.</summary>
    public void SolveTransposed(Span<double> x)
    {
        for (var i = 0; i < n; i++)
        {
            x[i] /= factors[(i * n) + i];
            SubtractRow(x, i, i + 1, n);
        }

        for (var i = n - 1; i >= 0; i--)
        {
            SubtractRow(x, i, 0, i);
        }
    }

    private void SubtractRow(Span<double> x, int i, int from, int to)
    {
        var row = factors.AsSpan(i * n, n);
        if (columns[i] is not { } own)
        {
            Lu.SubtractMultiple(x[from..to], x[i], row[from..]);
            return;
        }

        foreach (var j in own)
        {
            if (j >= from && j < to)
            {
                x[j] -= x[i] * row[j];
            }
        }
    }
}
