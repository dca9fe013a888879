using Sweep.Fitting.Evaluation;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Optimization;

namespace Sweep.Fitting.Profiles;

/// <summary>
/// Follows the profile likelihood of one quantity from a point, and locates where it passes the interval's level.
/// </summary>
/// <param name="evaluator">The fit.</param>
/// <param name="quantity">The index of an input or output among the fit's names.</param>
/// <param name="bestCost">The cost at the maximum.</param>
internal sealed class ProfileTracer(FitEvaluator evaluator, int quantity, double bestCost)
{
    /// <summary>
    /// In standard errors: the rise that a step aims at, the most that it may make, and where a trace ends.
    /// </summary>
    private const double TargetRise = 0.3, MaxRise = 0.7, EndRoot = 2.8;

    /// <summary>A step that moves an output by less than this share of what was asked has met a limit.</summary>
    private const double MinProgress = 0.2;

    /// <summary>
    /// As shares of the distance covered: the shortest step up a steep rise, and that towards a limit.
    /// </summary>
    private const double MinRisingStep = 0.01, MinStep = 1e-4;

    /// <summary>
    /// A crossing is located to this much of the log-likelihood, which is about 1e-5 of an interval's width.
    /// </summary>
    private const double LevelTolerance = 1e-4;

    /// <summary>An output that has moved by so many first steps has no limit worth finding.</summary>
    private const double RunawaySteps = 1e12;

    private const double ShrinkFactor = 0.25, MaxGrowth = 2;
    private const int MaxTries = 600, MaxCrossingTries = 40;

    private readonly HeldQuantity held = HeldQuantity.Of(evaluator, quantity);
    private readonly int size = evaluator.Fit.Free.Count;
    private bool isUnconverged;

    /// <summary>Whether the search at a crossing did not converge, so that the interval may be too narrow.</summary>
    private bool isLost;

    private double LevelCost => bestCost + Trace.Level;

    /// <param name="seed">A point of the unit cube, within the interval's level.</param>
    /// <param name="direction">1 to go up, and −1 to go down.</param>
    public Trace Run(double[] seed, int direction)
    {
        var start = held.Positions(seed)[0];
        var (deviation, tangent) = Estimate(seed);
        var firstStep = Math.Min(TargetRise * deviation, held.MaxStep);
        if (!(firstStep > 0) || Solve(start, firstStep, seed, seed) is not { } first)
        {
            // Nothing moves the output here, or it has no value.
            var alone = new TracePoint(start, evaluator.PointAt(seed, evaluator.CostsAt(seed)[0]));
            return new Trace(double.IsNaN(start) ? [] : [alone], TraceEnd.Limit);
        }

        List<TracePoint> points = [first];
        var end = Follow(points, tangent, direction, firstStep);
        return new Trace(points, isLost && end != TraceEnd.Better ? TraceEnd.Lost : end);
    }

    private TraceEnd Follow(List<TracePoint> points, double[] tangent, int direction, double firstStep)
    {
        var step = firstStep;
        for (var tries = 0; tries < MaxTries; tries++)
        {
            var last = points[^1];
            var covered = Math.Max(firstStep, Math.Abs(last.Position - points[0].Position));
            var target = held.Allowed(last.Position + (direction * step));
            if (last.Cost < bestCost - Trace.MinImprovement)
            {
                return TraceEnd.Better;
            }

            if (Root(last) > EndRoot)
            {
                return TraceEnd.Fallen;
            }

            if (target == last.Position || covered > RunawaySteps * firstStep)
            {
                return TraceEnd.Limit;
            }

            var move = target - last.Position;
            var next = Solve(target, Math.Abs(move), Along(last.Point.Unit, tangent, move), last.Point.Unit);
            if (next is null || (next.Position - last.Position) / move < MinProgress)
            {
                step = ShrinkFactor * Math.Abs(move);
                if (step < MinStep * covered)
                {
                    return next is null ? TraceEnd.Undefined : TraceEnd.Limit;
                }

                continue;
            }

            var rise = Root(next) - Root(last);
            if (rise > MaxRise && Math.Abs(move) > MinRisingStep * covered && last.Cost <= LevelCost)
            {
                step = Math.Max(ShrinkFactor, TargetRise / rise) * Math.Abs(move);
                continue;
            }

            if ((last.Cost <= LevelCost) != (next.Cost <= LevelCost))
            {
                points.Add(last.Cost <= LevelCost ? Cross(last, next) : Cross(next, last));
            }

            points.Add(next);
            tangent = Secant(last, next);
            step = Math.Min(
                held.MaxStep, Math.Abs(move) * Math.Clamp(TargetRise / Math.Abs(rise), 1 / MaxGrowth, MaxGrowth));
        }

        return TraceEnd.Lost;
    }

