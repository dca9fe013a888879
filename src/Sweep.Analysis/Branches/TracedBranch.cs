using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Branches;

/// <summary>
/// A branch of equilibria as it was followed. Its folds are among its points, so the parameter never turns between two.
/// </summary>
/// <param name="Corrector">What finds more points on it.</param>
/// <param name="Absent">The states that are zero all along it.</param>
/// <param name="Points">Its points in order.</param>
/// <param name="Start">How it ends at its first point.</param>
/// <param name="Finish">How it ends at its last.</param>
internal sealed record TracedBranch(
    Corrector Corrector, bool[] Absent, List<Waypoint> Points, BranchEnd Start, BranchEnd Finish)
{
    // What a solve leaves of a state that is zero, as a share of its floor.
    private const double Rounding = 1e-12;

    // A junction this near a value of the parameter is at that value, to within the precision of a threshold.
    private const double AtJunction = 1e-13;

    public (Waypoint Point, BranchEnd How)[] Ends => [(Points[0], Start), (Points[^1], Finish)];

    /// <summary>How far the parameter moves along it.</summary>
    public double Span => Points.Max(point => point.Parameter) - Points.Min(point => point.Parameter);

    public static bool AreSame(Corrector corrector, double[] a, double[] b)
    {
        for (var i = 0; i < a.Length; i++)
        {
            if (!(Math.Abs(a[i] - b[i]) <= ContinuationSettings.SamePoint * corrector.ScaleOf(a, i)))
            {
                return false;
            }
        }

        return true;
    }

    public CurveSegment Segment(Waypoint from, Waypoint to) => new(Corrector, from.Coordinates, to.Coordinates);

    /// <summary>Its equilibria at a value of the parameter, with null for one that could not be found again.</summary>
    public IEnumerable<double[]?> At(double value)
    {
        for (var k = 0; k < Points.Count; k++)
        {
            if (Points[k].Parameter == value && !Points[k].IsJunction)
            {
                yield return WithoutRounding(Points[k].Coordinates);
            }
            else if (k > 0 && IsBeyond(Points[k - 1], value) * IsBeyond(Points[k], value) < 0)
            {
                yield return Between(Points[k - 1], Points[k], value);
            }
        }
    }

    public bool Contains(double[] point) =>
        At(point[^1]).Any(known => known is not null && AreSame(Corrector, known, point));

    public double[]? Between(Waypoint a, Waypoint b, double value)
    {
        var parameter = a.Coordinates.Length - 1;
        if (!a.IsJunction && !b.IsJunction)
        {
            return Segment(a, b).FindLevel(parameter, value) is { } found ? WithoutRounding(found.Coordinates) : null;
        }

        var share = (value - a.Parameter) / (b.Parameter - a.Parameter);
        double[] guess = [.. a.Coordinates.Zip(b.Coordinates, (x, y) => x + (share * (y - x))).SkipLast(1), value];
        return WithoutRounding(Corrector.CorrectHolding(guess, parameter, 1)?.Coordinates ?? guess);
    }

    /// <summary>A copy in which states that are only the rounding of a solve are zero.</summary>
    public double[] WithoutRounding(double[] point) =>
        [.. point.Select((value, i) => i < Absent.Length && value < Rounding * Corrector.Floors[i] ? 0 : value)];

    private static int IsBeyond(Waypoint point, double value) =>
        point.IsJunction && Math.Abs(point.Parameter - value) <= AtJunction * Math.Abs(value)
            ? 0
            : point.Parameter.CompareTo(value);
}
