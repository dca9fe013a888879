using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// Sparse LU on the diagonal for several matrices of one pattern at once. Each entry is a run of numbers, one a lane.
/// It loops over a plan, since straight-line code for a large, dense matrix would take longer to compile than to run.
/// </summary>
internal sealed class LaneLu
{
    private readonly List<Elimination> plan;
    private readonly int[][] offsets;
    private readonly int lanes;

    public LaneLu(int size, Func<int, int, bool> isNonZero, int lanes)
    {
        this.lanes = lanes;
        plan = EliminationPlan.For(size, isNonZero);
        Entries = [.. plan.SelectMany(step => step.Rows.Select(i => (i, step.Pivot))
            .Concat(step.Columns.Append(step.Pivot).Select(j => (step.Pivot, j))))];
        offsets = [.. plan.Select(_ => new int[size])];
        foreach (var (index, (row, column)) in Entries.Index())
        {
            offsets[row][column] = index * lanes;
        }
    }

    /// <summary>The entries in the order in which they are stored, with those that elimination fills in.</summary>
    public IReadOnlyList<(int Row, int Column)> Entries { get; }

    /// <summary>Replaces the matrices by their factors, with each pivot inverted.</summary>
    public void Factor(Span<double> matrix)
    {
        foreach (var (pivot, rows, columns) in plan)
        {
            var inverse = matrix.Slice(offsets[pivot][pivot], lanes);
            foreach (ref var value in inverse)
            {
                value = 1 / value;
            }

            foreach (var row in rows)
            {
                var multiplier = matrix.Slice(offsets[row][pivot], lanes);
                Scale(multiplier, inverse);
                foreach (var column in columns)
                {
                    var above = matrix.Slice(offsets[pivot][column], lanes);
                    SubtractProduct(matrix.Slice(offsets[row][column], lanes), multiplier, above);
                }
            }
        }
    }

    /// <summary>Replaces the right sides by the solutions.</summary>
    public void Solve(ReadOnlySpan<double> factors, Span<double> x)
    {
        foreach (var (pivot, rows, _) in plan)
        {
            var known = x.Slice(pivot * lanes, lanes);
            foreach (var row in rows)
            {
                SubtractProduct(x.Slice(row * lanes, lanes), factors.Slice(offsets[row][pivot], lanes), known);
            }
        }

        for (var step = plan.Count - 1; step >= 0; step--)
        {
            var (pivot, _, columns) = plan[step];
            var unknown = x.Slice(pivot * lanes, lanes);
            foreach (var column in columns)
            {
                SubtractProduct(unknown, factors.Slice(offsets[pivot][column], lanes), x.Slice(column * lanes, lanes));
            }

            Scale(unknown, factors.Slice(offsets[pivot][pivot], lanes));
        }
    }

    private static void Scale(Span<double> target, ReadOnlySpan<double> factor)
    {
        for (var lane = 0; lane < target.Length; lane++)
        {
            target[lane] *= factor[lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractProduct(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var lane = 0;
        for (; lane + Vector<double>.Count <= target.Length; lane += Vector<double>.Count)
        {
            var old = Vector.Create<double>(target[lane..]);
            Vector.FusedMultiplyAdd(-Vector.Create(a[lane..]), Vector.Create(b[lane..]), old).CopyTo(target[lane..]);
        }

        for (; lane < target.Length; lane++)
        {
            target[lane] = Math.FusedMultiplyAdd(-a[lane], b[lane], target[lane]);
        }
    }
}
