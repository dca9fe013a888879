using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;

namespace Sweep.Fitting.Profiles;

/// <summary>Why a trace went no further.</summary>
internal enum TraceEnd
{
    /// <summary>The likelihood has fallen well below the interval's level.</summary>
    Fallen,

    /// <summary>The quantity can go no further, as at a bound.</summary>
    Limit,

    /// <summary>The model or the output cannot be computed beyond.</summary>
    Undefined,

    /// <summary>It found a higher likelihood than the fit's.</summary>
    Better,

    /// <summary>A search along it did not converge, or it ran out of steps.</summary>
    Lost,
}

/// <summary>
/// The best point at one position of a quantity: an input's place in the unit cube, or an output's value.
/// </summary>
internal sealed record TracePoint(double Position, FitPoint Point)
{
    /// <summary>Whether the profile passes the interval's level here. Such a point is on the inner side.</summary>
    public bool IsCrossing { get; init; }

    public double Cost => Point.Cost;
}

/// <summary>A profile from one point, in one direction.</summary>
internal sealed record Trace(List<TracePoint> Points, TraceEnd End)
{
    /// <summary>
    /// How far the log-likelihood falls at the ends of a 95% interval: half the quantile of χ² with one degree.
    /// </summary>
    public const double Level = 1.920729410347062;

    /// <summary>A gain above this is no rounding error, and so shows that the maximum was not the highest.</summary>
    public const double MinImprovement = 1e-3;

    public static Trace Read(double[] numbers, FitDefinition fit) => new(
        [.. numbers[1..].Chunk(2 + FitPoint.Length(fit)).Select(point =>
            new TracePoint(point[0], FitPoint.Read(point.AsSpan(2), fit)) { IsCrossing = point[1] != 0 })],
        (TraceEnd)numbers[0]);

    /// <summary>The distance from the maximum in standard errors, along which a profile is nearly straight.</summary>
    public static double Root(double cost, double bestCost) => Math.Sqrt(2 * Math.Max(0, cost - bestCost));

    public double[] ToNumbers() =>
    [
        (double)End,
        .. Points.SelectMany(point => (double[])[point.Position, point.IsCrossing ? 1 : 0, .. point.Point.ToNumbers()]),
    ];
}
