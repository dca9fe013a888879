using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The rows and columns of a curve's Jacobian that belong to some of its states. Vectors cover all states.</summary>
internal sealed class JacobianBlock(EquilibriumCurve curve)
{
    private readonly int[] members = new int[curve.System.Count];
    private readonly double[] entries = new double[curve.System.Count * curve.System.Count];
    private readonly int[] pivots = new int[curve.System.Count];
    private readonly double[] packed = new double[curve.System.Count];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Members => members.AsSpan(0, Count);

    public Span<double> Entries => entries.AsSpan(0, Count * Count);

    /// <summary>Copies the block of the states whose mark is <paramref name="wanted"/> from the curve's last evaluation.</summary>
    public void Take(ReadOnlySpan<bool> marks, bool wanted = true)
    {
        Count = 0;
        for (var i = 0; i < marks.Length; i++)
        {
            if (marks[i] == wanted)
            {
                members[Count++] = i;
            }
        }

        for (var row = 0; row < Count; row++)
        {
            for (var column = 0; column < Count; column++)
            {
                entries[(row * Count) + column] = curve[members[row], members[column]];
            }
        }
    }

    public bool Factor() => Lu.Factor(entries, Count, pivots);

    /// <summary>Whether a pivot is what rounding left of terms that cancel, so that the factored block is really singular.</summary>
    public bool HasCancelledPivot()
    {
        for (var k = 0; k < Count; k++)
        {
            var terms = 0.0;
            for (var j = 0; j < k; j++)
            {
                terms += Math.Abs(entries[(k * Count) + j] * entries[(j * Count) + k]);
            }

            if (Math.Abs(entries[(k * Count) + k]) < 1e-13 * terms)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Solves in place on the members' entries, and leaves the others alone.</summary>
    public void Solve(Span<double> vector, bool transposed = false)
    {
        var x = packed.AsSpan(0, Count);
        for (var k = 0; k < Count; k++)
        {
            x[k] = vector[members[k]];
        }

        if (transposed)
        {
            Lu.SolveTransposed(entries, Count, pivots, x);
        }
        else
        {
            Lu.Solve(entries, Count, pivots, x);
        }

        for (var k = 0; k < Count; k++)
        {
            vector[members[k]] = x[k];
        }
    }
}
