using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// Gathers the curves of a plane from seeds, each once, with those that begin at their special points.
/// </summary>
internal sealed class PlaneNetwork(BranchSurveyor tools, PlaneWalker walker, CancellationToken cancellation)
{
    private const int MaxCurves = 64;

    // A point is on a kink if its margin is this small beside its terms.
    private const double OnKink = 1e-6;

    // Two curves find one special point to well within this share of the window.
    private const double SameSpecial = 1e-6;

    // A fold curve stops short of the threshold by up to this share of the window.
    private const double Short = 2e-3;

    private readonly ThresholdCurve threshold = new(tools);

    public PlaneEquations Plane { get; } = new(tools.Program.System) { Equations = { Cancellation = cancellation } };

    public List<TracedCurve> Curves { get; } = [];

    public List<(CodimensionTwoKind Kind, double[] Point)> Special { get; } = [];

    /// <summary>Follows the curve through a seed, unless it is known.</summary>
    public void Add(CurveSeed seed)
    {
        var point = seed.Point;
        Load(point);
        if (Curves.Exists(known => known.Curve.Kind == seed.Kind && known.Contains(point, seed.Held)))
        {
            return;
        }

        IBifurcationCurve curve = seed.Kind switch
        {
            PlaneCurveKind.Threshold => threshold,
            PlaneCurveKind.Hopf => new HopfCurve(Plane, seed.Absent, seed.Frequency),
            _ when KinkAt(point) is { } kink => new KinkCurve(Plane, seed.Absent, kink),
            _ => new FoldCurve(Plane, seed.Absent),
        };

        // A curve that runs along the slice, or touches it, can be started only across it.
        var across = (2 * point.Length) - 3 - seed.Held;
        var traced = Curves.Count < MaxCurves
            ? walker.Trace(curve, seed.Absent, point, seed.Held) ?? walker.Trace(curve, seed.Absent, point, across)
            : null;
        traced ??= TracedCurve.LostAtOnce(curve, seed);
        Curves.Add(Finished(traced));
        foreach (var (kind, special) in traced.Special)
        {
            AddSpecial(kind, special, seed.Absent);
        }

        foreach (var (end, _) in traced.Ends.Where(end =>
            end.How == CurveEnd.Invalid && seed.Kind == PlaneCurveKind.Hopf && KinkAt(end.Point) is null))
        {
            AddSpecial(CodimensionTwoKind.BogdanovTakens, end, seed.Absent);
        }
    }

    /// <summary>Gives the equations the totals that hold at a point. They follow the parameters from there.</summary>
    public double[]? Load(double[] point)
    {
        var diseaseFree = tools.DiseaseFreeAt(point[^2..]);
        Plane.Equations.Load(
            point.AsSpan(^2), diseaseFree ?? (point.Length > 2 ? point : new double[Plane.Equations.Count]));
        return diseaseFree is null ? null : [.. diseaseFree.AsSpan(..^1), .. point[^2..]];
    }

    // Both a Hopf curve and a fold curve pass through a Bogdanov–Takens point.
    private void AddSpecial(CodimensionTwoKind kind, double[] point, bool[] absent)
    {
        if (Special.Exists(known => known.Kind == kind && walker.AreNear(known.Point, point, SameSpecial)))
        {
            return;
        }

        Special.Add((kind, point));
        if (kind == CodimensionTwoKind.BogdanovTakens)
        {
            Add(new CurveSeed(PlaneCurveKind.Fold, point, point.Length - 1, absent));
            Add(new CurveSeed(PlaneCurveKind.Hopf, point, point.Length - 1, absent));
        }
    }

    // A smooth curve that runs into a kink has ended there, and a fold curve that vanishes is joined to the threshold.
    private TracedCurve Finished(TracedCurve traced)
    {
        CurveEnd Finish(double[] end, CurveEnd how, int place)
        {
            if (how == CurveEnd.Vanishing && traced.Curve is FoldCurve && DegeneratePointNear(end) is { } junction)
            {
                traced.Points.Insert(place, junction);
            }

            var wasFollowed = traced.Curve is FoldCurve or HopfCurve && traced.Points.Count > 1;
            return how == CurveEnd.Lost && wasFollowed && KinkAt(end) is not null ? CurveEnd.Edge : how;
        }

        var finish = Finish(traced.Points[^1], traced.Finish, traced.Points.Count);
        return traced with { Start = Finish(traced.Points[0], traced.Start, 0), Finish = finish };
    }

    private double[]? DegeneratePointNear(double[] end) => Special
        .Where(known => known.Kind == CodimensionTwoKind.DegenerateTranscritical)
        .Where(known => walker.AreNear(known.Point, end, Short))
        .Select(known => Load(known.Point))
        .FirstOrDefault();

    private Expr? KinkAt(double[] point) => Array.Find(Plane.Kinks, kink =>
        Plane.Evaluate([kink, .. TermSizes.Of([kink])], point) is [var margin, var size]
            && Math.Abs(margin) <= OnKink * size
            && size > 0);
}
