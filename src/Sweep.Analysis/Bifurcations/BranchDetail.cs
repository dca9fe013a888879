using System.Numerics;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Cuts the branch that an explorer is revisiting to a range, fills it in for drawing, and finds its stability and Hopf points.</summary>
internal sealed class BranchDetail(BranchExplorer explorer)
{
    private readonly CurveSegment segment = explorer.Segment;
    private readonly LocalStability stability = new(explorer.Curve);

    /// <summary>The parameter's value where a point of the branch could not be found again, if that ever happened.</summary>
    public double? LostAt { get; private set; }

    /// <summary>The pieces of a branch that lie within a range. The parameter must not turn between neighbours.</summary>
    public List<List<Waypoint>> Clip(List<Waypoint> points, double from, double to)
    {
        var pieces = new List<List<Waypoint>> { new() };
        for (var i = 0; i < points.Count; i++)
        {
            var (a, b) = (points[Math.Max(i - 1, 0)], points[i]);
            double[] bounds = a.Parameter < b.Parameter ? [from, to] : [to, from];
            pieces[^1].AddRange(bounds.Where(bound => (a.Parameter - bound) * (b.Parameter - bound) < 0).Select(bound => AtLevel(a, b, bound)).OfType<Waypoint>());
            if (b.Parameter >= from && b.Parameter <= to)
            {
                pieces[^1].Add(b);
            }
            else
            {
                pieces.Add([]);
            }
        }

        return pieces.FindAll(piece => piece.Count > 1);
    }

    /// <summary>Adds points until no two neighbours are more than 1 apart by <paramref name="distance"/>.</summary>
    public List<Waypoint> Fill(List<Waypoint> points, Func<Waypoint, Waypoint, double> distance)
    {
        List<Waypoint> filled = [points[0]];
        foreach (var (a, b) in points.Zip(points.Skip(1)))
        {
            var parts = a.IsJunction || b.IsJunction ? 1 : (int)Math.Min(Math.Ceiling(distance(a, b)), 1000);
            segment.Span(a.Coordinates, b.Coordinates);
            for (var part = 1; part < parts; part++)
            {
                if (Take(segment.MoveTo((double)part / parts), a) is { } point)
                {
                    filled.Add(point);
                }
            }

            filled.Add(b);
        }

        return filled;
    }

    /// <summary>Marks the points that are stable, and adds the Hopf points.</summary>
    public List<Waypoint> Judge(List<Waypoint> points)
    {
        var judged = new List<Waypoint>();
        Complex[] before = [];
        foreach (var point in points)
        {
            var here = Eigenvalues(point);
            if (judged.Count > 0 && !judged[^1].IsJunction && !point.IsJunction && before.Length == here.Length)
            {
                judged.AddRange(HopfPoints(judged[^1], before, point, here));
            }

            judged.Add(point with { IsStable = point.Kind is null && here.Length > 0 && Spectrum.Judge(here) == Stability.Stable });
            before = here;
        }

        return judged;
    }

    /// <summary>Whether the points lie in a whole surface of equilibria, as those of strains that tie exactly do.</summary>
    public bool IsOnSurface(List<Waypoint> points) =>
        !explorer.Curve.Absent.Contains(true) && points.TrueForAll(point => point.IsJunction || Eigenvalues(point).Contains(0));

    // An eigenvalue that is zero but for rounding has no sign to change.
    private Complex[] Eigenvalues(Waypoint point)
    {
        var eigenvalues = stability.Eigenvalues(point.Coordinates);
        var noise = Spectrum.Noise(eigenvalues);
        return [.. eigenvalues.Select(value => Math.Abs(value.Real) > noise ? value : new Complex(0, value.Imaginary))];
    }

    /// <summary>The k-th greatest real part is continuous along a branch, so each crossing of the axis is a root of one of them.</summary>
    private List<Waypoint> HopfPoints(Waypoint a, Complex[] atA, Waypoint b, Complex[] atB)
    {
        var found = new List<(double Fraction, Waypoint Point)>();
        segment.Span(a.Coordinates, b.Coordinates);
        for (var k = 0; k < atA.Length; k++)
        {
            if (!(atA[k].Real * atB[k].Real < 0) || (atA[k].Imaginary == 0 && atB[k].Imaginary == 0) || RealPartAt(0, k) * RealPartAt(1, k) > 0)
            {
                continue;
            }

            var converged = segment.Find(k, (at, index) => Eigenvalue(at.Point, index).Real, atA[k].Real, atB[k].Real, 1e-13);
            var critical = Eigenvalue(segment.Point, k);
            var isNew = found.TrueForAll(known => Math.Abs(known.Fraction - segment.Fraction) > 1e-6);

            // Across a kink the eigenvalues jump, and no pair is ever on the axis.
            if (Take(converged, a) is { } point && isNew && Math.Abs(critical.Real) < 1e-6 * Math.Abs(critical.Imaginary))
            {
                found.Add((segment.Fraction, point with { Kind = BifurcationKind.Hopf, Period = 2 * Math.PI / Math.Abs(critical.Imaginary) }));
            }
        }

        return [.. found.OrderBy(hopf => hopf.Fraction).Select(hopf => hopf.Point)];
    }

    // A pair that only tends to the axis comes so near it that the error of a step's end decides its side, so the end is refined.
    private double RealPartAt(double fraction, int index) => segment.MoveTo(fraction, 1e-14) ? Eigenvalue(segment.Point, index).Real : double.NaN;

    private Complex Eigenvalue(double[] point, int index) => stability.Eigenvalues(point) is { Length: > 0 } all ? all[index] : Complex.NaN;

    private Waypoint? AtLevel(Waypoint a, Waypoint b, double level)
    {
        if (a.IsJunction || b.IsJunction)
        {
            var share = (level - a.Parameter) / (b.Parameter - a.Parameter);
            return new Waypoint([.. a.Coordinates.Zip(b.Coordinates, (x, y) => x + (share * (y - x))).SkipLast(1), level]);
        }

        segment.Span(a.Coordinates, b.Coordinates);
        return Take(segment.FindLevel(a.Coordinates.Length - 1, level), a);
    }

    private Waypoint? Take(bool converged, Waypoint near)
    {
        LostAt ??= converged ? null : near.Parameter;
        return converged ? new Waypoint([.. segment.Point]) : null;
    }
}
