using Sweep.Analysis.Branches;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Follows a curve of bifurcations both ways from one of its points, within a window of the plane.</summary>
internal sealed class PlaneWalker(DiagramRange across, DiagramRange up)
{
    public const double MaxStep = 0.2;

    private const int MaxSteps = 3000;

    // Neighbouring points differ by at most this share of the window's width or height.
    private const double Resolution = 1.0 / 250;

    // The floors of a state and of a parameter, as shares of its size at the start and of its range.
    private const double StateFloor = 1e-4;
    private const double ParameterFloor = 1e-2;

    // A curve has come to its end as a state vanishes if the parameters have this little left to go.
    private const double Arrived = 1e-4;

    // A curve that is lost this near the edge, as a share of the window, has met a model that is singular there.
    private const double AtEdge = 1e-3;

    // At a true root a test is no more than this share of its values a step away. Otherwise it has jumped.
    private const double AtRoot = 1e-6;

    /// <summary>Null if the start is not on such a curve.</summary>
    /// <param name="curve">The equations.</param>
    /// <param name="absent">The states that are zero all along it; none for a curve without states.</param>
    /// <param name="start">A point of it.</param>
    /// <param name="held">The parameter's coordinate that is exact there.</param>
    public TracedCurve? Trace(IBifurcationCurve curve, bool[] absent, double[] start, int held)
    {
        var largest = start.Take(absent.Length).DefaultIfEmpty().Max();
        double[] floors =
        [
            .. absent.Select((_, i) => StateFloor * (start[i] > 0 ? start[i] : largest)),
            ParameterFloor * across.Width,
            ParameterFloor * up.Width,
        ];
        var corrector = new Corrector(curve, floors);
        TracedCurve? Half(double heading)
        {
            curve.ReferTo(start);
            return corrector.CorrectHolding(start, held, heading) is { } first
                && TracedBranch.AreSame(corrector, start, first.Coordinates)
                ? Walk(new TracedCurve(curve, corrector, absent, [first.Coordinates]), first, held)
                : null;
        }

        var back = Half(-1);
        if (back is null || back.Finish == CurveEnd.Closed || Half(1) is not { } onward)
        {
            return back is null
                ? null
                : back with { Start = back.Finish == CurveEnd.Closed ? CurveEnd.Closed : CurveEnd.Lost };
        }

        return onward with
        {
            Points = [.. Enumerable.Reverse(back.Points), .. onward.Points.Skip(1)],
            Start = back.Finish,
            Special = [.. back.Special, .. onward.Special],
        };
    }

    public bool AreNear(double[] a, double[] b, double share) =>
        Math.Abs(a[^2] - b[^2]) <= share * across.Width && Math.Abs(a[^1] - b[^1]) <= share * up.Width;

    private TracedCurve Walk(TracedCurve traced, CurvePoint here, int held)
    {
        var end = IsLeaving(here, 0) ? CurveEnd.Edge : (CurveEnd?)null;
        while (end is null)
        {
            end = Follow(traced, ref here, held);
        }

        return traced with { Finish = end.Value };
    }

