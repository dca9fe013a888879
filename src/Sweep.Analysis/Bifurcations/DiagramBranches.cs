using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Turns what a survey traced into the branches and bifurcations of a diagram.</summary>
internal sealed class DiagramBranches
{
    // Neighbouring points differ by at most this share of the figure's width or height.
    private const int Resolution = 120;
    private const int MaxParts = 1000;

    // A branch that runs to infinity is cut where the parameter comes within this share of the width of its limit.
    private const double Asymptote = 0.02;

    // Two values of the parameter that are this close, beside their size, belong to one bifurcation.
    private const double SameValue = 1e-7;

    private readonly BranchSurvey survey;
    private readonly BranchNetwork network;
    private readonly DiagramRange range;
    private readonly EquilibriumSystem system;

    public DiagramBranches(BranchSurvey survey, BranchNetwork network, DiagramRange range)
    {
        this.survey = survey;
        this.network = network;
        this.range = range;
        system = survey.System;

        var curves = network.Branches.FindAll(branch => !IsOnSurface(network, branch));
        HasSurface = curves.Count < network.Branches.Count;
        var pieces = curves
            .SelectMany(branch => Clip(branch).Select(points => (Branch: branch, Points: points)))
            .ToList();
        var height = pieces
            .SelectMany(piece => piece.Points)
            .Select(point => system.Prevalence(point.Coordinates))
            .DefaultIfEmpty()
            .Max();
        var onsets = pieces
            .SelectMany(piece => piece.Points.Where(point => IsOnset(piece.Branch, point)))
            .Select(point => point.Parameter);
        AddDiseaseFree([.. survey.Thresholds.Concat(onsets).Where(range.Contains)]);
        foreach (var (branch, points) in pieces)
        {
            var judged = new HopfPoints(network.Space.Equations, branch).Among(Fill(branch, points, height));
            var passed = judged.Where(point => Passes(branch, point.Point));
            Branches.Add(new Branch(BranchKind.Endemic, [.. passed.Select(point => Describe(branch, point))]));
        }
    }

    public List<Branch> Branches { get; } = [];

    public List<BifurcationPoint> Points { get; } = [];

    /// <summary>Where a point of a branch could not be found again, if that ever happened.</summary>
    public double[]? LostAt { get; private set; }

    /// <summary>The first point that failed its check and was left out, if any did.</summary>
    public (double Parameter, Failure Failure)? Rejected { get; private set; }

    /// <summary>Whether the disease-free state is missing somewhere in the range.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>Whether some endemic equilibria are not isolated, so that they form no branch.</summary>
    public bool HasSurface { get; }

    private LyapunovCoefficient Lyapunov => field ??= new LyapunovCoefficient(network.Space.Equations);

    /// <summary>The parameter's value at every bifurcation that was traced.</summary>
    public static IEnumerable<double> Bifurcations(BranchNetwork network) =>
        from branch in network.Branches
        where !IsOnSurface(network, branch)
        from judged in new HopfPoints(network.Space.Equations, branch).Among(branch.Points)
        where KindOf(network, branch, judged.Point) is not null
        select judged.Point.Parameter;

    // A path across a whole surface of equilibria, such as strains that tie exactly have, is arbitrary.
    private static bool IsOnSurface(BranchNetwork network, TracedBranch branch)
    {
        bool IsSingular(Waypoint point) => network.Space.Equations.Eigenvalues(point.Coordinates) is { } all
            && all.Any(value => value.Magnitude <= Spectrum.Noise(all));
        return !branch.Absent.Contains(true)
            && branch.Points.TrueForAll(point => point.IsJunction || IsSingular(point));
    }

    private static BifurcationKind? KindOf(BranchNetwork network, TracedBranch branch, Waypoint at) => at.Kind switch
    {
        WaypointKind.Fold => BifurcationKind.Fold,
        WaypointKind.Hopf => BifurcationKind.Hopf,
        WaypointKind.Invasion => BifurcationKind.Transcritical,
        WaypointKind.Junction when network.IsCrossing(branch, at) => BifurcationKind.Transcritical,
        _ => null,
    };

    // Where a strain sets in on the disease-free branch. For all but the strongest, no threshold of R0 marks that.
    private bool IsOnset(TracedBranch branch, Waypoint point) => point.IsJunction && network.IsCrossing(branch, point)
        && survey.DiseaseFreeAt(point.Parameter) is { } diseaseFree
        && TracedBranch.AreSame(branch.Corrector, diseaseFree, point.Coordinates);

    private IEnumerable<List<Waypoint>> Clip(TracedBranch branch)
    {
        var points = branch.Points.ToList();
        foreach (var (end, how) in branch.Ends)
        {
            bool IsOnAsymptote(Waypoint point) =>
                point.Kind == WaypointKind.Regular
                    && Math.Abs(point.Parameter - end.Parameter) < Asymptote * range.Width;
            if (how == BranchEnd.Unbounded && !points.TrueForAll(IsOnAsymptote))
            {
                points = [.. points.SkipWhile(IsOnAsymptote)];
            }

            // This brings the other end to the front, and the second time it restores the order.
            points.Reverse();
        }

        var pieces = new List<List<Waypoint>> { new() };
        foreach (var (a, b) in points.Prepend(points[0]).Zip(points))
        {
            double[] bounds = a.Parameter < b.Parameter ? [range.From, range.To] : [range.To, range.From];
            foreach (var bound in bounds.Where(bound => (a.Parameter - bound) * (b.Parameter - bound) < 0))
            {
                pieces[^1].AddRange(Found(branch.Between(a, b, bound), a));
            }

            if (range.Contains(b.Parameter))
            {
                pieces[^1].Add(b);
            }
            else
            {
                pieces.Add([]);
            }
        }

        return pieces.Where(piece => piece.Count > 1);
    }

