namespace Sweep.Numerics.Continuation;

/// <summary>
/// Pseudo-arclength continuation (Keller, 1977) in the relative lengths of a <see cref="Corrector"/>. A step of length
/// h multiplies or divides the fastest coordinate by 1 + h.
/// </summary>
/// <param name="corrector">What brings each step onto the curve.</param>
/// <param name="maxStep">The longest step.</param>
/// <param name="tolerance">The last correction of a long step. The point's error is about its square.</param>
/// <param name="bounds">The ranges of the last coordinates. A step lands on a bound rather than pass it.</param>
internal sealed class CurveTracer(Corrector corrector, double maxStep, double tolerance, params Bounds[] bounds)
{
    // Steps that must be shorter than this have met a kink or a break.
    public const double MinStep = 1e-10;

    // The first step beyond a kink, and how far beyond it the tangent for that step is taken.
    public const double KinkStep = 1e-6;
    public const double BeyondKink = KinkStep / 10;

    // A refused step is cut by one factor. An accepted one grows towards a safe share of the strain that is allowed.
    public const double Shrink = 0.4;
    public const double Safety = 0.8;
    public const double MaxGrowth = 3;

    // A short step must be more exact than a long one, or its error would hide its direction.
    public const double ToleranceByStep = 3e-3;
    private const double MinTolerance = 1e-12;

    // What a step may bend: the corrector's drift beside its length, and the change of the tangent.
    public const double MaxDrift = 0.15;
    public const double MaxTurn = 0.4;

    // Only a step this tiny and straight may change the orientation. Any other may have jumped across a hairpin.
    private const double CrossingStep = 1e-5;

    // The relative error of a point at full precision.
    public const double PointNoise = 1e-11;

    // The cubic test is not needed where the parameter has this slope. Elsewhere the cubic may depart from a parabola
    // by a share of its end slopes, and flatten to a share of the lesser.
    public const double SteepSlope = 0.5;
    public const double MaxBulge = 0.1;
    public const double MaxFlattening = 0.5;

    private readonly int last = corrector.Floors.Length - 1;

    /// <summary>
    /// The steps along the curve in the direction of the start's tangent. They end only if the curve is lost.
    /// </summary>
    public IEnumerable<CurveStep> Follow(CurvePoint start)
    {
        for (var next = Advance(start, maxStep); next is { } step; next = Advance(step.To, step.NextLength))
        {
            yield return step;
        }
    }

    private CurveStep? Advance(CurvePoint from, double length)
    {
        var aimedAtBound = false;
        for (length = Math.Min(length, maxStep); length >= MinStep; length *= Shrink)
        {
            if (TryStep(from, ref length, ref aimedAtBound) is { } to
                && Strain(from, to, length) is var strain and <= 1)
            {
                return new CurveStep(
                    from, to, length * Math.Min(MaxGrowth, Safety / strain), aimedAtBound, LeftKink: false);
            }
        }

        return PastKink(from) is { } beyond && FirstOutside(from, beyond.Coordinates) < 0
            ? new CurveStep(from, beyond, KinkStep, aimedAtBound, LeftKink: true)
            : null;
    }

    private CurvePoint? TryStep(CurvePoint from, ref double length, ref bool aimedAtBound)
    {
        var enough = Math.Clamp(ToleranceByStep * length, MinTolerance, tolerance);
        Span<double> guess = stackalloc double[last + 1];
        Predict(from, from.Tangent, length, guess);
        var outside = FirstOutside(from, guess);
        var isPredictedOutside = outside >= 0;
        if (!isPredictedOutside)
        {
            var to = corrector.Correct(guess, from.Tangent, enough);
            if (to is null || (outside = FirstOutside(from, to.Coordinates)) < 0)
            {
                return to;
            }

            to.Coordinates.CopyTo(guess);
        }

        aimedAtBound = true;
        var heading = guess[outside] <= BoundsOf(outside).Lower ? -1 : 1;
        var bound = BoundsOf(outside).Towards(heading);
        if (isPredictedOutside)
        {
            length = Math.Min(length, StepTo(from, outside, bound));
            Predict(from, from.Tangent, length, guess);
        }

        guess[outside] = bound;
        return corrector.CorrectHolding(guess, outside, heading, enough);
    }

    private Bounds BoundsOf(int coordinate) => bounds[^(last + 1 - coordinate)];

