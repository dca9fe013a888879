using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// On a curve in the factor k on new infections, finds where the strain that enters a state can first invade the
/// disease-free state: the least k at which kF − V is singular, by Noda's (1971) inverse iteration, which stays below it.
/// </summary>
internal sealed class StrainOnset(EquilibriumCurve curve, Invasion invasion)
{
    private readonly int n = curve.System.Count;
    private readonly JacobianBlock block = new(curve);
    private readonly double[] entering = new double[curve.System.Count * curve.System.Count];
    private readonly bool[] reached = new bool[curve.System.Count];
    private readonly bool[] isLinked = new bool[curve.System.Count * curve.System.Count];
    private readonly int[] leastReach = new int[curve.System.Count];
    private readonly double[] point = new double[curve.System.Count + 1];
    private readonly double[] trial = new double[curve.System.Count + 1];
    private readonly double[] next = new double[curve.System.Count];

    /// <summary>Starts on a scenario, whose disease-free state the curve has loaded.</summary>
    public void Begin(ReadOnlySpan<double> diseaseFree)
    {
        diseaseFree.CopyTo(point);
        point[n] = 0;
        curve.Evaluate(point);
        for (var at = 0; at < n * n; at++)
        {
            entering[at] = -curve[at / n, at % n];
        }

        point[n] = 1;
        curve.Evaluate(point);
        for (var at = 0; at < n * n; at++)
        {
            isLinked[at] = curve[at / n, at % n] != 0;
            entering[at] += curve[at / n, at % n];
        }

        Array.Fill(leastReach, int.MaxValue);
    }

    /// <summary>Sets up the invasion but for the residents' response. False if there is none, or an earlier entry gave it.</summary>
    public bool Find(int entry)
    {
        if (!IsNewStrain(entry))
        {
            return false;
        }

        point.CopyTo(invasion.Point);
        curve.System.IsInfected.CopyTo(invasion.Invaders);
        var mode = invasion.Right;
        for (var i = 0; i < n; i++)
        {
            mode[i] = reached[i] ? 1 : 0;
        }

        (invasion.Point[n], invasion.IsCrossing) = (0, true);
        for (var iteration = 0; iteration < 40; iteration++)
        {
            curve.Evaluate(invasion.Point);
            block.Take(reached);
            if (!block.Factor())
            {
                return iteration > 0;
            }

            var gain = Iterate(mode);
            if (double.IsInfinity(gain))
            {
                (invasion.Point[n], invasion.IsCrossing) = (1, false);
                return !LacksHosts() && TakeStages(entry);
            }

            invasion.Point[n] += gain;
            if (!(gain > 1e-13 * invasion.Point[n]))
            {
                break;
            }
        }

        return invasion.Point[n] > 0;
    }

    /// <summary>Moves the factor to where a strain without a threshold is at rest, at a small share of the prevalence in its reach.</summary>
    public bool Balance(int entry, double share)
    {
        ref var factor = ref invasion.Point[n];
        for (var iteration = 0; iteration < 40; iteration++)
        {
            var prevalence = share * invasion.Measure().Reach;
            for (var i = 0; i < n; i++)
            {
                trial[i] = point[i] + (prevalence * invasion.Right[i]);
            }

            trial[n] = 0;
            curve.Evaluate(trial);
            var balancing = -curve.Residual(entry) / curve[entry, n];
            if (balancing is not (> 0 and < double.PositiveInfinity))
            {
                return false;
            }

            if (Math.Abs(balancing - factor) < 1e-6 * factor)
            {
                break;
            }

            // The mix of stages moves with the factor where one infects another, so a full step would overshoot.
            factor = Math.Sqrt(factor * balancing);
            if (!TakeStages(entry) || invasion.Respond() != Failure.None)
            {
                return false;
            }
        }

        return true;
    }

    // Two entries belong to one strain if each leads to the other, and then they reach the same states.
    private bool IsNewStrain(int entry)
    {
        Array.Clear(reached);
        Reach(entry);
        var count = reached.Count(true);
        var isNew = leastReach[entry] != count;
        for (var i = 0; i < n; i++)
        {
            leastReach[i] = reached[i] ? Math.Min(leastReach[i], count) : leastReach[i];
        }

        return isNew;
    }

    private void Reach(int state)
    {
        reached[state] = true;
        for (var i = 0; i < n; i++)
        {
            if (curve.System.IsInfected[i] && !reached[i] && isLinked[(i * n) + state])
            {
                Reach(i);
            }
        }
    }

    /// <summary>Replaces the mode w by (V − kF)⁻¹Fw, summing to 1, and returns how far k may safely rise.</summary>
    private double Iterate(double[] mode)
    {
        foreach (var i in block.Members)
        {
            next[i] = 0;
            foreach (var j in block.Members)
            {
                next[i] -= entering[(i * n) + j] * mode[j];
            }
        }

        block.Solve(next);
        var sum = Sum(next);
        var gain = double.PositiveInfinity;
        foreach (var i in block.Members)
        {
            if (next[i] / sum is var share && share > 1e-24)
            {
                gain = Math.Min(gain, mode[i] / next[i]);
            }

            mode[i] = share > 1e-24 ? share : 0;
        }

        return gain;
    }

    // Whether a link is missing only because those whom it infects have died out, as vectors do under control.
    private bool LacksHosts()
    {
        for (var i = 0; i < n; i++)
        {
            trial[i] = curve.System.IsInfected[i] || point[i] > 0 ? point[i] : Conservation.Arbitrary(i);
        }

        trial[n] = 1;
        curve.Evaluate(trial);
        for (var at = 0; at < n * n; at++)
        {
            if (reached[at / n] && curve.System.IsInfected[at % n] && !isLinked[at] && curve[at / n, at % n] > 0)
            {
                return true;
            }
        }

        return false;
    }

    // The mix of stages that a steady inflow to the entry keeps up, at the invasion's factor.
    private bool TakeStages(int entry)
    {
        curve.Evaluate(invasion.Point);
        block.Take(reached);
        if (!block.Factor())
        {
            return false;
        }

        var mode = invasion.Right;
        Array.Clear(mode);
        mode[entry] = -1;
        block.Solve(mode);
        var sum = Sum(mode);
        foreach (var i in block.Members)
        {
            mode[i] /= sum;
        }

        return sum > 0;
    }

    private double Sum(double[] vector)
    {
        var sum = 0.0;
        foreach (var i in block.Members)
        {
            sum += vector[i];
        }

        return sum;
    }
}