    // Null if the floors were lowered, so that the walk must go on with new relative lengths.
    private CurveEnd? Follow(TracedCurve traced, ref CurvePoint here, int held)
    {
        var (curve, corrector, absent, points) = traced;
        var tracer = new CurveTracer(
            corrector,
            MaxStep,
            Corrector.FullPrecision,
            new Bounds(across.From, across.To),
            new Bounds(up.From, up.To));
        foreach (var step in tracer.Follow(here))
        {
            here = step.To;
            var from = step.From.Coordinates;
            var to = here.Coordinates;
            if (EndWithin(traced, from, to) is { } end)
            {
                return end;
            }

            if (points.Count > 2 && (from[held] != points[0][held]) && traced.Passes(from, to, points[0], held))
            {
                return Add(traced, from, points[0]) ? CurveEnd.Closed : CurveEnd.Lost;
            }

            if (!Add(traced, from, to) || points.Count > MaxSteps)
            {
                return CurveEnd.Lost;
            }

            curve.ReferTo(to);
            var slopes = here.Tangent;
            var falling = Enumerable.Range(0, absent.Length)
                .Where(i => to[i] > 0 && to[i] < corrector.Floors[i] / MaxStep && slopes[i] < -MaxStep)
                .ToList();
            if (IsLeaving(here, 0)
                || (falling.Count > 0 && Math.Max(Math.Abs(slopes[^1]), Math.Abs(slopes[^2])) < Arrived))
            {
                return IsLeaving(here, 0) ? CurveEnd.Edge : CurveEnd.Vanishing;
            }

            if (falling.Count > 0)
            {
                falling.ForEach(i => corrector.Floors[i] *= MaxStep * MaxStep);
                here = corrector.CorrectHolding(to, falling[0], -1) ?? here;
                return null;
            }
        }

        return IsLeaving(here, AtEdge) ? CurveEnd.Edge : CurveEnd.Lost;
    }

    private CurveEnd? EndWithin(TracedCurve traced, double[] from, double[] to)
    {
        var (curve, corrector, absent, _) = traced;
        var segment = new CurveSegment(corrector, from, to);
        bool IsNegative(int i) => to[i] < -ContinuationSettings.Negative * corrector.Floors[i];
        if (Enumerable.Range(0, absent.Length).FirstOrDefault(IsNegative, -1) is var negative and >= 0)
        {
            return segment.FindLevel(negative, 0) is { } zero && Add(traced, from, zero.Coordinates)
                ? CurveEnd.Edge
                : CurveEnd.Lost;
        }

        var after = curve.Validity(to);
        if (after > 0)
        {
            return null;
        }

        // A curve that was started at the very end of its validity has nothing on this side.
        var before = curve.Validity(from);
        if (!(before > AtRoot * -after))
        {
            return CurveEnd.Invalid;
        }

        var last = segment.Find(point => curve.Validity(point.Coordinates), before, after)?.Point;
        return last is not null && Add(traced, from, last.Coordinates) ? CurveEnd.Invalid : CurveEnd.Lost;
    }

    // Adds a step's end, after its special points and enough others to draw it smoothly.
    private bool Add(TracedCurve traced, double[] from, double[] to)
    {
        var segment = new CurveSegment(traced.Corrector, from, to);
        var parts = (int)Math.Ceiling(
            Math.Max(Math.Abs(to[^2] - from[^2]) / across.Width, Math.Abs(to[^1] - from[^1]) / up.Width) / Resolution);
        var between = Enumerable.Range(1, Math.Max(parts - 1, 0))
            .Select(part => (double)part / parts)
            .Select(fraction => (Point: segment.At(fraction), Fraction: fraction))
            .ToList();
        foreach (var (kind, test) in traced.Curve.Tests)
        {
            var before = test(from);
            var after = test(to);
            if (before * after < 0
                && segment.Find(point => test(point.Coordinates), before, after) is var (root, fraction)
                && Math.Abs(test(root.Coordinates)) <= AtRoot * Math.Abs(after - before))
            {
                between.Add((root, fraction));
                traced.Special.Add((kind, root.Coordinates));
            }
        }

        var inOrder = between.OrderBy(next => next.Fraction).Select(next => next.Point?.Coordinates);
        traced.Points.AddRange([.. inOrder.OfType<double[]>(), to]);
        return between.TrueForAll(next => next.Point is not null);
    }

    private bool IsLeaving(CurvePoint point, double margin)
    {
        bool Leaves(DiagramRange range, Index coordinate) => point.Tangent[coordinate] switch
        {
            < -ContinuationSettings.Flat => point.Coordinates[coordinate] <= range.From + (margin * range.Width),
            > ContinuationSettings.Flat => point.Coordinates[coordinate] >= range.To - (margin * range.Width),
            _ => false,
        };

        return Leaves(across, ^2) || Leaves(up, ^1);
    }
}
