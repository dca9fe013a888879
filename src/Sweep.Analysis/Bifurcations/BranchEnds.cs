using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Reads a survey's branches as waypoints, and joins their ends to the transcritical points that they stop short of.</summary>
internal sealed class BranchEnds
{
    private readonly BranchSurvey survey;
    private readonly BranchSet branches;
    private readonly EquilibriumSystem system;
    private readonly List<double[]> crossings = [];

    public BranchEnds(BranchSurvey survey)
    {
        this.survey = survey;
        (branches, system) = (survey.Explorer.Branches, survey.Explorer.Curve.System);
        var others = survey.AllThresholds().ToArray().Where(value => !survey.IsNearest(value));
        foreach (var threshold in others.Prepend(survey.Threshold).Where(double.IsFinite))
        {
            var point = new double[system.Count + 1];
            if (survey.Rest(threshold, point) == Failure.None)
            {
                crossings.Add(point);
            }
        }

        Thresholds = [.. crossings];
        crossings.AddRange(Enumerable.Range(0, branches.PointCount).Where(at => branches.MarkAt(at) == PointMark.Invasion).Select(at => branches[at].ToArray()));
    }

    /// <summary>The disease-free points at which R0 = 1.</summary>
    public double[][] Thresholds { get; }

    /// <summary>A branch that runs to infinity is cut where the parameter comes within <paramref name="margin"/> of its limit.</summary>
    public List<Waypoint> Read(int branch, double margin)
    {
        var (first, last) = (branches.First(branch), branches.Last(branch));
        var points = Enumerable.Range(first, last - first + 1).Select(at => new Waypoint(branches[at].ToArray(), KindOf(branches.MarkAt(at)))).ToList();
        foreach (var end in (int[])[last, first])
        {
            Finish(points, branch, end, margin);
            points.Reverse();
        }

        return points;
    }

    private static BifurcationKind? KindOf(PointMark mark) => mark switch
    {
        PointMark.Fold => BifurcationKind.Fold,
        PointMark.Invasion => BifurcationKind.Transcritical,
        _ => null,
    };

    private void Finish(List<Waypoint> points, int branch, int end, double margin)
    {
        var limit = branches.ParameterAt(end);
        if (branches.MarkAt(end) == PointMark.Unbounded)
        {
            var kept = points.FindLastIndex(point => point.Kind is not null || Math.Abs(point.Parameter - limit) >= margin) + 1;
            points.RemoveRange(kept, kept == 0 ? 0 : points.Count - kept);
        }
        else if (branches.MarkAt(end) == PointMark.Vanishing && points.Count > 1)
        {
            var known = crossings.Where(crossing => branches.VanishesAt(branch, end, crossing)).MinBy(crossing => Math.Abs(crossing[^1] - limit));
            if ((known ?? Extrapolate([.. points.TakeLast(3).Select(point => point.Coordinates)], branches.Floors(branch)[^1])) is { } crossing)
            {
                crossings.Add(crossing);
                points.Add(new Waypoint(crossing, BifurcationKind.Transcritical) { IsJunction = true });
            }
        }
    }

    /// <summary>Where a weaker strain sets in, which no threshold of R0 marks. Null if everything vanishes at an end of the range.</summary>
    private double[]? Extrapolate(double[][] near, double floor)
    {
        var lead = Enumerable.Range(0, system.Count).Where(i => system.CanInvade(i) && near[^1][i] > 0).MaxBy(i => near[0][i] / near[^1][i]);
        var weights = near.Select(point => near.Where(other => other != point).Aggregate(1.0, (w, other) => w * other[lead] / (other[lead] - point[lead])));
        var values = near[^1].Select((_, i) => near.Zip(weights, (point, weight) => weight * point[i]).Sum());
        double[] crossing = [.. values.Select((value, i) => Math.Abs(value) > 0.01 * Math.Abs(near[^1][i]) ? value : 0)];
        return survey.IsNearBound(crossing[^1], 1e-3 * floor) ? null : crossing;
    }
}
