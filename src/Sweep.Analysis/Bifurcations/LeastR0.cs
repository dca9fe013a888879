using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The least R0 over a survey's branches. It lies at a fold or an end, unless R0 itself turns on the way.
/// </summary>
internal static class LeastR0
{
    private const int Sections = 60;

    // A branch that ends this near R0 = 1 ends at a threshold.
    private const double AtThreshold = 1e-9;

    // This far beyond the end of a branch without a bound, R0 has reached its limit.
    private const double Infinity = 1e12;

    /// <summary>It fails if the point that it lies at, or beside, fails its check.</summary>
    public static (double Value, Failure Failure) Of(BranchSurvey survey, TracedBranches traced)
    {
        var least = (Value: 1.0, Failure: Failure.None);
        foreach (var branch in traced.Network.Branches)
        {
            var (value, best) = Over(survey, traced, branch);
            if (value < least.Value)
            {
                // The end of a branch may be a limit at which the rates are undefined, and then the nearest point that
                // is clear of it vouches for it.
                bool IsLimit(Waypoint point) => point.IsJunction || traced.Network.IsNearBound(branch, point.Parameter);
                var witness = branch.Points.Index()
                    .MinBy(entry => (IsLimit(entry.Item), Math.Abs(entry.Index - best))).Item;
                least = (value, survey.Check(branch.WithoutRounding(witness.Coordinates)));
            }
        }

        return least;
    }

    private static (double Value, int Point) Over(BranchSurvey survey, TracedBranches traced, TracedBranch branch)
    {
        var points = branch.Points;
        var least = 1.0;
        var best = -1;
        for (var k = 0; k < points.Count; k++)
        {
            // Beside a bound where the model is singular, R0 is mostly rounding.
            var isExtreme = k == 0 || k == points.Count - 1 || points[k].Kind == WaypointKind.Fold;
            if ((isExtreme || !(traced.IsR0Rising || traced.Network.IsNearBound(branch, points[k].Parameter)))
                && survey.R0At(points[k].Parameter) is var r0
                && r0 < least
                && !(points[k].IsJunction && r0 > 1 - AtThreshold))
            {
                least = r0;
                best = k;
            }
        }

        if (best < 0 || traced.IsR0Rising)
        {
            return (least, best);
        }

        var at = points[best].Parameter;
        if (branch.Ends.Contains((points[best], BranchEnd.Endless)))
        {
            return (double.MinNumber(least, survey.R0At(Infinity * at)), best);
        }

        var close = ContinuationSettings.MaxExtension * branch.Corrector.Floors[^1];
        var before = Descend(survey, at, least, points[Math.Max(best - 1, 0)].Parameter, close);
        var after = Descend(survey, at, least, points[Math.Min(best + 1, points.Count - 1)].Parameter, close);
        return (Math.Min(before, after), best);
    }

    // The least R0 between two values of the input, if it falls on leaving the first.
    private static double Descend(BranchSurvey survey, double from, double least, double to, double close)
    {
        var inner = from + Math.CopySign(close / 2, to - from);
        if (Math.Abs(to - from) < close || !(survey.R0At(inner) < least))
        {
            return least;
        }

        var bracket = new MinimumBracket(from, inner, survey.R0At(inner), to);
        for (var section = 0; section < Sections; section++)
        {
            bracket.Narrow(survey.R0At(bracket.Next));
        }

        return bracket.Least;
    }
}
