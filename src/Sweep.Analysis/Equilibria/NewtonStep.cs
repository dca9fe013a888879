using Sweep.Analysis.Reproduction;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Solves (D − J) d = r at a flow's present state for a diagonal D: Newton's step if D is zero, and the linearly
/// implicit Euler step if it is 1/h. One equation for each conservation law gives way to that law.
/// </summary>
internal sealed class NewtonStep(Flow flow)
{
    private const double Singular = 1e13;

    private readonly int n = flow.Count;
    private readonly double[] matrix = new double[flow.Count * flow.Count];
    private readonly double[] rowScales = new double[flow.Count];
    private readonly double[] weights = new double[flow.Count];
    private readonly double[] probe = new double[flow.Count];
    private readonly int[] pivots = new int[flow.Count];
    private readonly int[] queue = new int[flow.Count];
    private readonly bool[] isMoving = new bool[flow.Count];

    public double[] Diagonal { get; } = new double[flow.Count];

    /// <summary>
    /// Factors the matrix. With <paramref name="holdEmpty"/>, a state that is zero and that nothing feeds stays exactly
    /// zero, where rounding would seed it.
    /// </summary>
    public bool Factor(bool holdEmpty = true)
    {
        Weigh();
        FindMoving(holdEmpty);
        var slopes = flow.Slopes;
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
            {
                matrix[(i * n) + j] = (i == j ? Diagonal[i] : 0) - slopes[(j * n) + i];
            }
        }

        // The largest state of a total is the one that loses least by being found as a remainder.
        flow.Laws.PreferOwners(weights);
        for (var law = 0; law < flow.Laws.Count; law++)
        {
            flow.Laws[law].CopyTo(matrix.AsSpan(flow.Laws.Owner(law) * n));
        }

        for (var i = 0; i < n; i++)
        {
            ScaleRow(i);
        }

        return Lu.Factor(matrix, n, pivots);
    }

    /// <summary>
    /// Whether rounding its terms could make the Jacobian singular in more directions than the laws explain, so that
    /// the state may be one of a continuum. Otherwise the Jacobian is left factored, if it is finite.
    /// </summary>
    public bool IsDegenerate()
    {
        Array.Clear(Diagonal);
        if (!Factor(holdEmpty: false))
        {
            return !flow.Slopes.ContainsAny(double.NaN, double.PositiveInfinity, double.NegativeInfinity);
        }

        // Three steps of the power method on J⁻¹ |J| estimate its condition in the units that suit it best.
        Array.Fill(weights, 1);
        var growth = 0.0;
        for (var pass = 0; pass < 3; pass++)
        {
            growth = Amplify(pass);
        }

        return growth > Singular;
    }

    /// <summary>Whether the factored matrix has a negative determinant, so that J has a real eigenvalue above D.</summary>
    public bool OutrunsGrowth()
    {
        var isNegative = false;
        for (var k = 0; k < n; k++)
        {
            isNegative ^= (matrix[(k * n) + k] < 0) ^ (pivots[k] != k);
        }

        return isNegative;
    }

    /// <summary>The step for the flow's own rates, which also restores its totals.</summary>
    public void Solve(Span<double> step)
    {
        flow.Rates.CopyTo(step);
        var state = flow.State;
        for (var law = 0; law < flow.Laws.Count; law++)
        {
            step[flow.Laws.Owner(law)] = Lu.Dot(flow.Laws[law], flow.Origin) - Lu.Dot(flow.Laws[law], state);
        }

        SolveFor(step);
    }

    /// <summary>Makes a right side ask for no change in any total.</summary>
    public void KeepTotals(Span<double> right)
    {
        for (var law = 0; law < flow.Laws.Count; law++)
        {
            right[flow.Laws.Owner(law)] = 0;
        }
    }

    /// <summary>Solves in place for any right side, in which each law's owner holds the change of that total.</summary>
    public void SolveFor(Span<double> right)
    {
        for (var i = 0; i < n; i++)
        {
            right[i] = isMoving[i] ? right[i] * rowScales[i] : 0;
        }

        Lu.Solve(matrix, n, pivots, right);
    }

    private double Amplify(int pass)
    {
        Array.Clear(probe);
        for (var j = 0; j < n; j++)
        {
            Lu.SubtractMultiple(probe, weights[j], flow.SlopeSizes.Slice(j * n, n));
        }

        for (var i = 0; i < n; i++)
        {
            probe[i] *= Conservation.Arbitrary((pass * n) + i);
        }

        KeepTotals(probe);
        SolveFor(probe);
        var growth = double.Epsilon;
        foreach (var entry in probe)
        {
            growth = Math.Max(growth, Math.Abs(entry));
        }

        for (var j = 0; j < n; j++)
        {
            weights[j] = Math.Abs(probe[j]) / growth;
        }

        return growth;
    }

    private void Weigh()
    {
        var state = flow.State;
        var largest = 0.0;
        for (var i = 0; i < n; i++)
        {
            weights[i] = Math.Abs(state[i]);
            largest = Math.Max(largest, weights[i]);
        }

        foreach (ref var weight in weights.AsSpan())
        {
            weight += largest > 0 ? 1e-30 * largest : 1;
        }
    }

    private void FindMoving(bool holdEmpty)
    {
        var count = 0;
        var state = flow.State;
        for (var i = 0; i < n; i++)
        {
            isMoving[i] = !holdEmpty || state[i] != 0 || flow.Rates[i] != 0;
            queue[count] = i;
            count += isMoving[i] ? 1 : 0;
        }

        for (var next = 0; next < count && count < n; next++)
        {
            var column = flow.Slopes.Slice(queue[next] * n, n);
            for (var i = 0; i < n; i++)
            {
                if (!isMoving[i] && column[i] != 0)
                {
                    (isMoving[i], queue[count++]) = (true, i);
                }
            }
        }
    }

    // Rows are compared by what they do to states of the present sizes, so pivoting does not depend on units.
    private void ScaleRow(int i)
    {
        var row = matrix.AsSpan(i * n, n);
        var size = 0.0;
        for (var j = 0; j < n; j++)
        {
            row[j] = isMoving[i] && isMoving[j] ? row[j] : i == j ? 1 : 0;
            size += Math.Abs(row[j]) * weights[j];
        }

        rowScales[i] = size > 0 ? 1 / size : 1;
        foreach (ref var entry in row)
        {
            entry *= rowScales[i];
        }
    }
}