    private static double[] Along(double[] point, double[] tangent, double move) =>
        [.. point.Zip(tangent, (unit, slope) => Math.Clamp(unit + (slope * move), 0, 1))];

    private static double[] Secant(TracePoint from, TracePoint to) =>
        [.. from.Point.Unit.Zip(to.Point.Unit, (a, b) => (b - a) / (to.Position - from.Position))];

    private double Root(TracePoint point) => Trace.Root(point.Cost, bestCost);

    /// <summary>The quantity's standard error by the curvature, and how the inputs move along with it.</summary>
    private (double Deviation, double[] Tangent) Estimate(double[] seed)
    {
        // Where the data say nothing, the bounds do: a uniform coordinate has a variance of 1/12.
        const double BoundsCurvature = 12;
        var local = new Linearization(evaluator.Likelihood);
        local.Start(seed, isCentral: true);
        var neighbours = new double[(size + 1) * size];
        for (var i = 0; i <= size; i++)
        {
            seed.CopyTo(neighbours, i * size);
        }

        double[] moves = [.. seed.Zip(local.Spacings, (unit, spacing) => unit + spacing <= 1 ? spacing : -spacing)];
        for (var i = 0; i < size; i++)
        {
            neighbours[(i * size) + i] += moves[i];
        }

        var positions = held.Positions(neighbours);
        var slopes = moves.Select((move, i) => (positions[i] - positions[size]) / move);
        double[] gradient = [.. slopes.Select(slope => double.IsFinite(slope) ? slope : 0)];
        double[] tangent = [.. gradient];
        Cholesky.Solve(local.FactorWith(BoundsCurvature), tangent);
        var variance = Lu.Dot(gradient, tangent);
        return (Math.Sqrt(variance), Array.ConvertAll(tangent, value => value / variance));
    }

    /// <summary>
    /// The best point at a target, from a guess. A guess can land in a worse basin, so a result that is bad or beyond
    /// the level is checked from a point that is known to be good.
    /// </summary>
    private TracePoint? Solve(double target, double step, double[] guess, double[] known)
    {
        var optimum = held.Solve(target, step, guess);
        if (!(optimum.Cost <= LevelCost && optimum.IsConverged) && guess != known)
        {
            var other = held.Solve(target, step, known);
            if (other.Cost < optimum.Cost - LevelTolerance
                || (!optimum.IsConverged && other.Cost < optimum.Cost + LevelTolerance))
            {
                optimum = other;
            }
        }

        isUnconverged = !optimum.IsConverged;
        return double.IsFinite(optimum.Cost)
            ? new TracePoint(held.Positions(optimum.Point)[0], evaluator.PointAt(optimum.Point, optimum.Cost))
            : null;
    }

    /// <summary>
    /// Finds the level between two points by false position, and bisects now and then in case the profile jumps.
    /// </summary>
    private TracePoint Cross(TracePoint inner, TracePoint outer)
    {
        const int BisectionPeriod = 3;
        var levelRoot = Trace.Root(LevelCost, bestCost);
        var width = Math.Abs(outer.Position - inner.Position);
        for (var tries = 1; tries <= MaxCrossingTries && LevelCost - inner.Cost > LevelTolerance; tries++)
        {
            var gap = outer.Position - inner.Position;
            var share = tries % BisectionPeriod == 0 ? 0.5 : (levelRoot - Root(inner)) / (Root(outer) - Root(inner));
            var guess = Along(inner.Point.Unit, Secant(inner, outer), share * gap);
            if (Math.Abs(gap) < MinStep * width
                || Solve(inner.Position + (share * gap), Math.Abs(gap), guess, inner.Point.Unit) is not { } middle)
            {
                break;
            }

            if (middle.Cost <= LevelCost + LevelTolerance)
            {
                inner = middle;
            }
            else
            {
                outer = middle;
            }
        }

        isLost |= isUnconverged;
        return inner with { IsCrossing = true };
    }
}
