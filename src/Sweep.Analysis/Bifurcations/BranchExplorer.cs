using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Starts branches, at transcritical points or known equilibria, and gathers them with those that cross them.</summary>
internal sealed class BranchExplorer
{
    private const int MaxBranches = 64;

    private readonly int n;
    private readonly Corrector corrector;
    private readonly BranchWalker walker;
    private readonly double[] point;
    private readonly double[] tangent;
    private int switched;

    /// <summary>A branch is followed to the parameter's bounds, or until <paramref name="isFarEnough"/> holds for its value.</summary>
    public BranchExplorer(EquilibriumCurve curve, Func<double, bool> isFarEnough)
    {
        n = curve.System.Count;
        Curve = curve;
        corrector = new Corrector(n + 1) { Curve = curve };
        Branches = new BranchSet(n);
        Invasion = new Invasion(curve);
        Segment = new CurveSegment(corrector);
        walker = new BranchWalker(curve, corrector, Branches, isFarEnough);
        (point, tangent) = (new double[n + 1], new double[n + 1]);
    }

    public EquilibriumCurve Curve { get; }

    public BranchSet Branches { get; }

    public Invasion Invasion { get; }

    /// <summary>Finds places on the branch that <see cref="Revisit"/> chose.</summary>
    public CurveSegment Segment { get; }

    /// <summary>The size of the parameter, for when a branch starts where it is zero, or it may change sign.</summary>
    public double ParameterScale { get; set; } = 1;

    public void Reset(WalkSettings settings, double lower, double upper)
    {
        (walker.Settings, walker.Lower, walker.Upper) = (settings, lower, upper);
        (corrector.Slack, Branches.Nearness) = (settings.Slack, Math.Max(3e-3, 40 * settings.Start));
        Branches.Clear();
        switched = 0;
    }

    /// <summary>Traces the branch that leaves <see cref="Invasion"/>.</summary>
    /// <param name="heading">The way in which the parameter is known to set out, or 0.</param>
    /// <param name="notPast">A value of the parameter that must not lie before the branch's first point.</param>
    public Failure Depart(double heading = 0, double notPast = double.NaN) =>
        Switch(heading, notPast) && FollowInvasions(notPast) ? Failure.None : Failure.BranchLost;

    /// <summary>Traces both ways the branch through an equilibrium, unless it is known.</summary>
    public Failure PassThrough(ReadOnlySpan<double> equilibrium)
    {
        if (Branches.Contains(equilibrium))
        {
            return Failure.None;
        }

        for (var i = 0; i < n; i++)
        {
            Curve.Absent[i] = (Curve.System.IsInfected[i] || Curve.System.IsSelfSeeded[i]) && equilibrium[i] == 0;
            corrector.Floors[i] = 1e-6 * Math.Abs(equilibrium[i]);
        }

        Prepare(equilibrium);
        Branches.Begin(corrector.Floors, Curve.Absent);
        Branches.Add(equilibrium);
        var isFollowed = WalkFrom(equilibrium, -1);
        if (isFollowed && !walker.IsClosed)
        {
            Branches.Reverse();
            isFollowed = WalkFrom(equilibrium, 1);
        }

        return isFollowed && FollowInvasions(notPast: double.NaN) ? Failure.None : Failure.BranchLost;
    }

    public void Revisit(int branch)
    {
        Branches.Floors(branch).CopyTo(corrector.Floors);
        Branches.Absent(branch).CopyTo(Curve.Absent);
        Curve.Begin(walker.Settings.Pivoting);
    }

    private bool WalkFrom(ReadOnlySpan<double> equilibrium, double heading)
    {
        equilibrium.CopyTo(point);
        return corrector.CorrectHolding(point, n, heading, tangent, Corrector.FullPrecision) && walker.Walk(point, tangent);
    }

