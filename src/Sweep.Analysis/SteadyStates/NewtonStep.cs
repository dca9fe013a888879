using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// Solves (D − J) d = r where the equations were last evaluated, for a diagonal D: Newton's step if D is zero, and the
/// linearly implicit Euler step if it is 1/h. One equation for each conservation law gives way to that law.
/// </summary>
internal sealed class NewtonStep(SteadyStateEquations equations)
{
    // At this condition number, the rounding of the Jacobian's terms could make it singular.
    private const double MaxCondition = 1e13;
    private const int ConditionPasses = 3;

    // An empty state counts as this share of the largest, so that no row is scaled by zero.
    private const double MinSize = 1e-30;

    private readonly int n = equations.Count;
    private readonly double[] matrix = new double[equations.Count * equations.Count];
    private readonly double[] rowScales = new double[equations.Count];
    private readonly double[] sizes = new double[equations.Count];
    private readonly int[] pivots = new int[equations.Count];
    private readonly bool[] links = new bool[equations.Count * equations.Count];
    private readonly bool[] isMoving = new bool[equations.Count];

    /// <summary>The laws as the last factoring recombined them: each has its weights, and then its excess.</summary>
    public double[][] Laws { get; } = [.. equations.System.Laws.Select(_ => new double[equations.Count + 1])];

    /// <summary>The state whose equation gave way to each of those laws.</summary>
    public int[] Owners { get; } = new int[equations.System.Laws.Length];

    /// <summary>
    /// Factors the matrix. With <paramref name="holdEmpty"/>, a state that is zero and that nothing feeds stays exactly
    /// zero, where rounding would seed it.
    /// </summary>
    public bool Factor(ReadOnlySpan<double> diagonal, bool holdEmpty = true)
    {
        MeasureStates();
        FindMoving(holdEmpty);
        for (var i = 0; i < n; i++)
        {
            var row = equations.RateRow(i);
            for (var j = 0; j < n; j++)
            {
                matrix[(i * n) + j] = -row[j];
            }

            matrix[i * (n + 1)] += diagonal.IsEmpty ? 0 : diagonal[i];
        }

        ChooseOwners();
        for (var law = 0; law < Laws.Length; law++)
        {
            Laws[law].AsSpan(0, n).CopyTo(matrix.AsSpan(Owners[law] * n));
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
        if (!Factor([], holdEmpty: false))
        {
            return Enumerable.Range(0, n).All(i => double.IsFinite(Lu.Dot(sizes, equations.RateRow(i))));
        }

        // The power method on J⁻¹ |J| estimates the condition in the units that suit it best.
        var termSizes = equations.JacobianSizes();
        Span<double> probe = stackalloc double[n];
        var growth = 0.0;
        Array.Fill(sizes, 1);
        for (var pass = 0; pass < ConditionPasses; pass++)
        {
            for (var i = 0; i < n; i++)
            {
                probe[i] = Lu.Dot(sizes, termSizes[(i * equations.Width)..]) * Arbitrary.Share((pass * n) + i);
            }

            SolveKeepingTotals(probe);
            growth = Math.Max(Lu.Largest(probe), double.Epsilon);
            for (var j = 0; j < n; j++)
            {
                sizes[j] = Math.Abs(probe[j]) / growth;
            }
        }

        return growth > MaxCondition;
    }

    /// <summary>
    /// Whether the factored matrix has a negative determinant, so that J has a real eigenvalue above D.
    /// </summary>
    public bool OutrunsGrowth() => !Lu.HasPositiveDeterminant(matrix, n, pivots);

    /// <summary>The step for the equations' own rates, which also restores their totals.</summary>
    public void Solve(Span<double> step)
    {
        equations.Rates.CopyTo(step);
        for (var law = 0; law < Laws.Length; law++)
        {
            step[Owners[law]] = -Laws[law][n];
        }

        SolveFor(step);
    }

    public void SolveKeepingTotals(Span<double> right)
    {
        foreach (var owner in Owners)
        {
            right[owner] = 0;
        }

        SolveFor(right);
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

    // The largest state of a total is the one that loses least by being found as a remainder.
    private void ChooseOwners()
    {
        for (var law = 0; law < Laws.Length; law++)
        {
            equations.Weights(law).CopyTo(Laws[law]);
            Laws[law][n] = equations.Excess(law);
        }

        for (var law = 0; law < Laws.Length; law++)
        {
            var weights = Laws[law];
            var owner = 0;
            for (var i = 1; i < n; i++)
            {
                if (Math.Abs(weights[i]) * sizes[i] > Math.Abs(weights[owner]) * sizes[owner])
                {
                    owner = i;
                }
            }

            Owners[law] = owner;
            Lu.Divide(weights, weights[owner]);
            foreach (var other in Laws)
            {
                Lu.SubtractMultiple(other, other == weights ? 0 : other[owner], weights);
            }
        }
    }

    private void MeasureStates()
    {
        var state = equations.State;
        var largest = Lu.Largest(state);
        for (var i = 0; i < n; i++)
        {
            sizes[i] = Math.Abs(state[i]) + (largest > 0 ? MinSize * largest : 1);
        }
    }

    private void FindMoving(bool holdEmpty)
    {
        for (var i = 0; i < n; i++)
        {
            isMoving[i] = !holdEmpty || equations.State[i] != 0 || equations.Rates[i] != 0;
        }

        if (isMoving.Contains(false))
        {
            equations.CopyLinks(links);
            Reachability.Spread(links, isMoving);
        }
    }

    // Rows are compared by what they do to states of the present sizes, so pivoting does not depend on units.
    private void ScaleRow(int i)
    {
        var row = matrix.AsSpan(i * n, n);
        var size = 0.0;
        for (var j = 0; j < n; j++)
        {
            if (!isMoving[i] || !isMoving[j])
            {
                row[j] = i == j ? 1 : 0;
            }

            size += Math.Abs(row[j]) * sizes[j];
        }

        rowScales[i] = size > 0 ? 1 / size : 1;
        Lu.Scale(row, rowScales[i]);
    }
}
