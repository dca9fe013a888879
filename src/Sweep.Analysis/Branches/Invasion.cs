using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The null vectors of the Jacobian where some absent states are just able to grow: at the threshold, or where a second
/// strain can invade the first. The invaders' block is then singular, and the residents' block should not be.
/// </summary>
internal sealed class Invasion
{
    // Inverse iteration with a shift of this share of the largest entry gains as many digits each time.
    private const double Shift = 1e-14;
    private const double MinShift = 1e-100;
    private const int Iterations = 3;

    // What is left of an entry that should be zero, after those iterations.
    private const double Leftover = 1e-24;

    private readonly JacobianBlock invading;
    private readonly JacobianBlock resident;
    private readonly double[] byParameter;

    /// <param name="equations">The scenario's equations.</param>
    /// <param name="point">The states and the parameter where it happens.</param>
    /// <param name="absent">The states that are zero there and that nothing present feeds.</param>
    /// <param name="block">Those of them whose growth is zero.</param>
    public Invasion(SteadyStateEquations equations, double[] point, bool[] absent, bool[] block)
    {
        Point = point;
        Block = block;
        Absent = absent;
        equations.Evaluate(point);
        bool[] invaders = [.. block];
        Reachability.Spread(JacobianBlock.Links(equations), invaders);
        Right = new double[equations.Count];
        byParameter = new double[equations.Count];
        for (var i = 0; i < invaders.Length; i++)
        {
            invaders[i] &= absent[i];
            byParameter[i] = absent[i] ? 0 : -equations.Row(i)[^1];
        }

        invading = new JacobianBlock(equations, invaders);
        resident = new JacobianBlock(equations, absent, wanted: false);
        var shift = Math.Max(MinShift, Shift * Lu.Largest(invading.Entries));
        for (var k = 0; k < invading.Count; k++)
        {
            invading.Entries[k * (invading.Count + 1)] -= shift;
        }

        HasContinuum = resident.Entries.All(double.IsFinite) && (!resident.Factor() || resident.HasCancelledPivot());
        IsSimple = !HasContinuum && invading.Factor();
        if (IsSimple)
        {
            IterateInverse(Right, transposed: false);
            Respond(equations);
        }
    }

    public double[] Point { get; }

    public bool[] Block { get; }

    public bool[] Absent { get; }

    /// <summary>
    /// Whether the residents have a whole family of steady states, so that no single branch sets out.
    /// </summary>
    public bool HasContinuum { get; }

    /// <summary>Whether the null vector was found.</summary>
    public bool IsSimple { get; }

    /// <summary>The right null vector w. Its invading entries sum to 1.</summary>
    public double[] Right { get; }

    /// <summary>
    /// False if the invaders feed a strain that is already growing, so that the branch has negative states.
    /// </summary>
    public bool IsFeasible
    {
        get
        {
            foreach (var i in invading.Members)
            {
                if (!(Right[i] >= 0) || (Block[i] && Right[i] == 0))
                {
                    return false;
                }
            }

            return true;
        }
    }

    /// <summary>The prevalence that would, to first order, use up a resident state; and the chief invader.</summary>
    public (double Reach, int Lead) Measure()
    {
        var reach = double.PositiveInfinity;
        var lead = invading.Members[0];
        for (var i = 0; i < Right.Length; i++)
        {
            if (Point[i] > 0 && Right[i] < 0)
            {
                reach = Math.Min(reach, Point[i] / -Right[i]);
            }

            if (Absent[i] && Right[i] > Right[lead])
            {
                lead = i;
            }
        }

        var largest = Lu.Largest(Point.AsSpan(0, Right.Length));
        return (double.IsFinite(reach) ? reach : largest > 0 ? largest : 1, lead);
    }

    /// <summary>The left null vector, at no particular scale. It is zero on the residents.</summary>
    public void FindLeft(Span<double> left) => IterateInverse(left, transposed: true);

    /// <summary>How the equilibrium without the invaders moves with the parameter.</summary>
    public void FindDrift(Span<double> drift)
    {
        byParameter.CopyTo(drift);
        resident.Solve(drift);
    }

    private void Respond(SteadyStateEquations equations)
    {
        foreach (var i in resident.Members)
        {
            var row = equations.Row(i);
            foreach (var j in invading.Members)
            {
                Right[i] -= row[j] * Right[j];
            }
        }

        resident.Solve(Right);
    }

    private void IterateInverse(Span<double> vector, bool transposed)
    {
        vector.Clear();
        foreach (var i in invading.Members)
        {
            vector[i] = 1;
        }

        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            invading.Solve(vector, transposed);
            var sum = 0.0;
            foreach (var i in invading.Members)
            {
                sum += vector[i];
            }

            foreach (var i in invading.Members)
            {
                vector[i] = Math.Abs(vector[i] / sum) < Leftover ? 0 : vector[i] / sum;
            }
        }
    }
}