    private bool FollowInvasions(double notPast)
    {
        for (; switched < Branches.Count; switched++)
        {
            for (var at = Branches.First(switched); at <= Branches.Last(switched); at++)
            {
                if (Branches.MarkAt(at) != PointMark.Invasion || Branches.VanishesAt(Branches[at]))
                {
                    continue;
                }

                Branches[at].CopyTo(Invasion.Point);
                Branches.Absent(switched).CopyTo(Invasion.Invaders);
                if (Branches.Count >= MaxBranches || Invasion.Analyze() != Failure.None || !Switch(heading: 0, notPast))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Steps off along the null vector and corrects with the prevalence held, which shuts out the branch without the
    /// invaders. The step shrinks until the curve is still straight there, so that no fold lies within it.
    /// </summary>
    private bool Switch(double heading, double notPast)
    {
        var (reach, lead) = Invasion.Measure();
        var start = walker.Settings.Start;
        var lastBend = 0.0;
        for (var (setbacks, prevalence) = (0, start * reach); setbacks < 8 && prevalence > 1e-200 * reach;)
        {
            StepOff(prevalence, start * reach);
            var bend = corrector.CorrectHolding(point, lead, 1, tangent, 1e-8) ? Bend(lead, start) : double.PositiveInfinity;
            var hasTurned = tangent[n] * heading < 0 && Math.Abs(tangent[n]) > 1e-13;
            var isPast = (point[n] - notPast) * (Invasion.Point[n] - notPast) < 0 && Math.Abs((Invasion.Point[n] / notPast) - 1) > 1e-13;
            if (bend <= 1 && !hasTurned && !isPast)
            {
                return WalkOff();
            }

            // With a fractional power of prevalence the curve straightens slowly, but steadily.
            setbacks += bend > 1 && bend < 0.99 * lastBend ? 0 : 1;
            lastBend = bend;
            prevalence *= Math.Clamp(0.3 / bend, 1e-3, 0.1);
        }

        return false;
    }

    /// <summary>How many times too long the step off was: by how far it moved, and by how far its tangent misses the crossing.</summary>
    private double Bend(int lead, double start)
    {
        var back = point[lead] / (tangent[lead] * corrector.ScaleOf(point, lead));
        var miss = Invasion.IsCrossing ? ((point[n] - Invasion.Point[n]) / corrector.ScaleOf(point, n)) - (back * tangent[n]) : 0;
        return Math.Max(corrector.Distance / (30 * start), Math.Sqrt(Math.Abs(miss) / 30) / start);
    }

    private bool WalkOff()
    {
        if (point[n] < walker.Lower || point[n] > walker.Upper)
        {
            return true;
        }

        Branches.Begin(corrector.Floors, Curve.Absent);
        Branches.Add(point, PointMark.Vanishing);
        return walker.Walk(point, tangent);
    }

    private void StepOff(double prevalence, double firstPrevalence)
    {
        for (var i = 0; i < n; i++)
        {
            var (value, slope) = (Invasion.Point[i], Invasion.Right[i]);
            Curve.Absent[i] = Invasion.Invaders[i] ? slope == 0 : Curve.System.IsSelfSeeded[i] && value == 0;
            point[i] = Curve.Absent[i] ? 0 : value + (prevalence * slope);
            corrector.Floors[i] = Invasion.Invaders[i] ? point[i] : value > 0 ? 1e-6 * value : firstPrevalence * Math.Abs(slope);
        }

        point[n] = Invasion.Point[n];
        Prepare(point);
    }

    /// <summary>Completes the floors and the set of absent states for a branch that starts at a point.</summary>
    private void Prepare(ReadOnlySpan<double> start)
    {
        var floors = corrector.Floors;
        var (ofInfected, ofAny) = (0.0, 0.0);
        for (var i = 0; i < n; i++)
        {
            ofAny = Math.Max(ofAny, floors[i]);
            ofInfected = Curve.System.IsInfected[i] ? Math.Max(ofInfected, floors[i]) : ofInfected;
        }

        for (var i = 0; i < n; i++)
        {
            // Far below the others, a start is rounding where there should be a zero.
            var fallback = Curve.System.IsInfected[i] ? ofInfected : ofAny;
            floors[i] = floors[i] > 1e-14 * fallback ? floors[i] : fallback;
        }

        foreach (var law in Curve.System.Laws)
        {
            RaiseToRoundingOf(law.Weights, start);
        }

        floors[n] = 1e-2 * Math.Max(Math.Abs(start[n]), start[n] == 0 || walker.Lower < 0 ? ParameterScale : 0);
        Curve.ReleaseFed(Curve.Absent, start[n]);
        Curve.Begin(walker.Settings.Pivoting);
    }

    // A state that is the rest of a total carries the rounding of the whole total.
    private void RaiseToRoundingOf(double[] weights, ReadOnlySpan<double> start)
    {
        var total = 0.0;
        for (var i = 0; i < n; i++)
        {
            total += Math.Abs(weights[i] * start[i]);
        }

        for (var i = 0; i < n; i++)
        {
            if (weights[i] != 0 && !Curve.System.IsInfected[i])
            {
                corrector.Floors[i] = Math.Max(corrector.Floors[i], 1e-6 * total / Math.Abs(weights[i]));
            }
        }
    }
}
