using System.Numerics;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Branches;

/// <summary>A point of a branch with its eigenvalues, which are null where the Jacobian is not finite.</summary>
internal sealed record JudgedPoint(Waypoint Point, Complex[]? Eigenvalues)
{
    public bool IsStable => Point.Kind == WaypointKind.Regular && Spectrum.Judge(Eigenvalues) == Stability.Stable;

    /// <summary>At a Hopf point, the angular frequency of the oscillations that are born there.</summary>
    public double? Frequency { get; init; }
}

/// <summary>Finds the eigenvalues along a branch, and the points at which a complex pair of them crosses the axis.</summary>
internal sealed class HopfPoints(SteadyStateEquations equations, TracedBranch branch)
{
    private const double RootTolerance = 1e-13;

    // Across a kink the eigenvalues jump. At a true crossing the real part is no more than this share of the imaginary.
    private const double OnAxis = 1e-6;

    // Both members of a pair cross at one point, which is found twice to within this fraction of a step.
    private const double SameCrossing = 1e-6;

    /// <summary>Some neighbouring points of the branch, with the Hopf points put between them.</summary>
    public List<JudgedPoint> Among(IEnumerable<Waypoint> points)
    {
        var judged = new List<JudgedPoint>();
        foreach (var point in points.Select(point => new JudgedPoint(point, Eigenvalues(point.Coordinates))))
        {
            if (judged is [.., { Point.IsJunction: false, Eigenvalues: not null } before] && point is { Point.IsJunction: false, Eigenvalues: not null })
            {
                judged.AddRange(Between(before, point));
            }

            judged.Add(point);
        }

        return judged;
    }

    // An eigenvalue that is zero but for rounding has no sign to change.
    private Complex[]? Eigenvalues(double[] point) => equations.Eigenvalues(point) is { } all && Spectrum.Noise(all) is var noise
        ? Array.ConvertAll(all, value => Math.Abs(value.Real) > noise ? value : new Complex(0, value.Imaginary))
        : null;

    // The k-th greatest real part is continuous along a branch, so each crossing of the axis is a root of one of them.
    private IEnumerable<JudgedPoint> Between(JudgedPoint from, JudgedPoint to)
    {
        var found = new List<(double Fraction, JudgedPoint Point)>();
        var segment = branch.Segment(from.Point, to.Point);
        foreach (var (k, (a, b)) in from.Eigenvalues!.Zip(to.Eigenvalues!).Index())
        {
            Complex At(CurvePoint? point) => point is null ? Complex.NaN : equations.Eigenvalues(point.Coordinates)?[k] ?? Complex.NaN;

            // A pair that only tends to the axis comes so near it that the error of a step's end decides its side.
            double Refined(double fraction) => At(segment.At(fraction, Corrector.Rounding)).Real;
            if (a.Real * b.Real < 0 && (a.Imaginary != 0 || b.Imaginary != 0) && !(Refined(0) * Refined(1) > 0)
                && segment.Find(point => At(point).Real, a.Real, b.Real, RootTolerance) is var (root, fraction)
                && At(root) is var critical && Math.Abs(critical.Real) < OnAxis * Math.Abs(critical.Imaginary)
                && found.TrueForAll(known => Math.Abs(known.Fraction - fraction) > SameCrossing))
            {
                var hopf = new Waypoint(root.Coordinates, WaypointKind.Hopf);
                found.Add((fraction, new JudgedPoint(hopf, Eigenvalues(root.Coordinates)) { Frequency = Math.Abs(critical.Imaginary) }));
            }
        }

        return found.OrderBy(hopf => hopf.Fraction).Select(hopf => hopf.Point);
    }
}
