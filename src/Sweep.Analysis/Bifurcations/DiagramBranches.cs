using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Turns what a survey traced into the branches and bifurcations of a diagram.</summary>
internal sealed class DiagramBranches(BranchSurvey survey)
{
    // Neighbouring points differ by at most this share of the figure's width or height.
    private const int Resolution = 120;

    private readonly BranchExplorer explorer = survey.Explorer;
    private readonly EquilibriumSystem system = survey.Explorer.Curve.System;
    private readonly BranchEnds ends = new(survey);
    private readonly BranchDetail detail = new(survey.Explorer);

    public List<Branch> Branches { get; } = [];

    public List<BifurcationPoint> Points { get; } = [];

    public double? LostAt => detail.LostAt;

    /// <summary>Whether the disease-free state is missing somewhere in the range.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>Whether some endemic equilibria are not isolated, so that they form no branch.</summary>
    public bool HasSurface { get; private set; }

    /// <summary>The parameter's value at every bifurcation that was traced.</summary>
    public List<double> Bifurcations()
    {
        var values = ends.Thresholds.Select(point => point[^1]).ToList();
        foreach (var (_, points) in Curves(margin: 0))
        {
            values.AddRange(detail.Judge(points).Where(point => point.Kind is not null).Select(point => point.Parameter));
        }

        return values;
    }

    public void Build(DiagramRange range)
    {
        var pieces = new List<(int Branch, List<Waypoint> Points)>();
        foreach (var (branch, points) in Curves(0.02 * range.Width))
        {
            pieces.AddRange(detail.Clip(points, range.From, range.To).Select(piece => (branch, piece)));
        }

        var height = pieces.SelectMany(piece => piece.Points).Select(Prevalence).DefaultIfEmpty().Max();
        double Distance(Waypoint a, Waypoint b) =>
            Resolution * Math.Max(Math.Abs(a.Parameter - b.Parameter) / range.Width, Math.Abs(Prevalence(a) - Prevalence(b)) / height);

        var endemic = new List<List<Waypoint>>();
        foreach (var (branch, points) in pieces)
        {
            explorer.Revisit(branch);
            var judged = detail.Judge(detail.Fill(points, Distance));
            judged.ForEach(point => BranchSet.ClearRounding(point.Coordinates.AsSpan(0, system.Count), explorer.Branches.Floors(branch)));
            endemic.Add(judged);
        }

        var onsets = endemic.SelectMany(points => points).Where(point => point.IsJunction && Prevalence(point) == 0).Select(point => point.Parameter);
        DiseaseFree(range, [.. ends.Thresholds.Select(point => point[^1]).Union(onsets).Where(range.Contains)]).ForEach(piece => Add(BranchKind.DiseaseFree, piece));
        endemic.ForEach(piece => Add(BranchKind.Endemic, piece));
    }

    /// <summary>Revisits each branch in turn. A path across a surface of equilibria is arbitrary, and is left out.</summary>
    private IEnumerable<(int Branch, List<Waypoint> Points)> Curves(double margin)
    {
        for (var branch = 0; branch < explorer.Branches.Count; branch++)
        {
            explorer.Revisit(branch);
            var points = ends.Read(branch, margin);
            if (detail.IsOnSurface(points))
            {
                HasSurface = true;
                continue;
            }

            yield return (branch, points);
        }
    }

    private List<List<Waypoint>> DiseaseFree(DiagramRange range, double[] onsets)
    {
        var stability = new LocalStability(explorer.Curve);
        var pieces = new List<List<Waypoint>> { new() };
        var evenly = Enumerable.Range(0, Resolution + 1).Select(k => range.At((double)k / Resolution));
        foreach (var value in evenly.Where(value => !onsets.Any(onset => Math.Abs(onset - value) < 1e-6 * range.Width)).Union(onsets).Order())
        {
            var point = new double[system.Count + 1];
            if (survey.Rest(value, point) != Failure.None)
            {
                HasGaps |= value != range.From && value != range.To;
                pieces.Add([]);
                continue;
            }

            // A closed population has a zero eigenvalue here that belongs to its total, so only a positive one counts.
            var (isOnset, r0) = (onsets.Contains(value), survey.Solver.R0);
            var isStable = !isOnset && r0 < 1 && Spectrum.Judge(stability.Eigenvalues(point)) != Stability.Unstable;
            var isOnBranch = r0 == survey.R0At(value);
            pieces[^1].AddRange(isOnBranch ? [new Waypoint(point, isOnset ? BifurcationKind.Transcritical : null) { IsStable = isStable }] : []);
        }

        return pieces.FindAll(piece => piece.Count > 0);
    }

    private void Add(BranchKind kind, List<Waypoint> waypoints)
    {
        BranchPoint[] points = [.. waypoints.Select(Describe)];
        Branches.Add(new Branch(kind, points));
        foreach (var (waypoint, point) in waypoints.Zip(points))
        {
            if (waypoint.Kind is { } bifurcation && !Points.Exists(known => known.Kind == bifurcation && IsSame(known.Equilibrium, point)))
            {
                Points.Add(new BifurcationPoint(bifurcation, point, waypoint.Period));
            }
        }
    }

    private static bool IsSame(BranchPoint a, BranchPoint b) => a.Parameter == b.Parameter && a.Prevalence == b.Prevalence;

    private BranchPoint Describe(Waypoint point) => new()
    {
        Parameter = point.Parameter,
        R0 = survey.R0At(point.Parameter),
        Prevalence = Prevalence(point),
        State = new OrderedDictionary<string, double>(system.States.Select((state, i) => KeyValuePair.Create(state.Name, point.Coordinates[i]))),
        IsStable = point.IsStable,
    };

    private double Prevalence(Waypoint point) => Enumerable.Range(0, system.Count).Where(i => system.IsInfected[i]).Sum(i => point.Coordinates[i]);
}
