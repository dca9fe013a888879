using System.Numerics;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The matrix J − σM for a complex shift σ, factored. J is the Jacobian where the equations were last evaluated. M is 1
/// on the diagonal, but 0 for an equation that is a conservation law, so solutions keep the totals. Absent states are
/// left out, and vectors are zero there.
/// </summary>
internal sealed class Pencil
{
    // A matrix that is singular to the last bit is moved off by this share of a row, which no result can show.
    private const double Nudge = 1e-15;

    private readonly int[] members;
    private readonly bool[] isRate;
    private readonly double[] rowSizes;
    private readonly double[] factors;
    private readonly int[] pivots;
    private readonly int order;

    public Pencil(SteadyStateEquations equations, bool[] absent, Complex shift)
    {
        var block = new JacobianBlock(equations, absent, wanted: false);
        var n = block.Count;
        members = block.Members;
        isRate = [.. equations.System.Owned.Select(law => law < 0)];
        var largest = Lu.Largest(equations.State);
        Scales = [.. equations.State.ToArray().Select(value => value != 0 ? Math.Abs(value) : largest)];
        rowSizes = [.. block.Entries.Chunk(n).Select((row, i) =>
            row.Zip(members, (entry, j) => Math.Abs(entry) * Scales[j]).Sum()
                + (isRate[members[i]] ? shift.Magnitude * Scales[members[i]] : 0))];

        // A complex system is a real one of twice the order, for the real parts and then the imaginary ones.
        order = shift.Imaginary == 0 ? n : 2 * n;
        pivots = new int[order];
        var matrix = new double[order * order];
        for (var i = 0; i < order; i++)
        {
            var state = members[i % n];
            var row = matrix.AsSpan(i * order, order);
            block.Entries.AsSpan(i % n * n, n).CopyTo(row[(i - (i % n))..]);
            if (isRate[state])
            {
                row[i] -= shift.Real;
                row[(i + n) % order] += i < n ? shift.Imaginary : -shift.Imaginary;
            }

            if (rowSizes[i % n] == 0)
            {
                rowSizes[i % n] = Scales[state];
            }

            Lu.Divide(row, rowSizes[i % n]);
        }

        factors = [.. matrix];
        if (!Lu.Factor(factors, order, pivots))
        {
            factors = [.. matrix.Select((entry, at) =>
                at % (order + 1) == 0 ? entry + (Nudge / Scales[members[at / order % n]]) : entry)];
            Lu.Factor(factors, order, pivots);
        }
    }

    /// <summary>The size of each state.</summary>
    public double[] Scales { get; }

    public bool HasPositiveDeterminant => Lu.HasPositiveDeterminant(factors, order, pivots);

    public static double[] Real(Complex[] vector) => Array.ConvertAll(vector, entry => entry.Real);

    public static Complex Dot(Complex[] a, Complex[] b) =>
        a.Zip(b).Aggregate(Complex.Zero, (sum, pair) => sum + (pair.First * pair.Second));

    public Complex[] TimesM(Complex[] vector) => [.. vector.Select((entry, i) => isRate[i] ? entry : 0)];

    /// <summary>
    /// A right side with no special direction, for inverse iteration. Different seeds give different ones.
    /// </summary>
    public Complex[] Start(int seed, bool transposed)
    {
        var vector = new Complex[Scales.Length];
        foreach (var (k, state) in members.Index())
        {
            vector[state] =
                (Arbitrary.Share((seed * members.Length) + k) - 0.5) * (transposed ? 1 / Scales[state] : rowSizes[k]);
        }

        return vector;
    }

    /// <summary>The x of (J − σM) x = b, or of xᵀ (J − σM) = bᵀ.</summary>
    public Complex[] Solve(Complex[] right, bool transposed = false)
    {
        var n = members.Length;
        double[] real = [.. members.Select((state, k) => right[state].Real / (transposed ? 1 : rowSizes[k]))];
        double[] imaginary = [.. members.Select((state, k) =>
            right[state].Imaginary / (transposed ? -1 : rowSizes[k]))];

        // The transpose of the real form belongs to the conjugate, so a transposed solve conjugates going in and out.
        double[][] parts = order == n ? [real, imaginary] : [[.. real, .. imaginary]];
        foreach (var part in parts)
        {
            if (transposed)
            {
                Lu.SolveTransposed(factors, order, pivots, part);
            }
            else
            {
                Lu.Solve(factors, order, pivots, part);
            }
        }

        double[] both = [.. parts.SelectMany(part => part)];
        var solution = new Complex[Scales.Length];
        foreach (var (k, state) in members.Index())
        {
            solution[state] = transposed
                ? new Complex(both[k] / rowSizes[k], -both[n + k] / rowSizes[k])
                : new Complex(both[k], both[n + k]);
        }

        return solution;
    }

    /// <summary>The right or left null vector, if the shift is an eigenvalue to rounding. Its length is 1.</summary>
    public Complex[] NullVector(bool transposed)
    {
        var vector = Solve(Start(0, transposed), transposed);
        var length = Math.Sqrt(vector.Sum(entry => (entry.Real * entry.Real) + (entry.Imaginary * entry.Imaginary)));
        return Array.ConvertAll(vector, entry => entry / length);
    }
}
