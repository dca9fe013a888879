using System.Numerics;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Follows one branch in one direction to its end, and records its folds and the invasions of absent strains.</summary>
internal sealed class BranchWalker(EquilibriumCurve curve, Corrector corrector, BranchSet branches, Func<double, bool> isFarEnough)
{
    private const int MaxSteps = 5000;

    // A slope of the parameter below this is rounding, as on a branch that rises straight from the threshold.
    private const double Flat = 1e-13;

    private readonly int n = curve.System.Count;
    private readonly CurveTracer tracer = new(corrector);
    private readonly CurveSegment segment = new(corrector);
    private readonly JacobianBlock absentBlock = new(curve);
    private readonly EigenSolver eigenSolver = new(curve.System.Count);
    private readonly Complex[] eigenvalues = new Complex[curve.System.Count];
    private readonly double[] origin = new double[curve.System.Count + 1];
    private readonly bool[] vanishing = new bool[curve.System.Count];
    private double population;
    private double growth;
    private int folds;

    public WalkSettings Settings { get; set; }

    public double Lower { get; set; }

    public double Upper { get; set; }

    /// <summary>Whether the last walk came round to where it began.</summary>
    public bool IsClosed { get; private set; }

    private double Bound => tracer.Tangent[n] < 0 ? Lower : Upper;

    /// <summary>Walks on from the corrector's last result, which is the newest point of the set. False if the branch is lost.</summary>
    public bool Walk(ReadOnlySpan<double> start, ReadOnlySpan<double> tangent)
    {
        Begin(start, tangent);
        for (var steps = 0; steps < MaxSteps; steps++)
        {
            if (IsAtBound())
            {
                FinishToBound(1e-3);
                return true;
            }

            if (HasGrownBy(1e10) || isFarEnough(tracer.Point[n]))
            {
                return true;
            }

            if (!tracer.Advance(Settings.MaxStep, Settings.Tolerance, Lower, Upper))
            {
                return HasGrownBy(1e7) || FinishToBound(1e-3);
            }

            if (FirstNegative() is var negative and >= 0)
            {
                return EndAtZero(negative);
            }

            if (!Record())
            {
                return false;
            }

            if (HasClosed() || HasVanished() || (tracer.AimedAtBound && FinishToBound(1e-4)))
            {
                return true;
            }
        }

        return false;
    }

    private void Begin(ReadOnlySpan<double> start, ReadOnlySpan<double> tangent)
    {
        tracer.Start(start, tangent, Settings.MaxStep);
        start.CopyTo(origin);
        (IsClosed, folds, population) = (false, 0, 0);
        for (var i = 0; i < n; i++)
        {
            population = Math.Max(population, Math.Max(start[i], 1e5 * corrector.Floors[i]));
        }

        growth = GrowthOfAbsent(start);
    }

    private bool IsAtBound() => Math.Abs(Bound - tracer.Point[n]) <= 1e-8 * corrector.Floors[n];

    /// <summary>A model may be singular at a bound, as when a death rate is 0. From close by, the tangent covers the rest.</summary>
    private bool FinishToBound(double longest)
    {
        var gap = Bound - tracer.Point[n];
        var length = gap / (tracer.Tangent[n] * corrector.ScaleOf(tracer.Point, n));
        if (!(length > 0 && length < longest))
        {
            return false;
        }

        for (var i = 0; i < n; i++)
        {
            tracer.Point[i] += length * tracer.Tangent[i] * corrector.ScaleOf(tracer.Point, i);
        }

        tracer.Point[n] = Bound;
        branches.Add(tracer.Point);
        return true;
    }

    private bool HasGrownBy(double factor)
    {
        for (var i = 0; i < n; i++)
        {
            if (tracer.Point[i] > factor * population)
            {
                var followsParameter = double.IsInfinity(Bound) && Math.Abs(tracer.Tangent[n]) > 0.05;
                branches.MarkAt(branches.PointCount - 1) = followsParameter ? PointMark.Endless : PointMark.Unbounded;
                return true;
            }
        }

        if (!(double.IsInfinity(Bound) && Math.Abs(tracer.Point[n]) > factor * 100 * corrector.Floors[n]))
        {
            return false;
        }

        branches.MarkAt(branches.PointCount - 1) = PointMark.Endless;
        return true;
    }

    private int FirstNegative()
    {
        for (var i = 0; i < n; i++)
        {
            if (tracer.Point[i] < -1e-3 * corrector.Floors[i])
            {
                return i;
            }
        }

        return -1;
    }

