using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The null vectors of the Jacobian where some infected states, all zero, are just able to grow: at the threshold, or
/// where a second strain can invade the first. The invaders' block is then singular, and the residents' block is not.
/// </summary>
internal sealed class Invasion(EquilibriumCurve curve)
{
    private readonly int n = curve.System.Count;
    private readonly JacobianBlock invading = new(curve);
    private readonly JacobianBlock resident = new(curve);

    /// <summary>The states and the parameter where it happens. The caller sets it.</summary>
    public double[] Point { get; } = new double[curve.System.Count + 1];

    /// <summary>The states that may invade. The caller sets it.</summary>
    public bool[] Invaders { get; } = new bool[curve.System.Count];

    /// <summary>The right null vector w. Its invading entries sum to 1.</summary>
    public double[] Right { get; } = new double[curve.System.Count];

    /// <summary>False for a strain that grows only through products of infected states: its branch starts near the point, but never meets it.</summary>
    public bool IsCrossing { get; set; }

    /// <summary>Finds <see cref="Right"/>.</summary>
    public Failure Analyze()
    {
        IsCrossing = true;
        curve.Evaluate(Point);
        invading.Take(Invaders);
        var shift = 1e-100;
        foreach (var entry in invading.Entries)
        {
            shift = Math.Max(shift, 1e-14 * Math.Abs(entry));
        }

        for (var k = 0; k < invading.Count; k++)
        {
            invading.Entries[k * (invading.Count + 1)] -= shift;
        }

        if (!invading.Factor())
        {
            return Failure.BranchLost;
        }

        IterateInverse(Right, transposed: false);
        return Respond();
    }

    /// <summary>Completes <see cref="Right"/>, whose invading entries are set, with the residents' response to them.</summary>
    public Failure Respond()
    {
        curve.Evaluate(Point);
        resident.Take(Invaders, wanted: false);
        if (!resident.Factor() || resident.HasCancelledPivot())
        {
            return Failure.NoEndemicBranch;
        }

        foreach (var i in resident.Members)
        {
            Right[i] = 0;
            for (var j = 0; j < n; j++)
            {
                Right[i] -= Invaders[j] ? curve[i, j] * Right[j] : 0;
            }
        }

        resident.Solve(Right);
        return Failure.None;
    }

    /// <summary>The prevalence that would, to first order, use up a resident state; and the chief invader.</summary>
    public (double Reach, int Lead) Measure()
    {
        var (reach, largest, lead) = (double.PositiveInfinity, 0.0, -1);
        for (var i = 0; i < n; i++)
        {
            var (value, slope) = (Point[i], Right[i]);
            largest = Math.Max(largest, value);
            reach = value > 0 && slope < 0 ? Math.Min(reach, value / -slope) : reach;
            lead = Invaders[i] && (lead < 0 || slope > Right[lead]) ? i : lead;
        }

        return (double.IsFinite(reach) ? reach : largest > 0 ? largest : 1, lead);
    }

    /// <summary>The left null vector, at no particular scale. It is zero on the residents.</summary>
    public void FindLeft(Span<double> left) => IterateInverse(left, transposed: true);

    /// <summary>How the equilibrium without the invaders moves with the parameter.</summary>
    public void FindDrift(Span<double> drift)
    {
        for (var i = 0; i < n; i++)
        {
            drift[i] = Invaders[i] ? 0 : -curve[i, n];
        }

        resident.Solve(drift);
    }

    private void IterateInverse(Span<double> vector, bool transposed)
    {
        for (var i = 0; i < n; i++)
        {
            vector[i] = Invaders[i] ? 1 : 0;
        }

        for (var iteration = 0; iteration < 3; iteration++)
        {
            invading.Solve(vector, transposed);
            var sum = 0.0;
            foreach (var i in invading.Members)
            {
                sum += vector[i];
            }

            foreach (var i in invading.Members)
            {
                // What is left of a weaker strain has shrunk by about the shift in each iteration.
                vector[i] = vector[i] / sum is var share && share < 1e-24 ? 0 : share;
            }
        }
    }
}
