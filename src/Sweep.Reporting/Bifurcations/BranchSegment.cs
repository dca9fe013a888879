using Sweep.Analysis.Bifurcations;

namespace Sweep.Reporting.Bifurcations;

/// <summary>A part of a branch that keeps its stability and its heading.</summary>
internal sealed record BranchSegment(BranchKind Kind, bool IsStable, List<BranchPoint> Points)
{
    public static IEnumerable<BranchSegment> Of(Branch branch)
    {
        var points = branch.Points;
        (bool IsStable, bool Rises) Step(int i) =>
            (points[i].IsStable || points[i + 1].IsStable, points[i + 1].Parameter > points[i].Parameter);
        for (int start = 0, end = 1; end < points.Count; end++)
        {
            if (end == points.Count - 1 || Step(end) != Step(start))
            {
                yield return new(branch.Kind, Step(start).IsStable, [.. points.Take(start..(end + 1))]);
                start = end;
            }
        }
    }
}