    private List<Waypoint> Fill(TracedBranch branch, List<Waypoint> points, double height)
    {
        List<Waypoint> filled = [points[0]];
        foreach (var (a, b) in points.Zip(points.Skip(1)))
        {
            var rise = Math.Abs(system.Prevalence(a.Coordinates) - system.Prevalence(b.Coordinates)) / height;
            var distance = Resolution * Math.Max(Math.Abs(a.Parameter - b.Parameter) / range.Width, rise);
            var parts = a.IsJunction || b.IsJunction ? 1 : (int)Math.Min(Math.Ceiling(distance), MaxParts);
            for (var part = 1; part < parts; part++)
            {
                filled.AddRange(Found(branch.Segment(a, b).At((double)part / parts)?.Coordinates, a));
            }

            filled.Add(b);
        }

        return filled;
    }

    // Beside a bound, and where nobody is left, the end of a branch may be a limit that is no equilibrium itself.
    private bool Passes(TracedBranch branch, Waypoint point)
    {
        var failure = survey.Check(branch.WithoutRounding(point.Coordinates));
        if (failure == Failure.None || (point.IsJunction && !network.IsCrossing(branch, point)))
        {
            return true;
        }

        Rejected ??= network.IsNearBound(branch, point.Parameter) ? null : (point.Parameter, failure);
        return false;
    }

    private Waypoint[] Found(double[]? point, Waypoint near)
    {
        LostAt ??= point is null ? near.Coordinates : null;
        return point is null ? [] : [new Waypoint(point)];
    }

    private void AddDiseaseFree(double[] onsets)
    {
        onsets = [.. onsets.Where((onset, k) => !onsets.Take(k).Any(earlier => AreSame(earlier, onset)))];
        var pieces = new List<List<BranchPoint>> { new() };
        var evenly = Enumerable.Range(0, Resolution + 1).Select(k => range.At((double)k / Resolution));
        foreach (var value in evenly.Where(value => !onsets.Any(onset => AreSame(onset, value))).Union(onsets).Order())
        {
            if (survey.DiseaseFreeAt(value) is not { } point)
            {
                HasGaps |= value != range.From && value != range.To;
                pieces.Add([]);
            }
            else if (survey.Check(point) is var failure and not Failure.None)
            {
                Rejected ??= (value, failure);
            }
            else if (!survey.JumpsAt(value))
            {
                // A closed population has a zero eigenvalue here that belongs to its total, so only a positive one
                // counts.
                var verdict = network.Space.Equations.Judge(point);
                var isStable = (verdict.JumpingState >= 0 || survey.R0At(value) < 1)
                    && verdict.Stability != Stability.Unstable;
                var isOnset = onsets.Contains(value);
                var shown = Describe(point, isStable && !isOnset);
                pieces[^1].Add(isOnset ? Mark(new BifurcationPoint(BifurcationKind.Transcritical, shown)) : shown);
            }
        }

        Branches.AddRange(
            pieces.Where(piece => piece.Count > 0).Select(piece => new Branch(BranchKind.DiseaseFree, piece)));
    }

    private BranchPoint Describe(TracedBranch branch, JudgedPoint judged)
    {
        var point = Describe(branch.WithoutRounding(judged.Point.Coordinates), judged.IsStable);
        if (judged.Frequency is not { } frequency)
        {
            return KindOf(network, branch, judged.Point) is { } kind ? Mark(new BifurcationPoint(kind, point)) : point;
        }

        var (coefficient, areStable) = Lyapunov.At(judged.Point.Coordinates, branch.Absent, frequency);
        return Mark(
            new BifurcationPoint(BifurcationKind.Hopf, point, 2 * Math.PI / frequency)
            {
                LyapunovCoefficient = coefficient,
                AreCyclesStable = areStable,
            });
    }

    private BranchPoint Describe(double[] point, bool isStable) => new()
    {
        Parameter = point[^1],
        R0 = survey.R0At(point[^1]),
        Prevalence = system.Prevalence(point),
        State = system.ByName(point),
        IsStable = isStable,
    };

    // Each of two branches that cross finds the crossing, and both then get the point that was found first.
    private BranchPoint Mark(BifurcationPoint bifurcation)
    {
        var kind = bifurcation.Kind;
        var point = bifurcation.Equilibrium;
        var size = point.State.Values.Sum();
        var known = Points.Find(other => other.Kind == kind && AreSame(other.Equilibrium.Parameter, point.Parameter)
            && other.Equilibrium.State.All(state =>
                Math.Abs(state.Value - point.State[state.Key]) <= ContinuationSettings.StateFloor * size));
        if (known is not null && kind == BifurcationKind.Transcritical)
        {
            return known.Equilibrium;
        }

        // A closed loop meets its first point twice.
        if (known?.Equilibrium.Prevalence != point.Prevalence)
        {
            Points.Add(bifurcation);
        }

        return point;
    }

    private bool AreSame(double a, double b) =>
        Math.Abs(a - b) <= SameValue * Math.Max(Math.Abs(a), range.From < 0 ? range.Width : 0);
}
