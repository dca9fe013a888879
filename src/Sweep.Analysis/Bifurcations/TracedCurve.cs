using Sweep.Analysis.Branches;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

internal enum CurveEnd
{
    /// <summary>At the edge of the window, or where a state would turn negative.</summary>
    Edge,

    /// <summary>Where the infection, or one strain of it, vanishes.</summary>
    Vanishing,

    /// <summary>Where its equations stop describing a bifurcation.</summary>
    Invalid,
    Closed,
    Lost,
}

/// <summary>A curve of bifurcations as it was followed, with the special points on it.</summary>
internal sealed record TracedCurve(IBifurcationCurve Curve, Corrector Corrector, bool[] Absent, List<double[]> Points)
{
    public CurveEnd Start { get; init; }

    public CurveEnd Finish { get; init; }

    public List<(CodimensionTwoKind Kind, double[] Point)> Special { get; init; } = [];

    public (double[] Point, CurveEnd How)[] Ends => [(Points[0], Start), (Points[^1], Finish)];

    /// <summary>The one point of a curve that could not be started.</summary>
    public static TracedCurve LostAtOnce(IBifurcationCurve curve, CurveSeed seed)
    {
        var corrector = new Corrector(curve, [.. seed.Point.Select(value => Math.Abs(value) + double.Epsilon)]);
        return new TracedCurve(curve, corrector, seed.Absent, [seed.Point]) { Start = CurveEnd.Lost };
    }

    /// <summary>
    /// Whether it passes through a point, which is sought where one coordinate has that point's value.
    /// </summary>
    public bool Contains(double[] point, int coordinate) =>
        Points.Exists(known => TracedBranch.AreSame(Corrector, known, point))
            || Points.Zip(Points.Skip(1)).Any(step => Passes(step.First, step.Second, point, coordinate));

    public bool Passes(double[] from, double[] to, double[] point, int coordinate)
    {
        var isWithinSteps = point
            .Select((value, i) => Math.Abs(value - from[i]) / Corrector.ScaleOf(point, i))
            .Max() <= 2 * PlaneWalker.MaxStep;
        if (!isWithinSteps || (from[coordinate] - point[coordinate]) * (to[coordinate] - point[coordinate]) > 0)
        {
            return false;
        }

        Curve.ReferTo(from);
        return new CurveSegment(Corrector, from, to).FindLevel(coordinate, point[coordinate]) is { } level
            && TracedBranch.AreSame(Corrector, level.Coordinates, point);
    }
}
