using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;

namespace Sweep.Fitting.Profiles;

/// <summary>A stretch of a quantity's values over which its profile stays within the interval's level.</summary>
internal sealed record Piece(TracePoint Low, TracePoint High);

/// <summary>The profile likelihood of one input or output, put together from its traces.</summary>
internal sealed class Profile(FitDefinition fit, int quantity, double bestCost)
{
    /// <summary>
    /// Differences in the log-likelihood below this mean nothing to a user, and may be a search's error.
    /// </summary>
    public const double Negligible = 0.01;

    /// <summary>A point this near an interval, as a share of its width, is covered by it.</summary>
    private const double CoverTolerance = 1e-3;

    /// <summary>
    /// A parabola is level to within <see cref="Negligible"/> over 7% of its interval, and a flat profile over far
    /// more.
    /// </summary>
    private const double FlatShare = 0.3;

    private readonly List<Trace> traces = [];

    public int Quantity => quantity;

    public IReadOnlyList<Trace> Traces => traces;

    /// <summary>The stretches within the level, in rising order. There are none for an output with no value.</summary>
    public List<Piece> Pieces { get; private set; } = [];

    /// <summary>
    /// The profile in rising order. Where traces from several maxima overlap, the highest one counts.
    /// </summary>
    public List<TracePoint> Curve =>
    [
        .. traces.SelectMany(trace => trace.Points)
            .Where(
                point => traces.TrueForAll(trace => !(CostAt(trace, point.Position) < point.Cost - (2 * Negligible))))
            .OrderBy(point => point.Position).DistinctBy(point => point.Position),
    ];

    /// <summary>
    /// The widest stretch at the maximum over which the profile is level; null if that is no wider than usual.
    /// </summary>
    public List<TracePoint>? FlatStretch
    {
        get
        {
            var widest = Runs(Curve, point => point.Cost < bestCost + Negligible)
                .MaxBy(run => run[^1].Position - run[0].Position);
            var width = Pieces.Sum(piece => piece.High.Position - piece.Low.Position);
            return widest is [var first, .., var last] && last.Position - first.Position > FlatShare * width
                ? widest
                : null;
        }
    }

    public void Add(Trace trace)
    {
        traces.Add(trace);
        var runs = traces.SelectMany(
            one => Runs(one.Points, point => point.IsCrossing || point.Cost <= bestCost + Trace.Level))
            .Select(run => new Piece(Outermost(run, -1), Outermost(run, 1))).OrderBy(piece => piece.Low.Position);
        Pieces = [];
        foreach (var piece in runs)
        {
            // Only a profile that was seen to fall through the level on both sides proves a gap.
            if (Pieces is [.., var last]
                && !(last.High.IsCrossing && piece.Low.IsCrossing && last.High.Position < piece.Low.Position))
            {
                Pieces[^1] = last with { High = Outermost([last.High, piece.High], 1) };
            }
            else
            {
                Pieces.Add(piece);
            }
        }
    }

    public double PositionOf(FitPoint point) =>
        fit.OutputAt(quantity) is null ? point.Unit[quantity] : point.Values[quantity];

    /// <summary>
    /// Of points that are within the level, the one that lies furthest outside the pieces; null if none does. It shows
    /// a branch of the profile that no trace has followed.
    /// </summary>
    public FitPoint? Uncovered(IEnumerable<FitPoint> points)
    {
        if (Pieces.Count == 0)
        {
            return points.FirstOrDefault(point => !double.IsNaN(PositionOf(point)));
        }

        // An output that the inputs do not move still differs by an integrator's error.
        const double OutputError = 1e-7;
        var low = Pieces[0].Low.Position;
        var high = Pieces[^1].High.Position;
        var tolerance = (CoverTolerance * (high - low)) + (OutputError * Math.Abs(high));
        double Distance(FitPoint point) =>
            Pieces.Min(
                piece => Math.Max(piece.Low.Position - PositionOf(point), PositionOf(point) - piece.High.Position));
        return points.Where(point => Distance(point) > tolerance).MaxBy(Distance);
    }

    /// <summary>
    /// Whether the profile dips between two points by enough to show that they lie on different hills.
    /// </summary>
    public bool Separates(FitPoint one, FitPoint other)
    {
        var low = Math.Min(PositionOf(one), PositionOf(other));
        var high = Math.Max(PositionOf(one), PositionOf(other));
        var dip = Math.Max(one.Cost, other.Cost) + (5 * Negligible);
        return Curve.Exists(point => point.Position > low && point.Position < high && point.Cost > dip);
    }

    private static TracePoint Outermost(List<TracePoint> points, int direction) =>
        points.MaxBy(point => (direction * point.Position, point.IsCrossing))!;

    private static IEnumerable<List<TracePoint>> Runs(List<TracePoint> points, Predicate<TracePoint> holds)
    {
        for (var start = points.FindIndex(holds); start >= 0;)
        {
            var end = points.FindIndex(start, point => !holds(point)) is >= 0 and var next ? next : points.Count;
            yield return points[start..end];
            start = points.FindIndex(end, holds);
        }
    }

    /// <summary>A trace's cost at a position, along straight lines between its points; NaN beyond its ends.</summary>
    private static double CostAt(Trace trace, double position) => trace.Points.Zip(trace.Points.Skip(1))
        .Select(pair => (pair, Share: (position - pair.First.Position) / (pair.Second.Position - pair.First.Position)))
        .Where(step => step.Share is >= 0 and <= 1)
        .Select(step => step.pair.First.Cost + (step.Share * (step.pair.Second.Cost - step.pair.First.Cost)))
        .FirstOrDefault(double.NaN);
}