    // Of the coordinates that have reached a bound, the one that got there first; -1 if none has.
    private int FirstOutside(CurvePoint from, ReadOnlySpan<double> point)
    {
        var first = -1;
        var earliest = double.PositiveInfinity;
        for (var i = last + 1 - bounds.Length; i <= last; i++)
        {
            var move = point[i] - from.Coordinates[i];
            var share = (BoundsOf(i).Towards(move) - from.Coordinates[i]) / move;
            if (move != 0 && share <= 1 && share < earliest)
            {
                first = i;
                earliest = share;
            }
        }

        return first;
    }

    // How much of what a step may bend this one took. Above 1 it is refused.
    private double Strain(CurvePoint from, CurvePoint to, double length)
    {
        var turn = 0.0;
        for (var i = 0; i <= last; i++)
        {
            turn = double.MaxNative(turn, Math.Abs(from.Tangent[i] - to.Tangent[i]));
        }

        if (to.Orientation != from.Orientation && Math.Max(length, turn) > CrossingStep)
        {
            return double.PositiveInfinity;
        }

        var allowedDrift = (MaxDrift * Math.Min(length, 1)) + PointNoise;
        return Math.Max(Math.Max(to.Drift / allowedDrift, turn / MaxTurn), CubicTest(from, to));
    }

    // Growth multiplies and decay divides, which is exact for the proportions and reciprocals at a branch's two ends.
    private void Predict(CurvePoint from, double[] heading, double length, Span<double> guess)
    {
        var point = from.Coordinates;
        for (var i = 0; i <= last; i++)
        {
            var change = length * heading[i];
            var move = change * corrector.ScaleOf(point, i);
            guess[i] = point[i] + (change * point[i] < 0 ? move / (1 + Math.Abs(change)) : move);
        }
    }

    private double StepTo(CurvePoint from, int coordinate, double level)
    {
        var value = from.Coordinates[coordinate];
        var change = (level - value) / corrector.ScaleOf(from.Coordinates, coordinate);
        return Math.Abs((change * value < 0 ? change / (1 - Math.Abs(change)) : change) / from.Tangent[coordinate]);
    }

    // Folds can be far too shallow to bend the curve as a whole, so the parameter is judged against its own change:
    // the cubic through its values and slopes at both ends must be nearly a parabola, and must not come near turning.
    private double CubicTest(CurvePoint from, CurvePoint to)
    {
        if (Math.Min(Math.Abs(from.ParameterSlope), Math.Abs(to.ParameterSlope)) > SteepSlope)
        {
            return 0;
        }

        var lead = 0;
        for (var i = 1; i < last; i++)
        {
            if (Math.Abs(from.Tangent[i]) > Math.Abs(from.Tangent[lead]))
            {
                lead = i;
            }
        }

        var run = to.Coordinates[lead] - from.Coordinates[lead];
        var start = run * ParameterSlope(from, lead);
        var end = run * ParameterSlope(to, lead);
        var bulge = to.Parameter - from.Parameter - (0.5 * (start + end));
        if (!(Math.Abs(bulge) > (PointNoise + corrector.Slack) * corrector.ScaleOf(from.Coordinates, last)))
        {
            return 0;
        }

        // The cubic's slope at u in [0, 1] is start + (end − start)·u + 6·bulge·u·(1 − u).
        var extreme = 0.5 + ((end - start) / (12 * bulge));
        var slope = start + ((end - start) * extreme) + (6 * bulge * extreme * (1 - extreme));
        var flattens = start * end > 0
            && extreme is > 0 and < 1
            && slope / double.MinMagnitude(start, end) < MaxFlattening;
        return flattens
            ? double.PositiveInfinity
            : Math.Sqrt(Math.Abs(bulge / (MaxBulge * double.MaxMagnitude(start, end))));
    }

    private double ParameterSlope(CurvePoint at, int by) =>
        at.ParameterSlope * corrector.ScaleOf(at.Coordinates, last)
            / (at.Tangent[by] * corrector.ScaleOf(at.Coordinates, by));

    // At a kink from min, max or if, takes the tangent from beyond it, in the sense that does not lead back.
    private CurvePoint? PastKink(CurvePoint from)
    {
        var guess = new double[last + 1];
        Predict(from, from.Tangent, BeyondKink, guess);
        if (corrector.TangentAt(guess, from.Tangent) is not { } tangent)
        {
            return null;
        }

        foreach (var direction in (double[][])[tangent, Array.ConvertAll(tangent, entry => -entry)])
        {
            Predict(from, direction, KinkStep, guess);
            if (corrector.Correct(guess, direction, MinTolerance) is { Drift: < MaxDrift * KinkStep } to
                && to.Orientation == from.Orientation)
            {
                return to;
            }
        }

        return null;
    }
}
