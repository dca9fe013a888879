using System.Numerics;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Branches;

/// <summary>A point of a branch with its eigenvalues, which are null where the Jacobian is not finite.</summary>
internal sealed record JudgedPoint(Waypoint Point, Complex[]? Eigenvalues)
{
    public bool IsStable => Point.Kind == WaypointKind.Regular && Spectrum.Judge(Eigenvalues) == Stability.Stable;

    /// <summary>At a Hopf point, the angular frequency of the oscillations that are born there.</summary>
    public double? Frequency { get; init; }
}

/// <summary>
/// Finds the eigenvalues along a branch, and the points at which a complex pair of them crosses the axis.
/// </summary>
internal sealed class HopfPoints(SteadyStateEquations equations, TracedBranch branch)
{
    private const double RootTolerance = 1e-13;

    // Across a kink the eigenvalues jump. At a true crossing the real part is no more than this share of the imaginary.
    private const double OnAxis = 1e-6;

    // Both members of a pair cross at one point, which is found twice to within this fraction of a step.
    private const double SameCrossing = 1e-6;

    // A turn is followed if the axis is within this multiple of its depth, and to this fraction of a step.
    private const double TurnReach = 2;
    private const double TipWidth = 1e-4;

    /// <summary>Some neighbouring points of the branch, with the Hopf points put between them.</summary>
    public List<JudgedPoint> Among(IEnumerable<Waypoint> points)
    {
        var judged = new List<JudgedPoint>();
        foreach (var point in WithNearMisses([.. points.Select(Judge)]))
        {
            if (judged is [.., { Point.IsJunction: false, Eigenvalues: not null } before]
                && point is { Point.IsJunction: false, Eigenvalues: not null })
            {
                judged.AddRange(Between(before, point));
            }

            judged.Add(point);
        }

        return judged;
    }

    // The real part of the complex pair that is nearest the axis; NaN if there is no pair.
    private static double NearestToAxis(JudgedPoint? point)
    {
        var all = point is { Point.IsJunction: false } ? point.Eigenvalues ?? [] : [];
        var complex = all.Where(value => value.Imaginary != 0);
        return complex.Select(value => value.Real).DefaultIfEmpty(double.NaN).MinBy(Math.Abs);
    }

    private JudgedPoint Judge(Waypoint point) => new(point, Eigenvalues(point.Coordinates));

    // A pair can cross the axis and come back within a step, so where it turns near the axis it is followed to its tip.
    private List<JudgedPoint> WithNearMisses(List<JudgedPoint> points)
    {
        for (var k = 1; k + 1 < points.Count; k++)
        {
            var side = NearestToAxis(points[k]) < 0 ? -1 : 1;
            var distance = side * NearestToAxis(points[k]);
            var riseBefore = (side * NearestToAxis(points[k - 1])) - distance;
            var riseAfter = (side * NearestToAxis(points[k + 1])) - distance;
            var bracket = new MinimumBracket(-1, 0, distance, 1);
            var isNearMiss = riseBefore > 0 && riseAfter >= 0 && distance < TurnReach * (riseBefore + riseAfter);
            while (distance > 0 && isNearMiss && bracket.Width > TipWidth)
            {
                var step = bracket.Next < 0 ? k - 1 : k;
                var point = branch.Segment(points[step].Point, points[step + 1].Point).At(bracket.Next + k - step);
                var trial = point is null ? null : Judge(new Waypoint(point.Coordinates));
                if (side * NearestToAxis(trial) < 0)
                {
                    points.Insert(step + 1, trial!);
                    k++;
                    break;
                }

                bracket.Narrow(side * NearestToAxis(trial));
            }
        }

        return points;
    }

    // An eigenvalue that is zero but for rounding has no sign to change.
    private Complex[]? Eigenvalues(double[] point)
    {
        if (equations.Eigenvalues(point) is not { } all)
        {
            return null;
        }

        var noise = Spectrum.Noise(all);
        return Array.ConvertAll(all, value => Math.Abs(value.Real) > noise ? value : new Complex(0, value.Imaginary));
    }

    // The k-th greatest real part is continuous along a branch, so each crossing of the axis is a root of one of them.
    private IEnumerable<JudgedPoint> Between(JudgedPoint from, JudgedPoint to)
    {
        var found = new List<(double Fraction, JudgedPoint Point)>();
        var segment = branch.Segment(from.Point, to.Point);
        foreach (var (k, (a, b)) in from.Eigenvalues!.Zip(to.Eigenvalues!).Index())
        {
            Complex At(CurvePoint? point) =>
                point is null ? Complex.NaN : equations.Eigenvalues(point.Coordinates)?[k] ?? Complex.NaN;

            // A pair that only tends to the axis comes so near it that the error of a step's end decides its side.
            double Refined(double fraction) => At(segment.At(fraction, Corrector.Rounding)).Real;
            if (a.Real * b.Real < 0 && (a.Imaginary != 0 || b.Imaginary != 0) && !(Refined(0) * Refined(1) > 0)
                && segment.Find(point => At(point).Real, a.Real, b.Real, RootTolerance) is var (root, fraction)
                && At(root) is var critical && Math.Abs(critical.Real) < OnAxis * Math.Abs(critical.Imaginary)
                && found.TrueForAll(known => Math.Abs(known.Fraction - fraction) > SameCrossing))
            {
                var hopf = new Waypoint(root.Coordinates, WaypointKind.Hopf);
                found.Add((fraction, Judge(hopf) with { Frequency = Math.Abs(critical.Imaginary) }));
            }
        }

        return found.OrderBy(hopf => hopf.Fraction).Select(hopf => hopf.Point);
    }
}
