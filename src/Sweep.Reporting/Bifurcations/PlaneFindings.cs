using Sweep.Analysis;
using Sweep.Analysis.Bifurcations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Bifurcations;

/// <summary>A two-parameter diagram in plain sentences.</summary>
internal static class PlaneFindings
{
    public static IEnumerable<Finding> Of(BifurcationPlane plane) =>
    [
        .. Regions(plane).Concat(Curves(plane)).Select(sentence => new Finding(sentence)),
        .. plane.Points.Select(point => new Finding(Describe(plane, point))),
        .. plane.Notes.Select(note => new Finding(note, IsWarning: !plane.IsComplete)),
    ];

    /// <summary>The share of the plane that each outcome takes, among all the nodes at which it was sought.</summary>
    public static List<(string Outcome, double Share)> Shares(BifurcationPlane plane)
    {
        var nodes = plane.Outcomes.SelectMany(row => row).ToList();
        return [.. Enum.GetValues<Outcome>().Select(outcome =>
            (PlaneNames.Of(outcome), (double)nodes.Count(node => node == outcome) / Math.Max(1, nodes.Count)))];
    }

    private static IEnumerable<string> Regions(BifurcationPlane plane)
    {
        var shares = Shares(plane).FindAll(region => region.Share > 0);
        var parts = shares.Select(region => $"{region.Outcome} in {Wording.Percent(region.Share)}");
        if (plane.Outcomes.Any(row => row.Contains(null)))
        {
            parts = parts.Append($"unknown in {Wording.Percent(1 - shares.Sum(region => region.Share))}");
        }

        return
        [
            .. parts.Take(1).Select(_ => $"The outcome is {Wording.List(parts)} of the plane."),
            .. shares
                .Where(region => region.Outcome is "bistable" or "unstable")
                .Select(region => Outcomes.Explained(region.Outcome)),
        ];
    }

    private static IEnumerable<string> Curves(BifurcationPlane plane)
    {
        var points = plane.Curves.SelectMany(curve => curve.Points, (curve, point) => (curve.Kind, Point: point))
            .ToLookup(pair => pair.Kind, pair => pair.Point);
        if (!points.Contains(PlaneCurveKind.Threshold))
        {
            yield return "No curve R0 = 1 was found in this plane.";
        }

        if (points[PlaneCurveKind.Fold].Where(point => point.R0 < 1).MinBy(point => point.R0) is { } lowest)
        {
            yield return $"Along the fold curve, endemic equilibria exist down to R0 = {Wording.NearOne(lowest.R0)}, "
                + $"near {Place(plane, lowest, 4)}.";
        }

        var signs = points[PlaneCurveKind.Hopf].Select(point => point.LyapunovCoefficient).ToList();
        if (signs.Count > 0)
        {
            yield return (signs.Exists(sign => sign < 0), signs.Exists(sign => sign > 0)) switch
            {
                (true, true) =>
                    "Cycles are born on the Hopf curve: stable ones along part of it, "
                        + "and unstable ones along the rest.",
                (true, false) => "Stable cycles are born on the Hopf curve, so lasting oscillations begin there.",
                (false, true) =>
                    "The cycles that are born on the Hopf curve are unstable, "
                        + "so beyond it the epidemic jumps away from the equilibrium.",
                _ => "The endemic equilibrium changes its stability on the Hopf curve.",
            };
        }
    }

    private static string Describe(BifurcationPlane plane, CodimensionTwoPoint point) => point.Kind switch
    {
        CodimensionTwoKind.DegenerateTranscritical =>
            $"The bifurcation at R0 = 1 turns from forward to backward at {Place(plane, point.Location)}.",
        CodimensionTwoKind.Cusp => $"Two fold curves meet in a cusp at {Place(plane, point.Location)}.",
        _ => $"A Hopf curve ends on a fold curve at {Place(plane, point.Location)}, a Bogdanov–Takens point.",
    };

    private static string Place(BifurcationPlane plane, PlanePoint point, int digits = 6) =>
        $"{plane.Parameter} = {Wording.Number(point.Parameter, digits)} and {plane.With} = "
            + $"{Wording.Number(point.With, digits)}";
}