    private bool EndAtZero(int state)
    {
        if (tracer.Previous[state] <= 0)
        {
            return true;
        }

        segment.Span(tracer.Previous, tracer.Point);
        if (!segment.FindLevel(state, 0))
        {
            return false;
        }

        segment.Point.CopyTo(tracer.Point);
        segment.Tangent.CopyTo(tracer.Tangent);
        return Record();
    }

    private bool Record()
    {
        var (before, after) = (tracer.PreviousTangent[n], tracer.Tangent[n]);
        var hasFold = before < 0 != after < 0 && Math.Abs(after - before) > Flat;
        folds += hasFold ? 1 : 0;
        if (hasFold && tracer.TurnedCorner)
        {
            branches.MarkAt(branches.PointCount - 1) = PointMark.Fold;
        }
        else if (hasFold)
        {
            segment.Span(tracer.Previous, tracer.Point);
            if (!segment.FindFold(before, after, Settings.FoldTolerance) || !Add(segment.Point, PointMark.Fold))
            {
                return false;
            }
        }

        return Add(tracer.Point, PointMark.Plain);
    }

    private bool Add(ReadOnlySpan<double> point, PointMark mark)
    {
        var (before, after) = (growth, GrowthOfAbsent(point));
        growth = after;
        if (!(before > 0 != after > 0 && Math.Abs(after - before) > 1e-7 * FastestRate()))
        {
            branches.Add(point, mark);
            return true;
        }

        // The point is stored first because it may be the segment's own, which the search overwrites.
        var at = branches.PointCount;
        branches.Add(point, PointMark.Invasion);
        branches.Add(point, mark);
        segment.Span(branches[at - 1], branches[at]);
        var found = segment.Find(this, static (segment, walker) => walker.GrowthOfAbsent(segment.Point), before, after, 1e-14);
        segment.Point.CopyTo(branches[at]);
        return found;
    }

    /// <summary>The rate at which the absent strains would grow; NaN if there are none.</summary>
    private double GrowthOfAbsent(ReadOnlySpan<double> point)
    {
        if (!curve.Absent.Contains(true))
        {
            return double.NaN;
        }

        curve.Evaluate(point);
        absentBlock.Take(curve.Absent);
        return eigenSolver.Solve(absentBlock.Entries, absentBlock.Count, eigenvalues) ? eigenvalues[0].Real : double.NaN;
    }

    // Against this, the growth of a strain that ties with the resident one is told from a change of sign.
    private double FastestRate()
    {
        var fastest = 0.0;
        for (var i = 0; i < n; i++)
        {
            fastest = Math.Max(fastest, curve.System.IsOwner[i] ? 0 : Math.Abs(curve[i, i]));
        }

        return fastest;
    }

    private bool HasClosed()
    {
        var (branch, last) = (branches.Count - 1, branches.PointCount - 1);
        if (folds < 2 || branches.MarkAt(branches.First(branch)) == PointMark.Vanishing)
        {
            return false;
        }

        for (var point = last - 1; point > branches.First(branch) && !IsClosed; point--)
        {
            if (branches.Encloses(branch, point, origin) && !branches[point].SequenceEqual(origin) && !branches[point + 1].SequenceEqual(origin))
            {
                branches[branches.First(branch)].CopyTo(branches[last]);
                IsClosed = true;
            }
            else if (branches.MarkAt(point) == PointMark.Plain)
            {
                break;
            }
        }

        return IsClosed;
    }

    /// <summary>Whether a strain dies out at a finite parameter: it is at its floor and falling, and nothing else feeds it.</summary>
    private bool HasVanished()
    {
        for (var entry = 0; entry < n && Math.Abs(tracer.Tangent[n]) < 0.05; entry++)
        {
            if (!curve.System.CanInvade(entry) || tracer.Tangent[entry] > -0.1 || tracer.Point[entry] > 8 * corrector.Floors[entry])
            {
                continue;
            }

            for (var i = 0; i < n; i++)
            {
                vanishing[i] = (curve.System.IsInfected[i] || i == entry) && !(RelativeRate(i) > 0.5 * RelativeRate(entry));
            }

            curve.ReleaseFed(vanishing, tracer.Point[n]);
            if (vanishing[entry])
            {
                branches.MarkAt(branches.PointCount - 1) = PointMark.Vanishing;
                return true;
            }
        }

        return false;
    }

    private double RelativeRate(int state) => tracer.Tangent[state] * corrector.ScaleOf(tracer.Point, state) / tracer.Point[state];
}
