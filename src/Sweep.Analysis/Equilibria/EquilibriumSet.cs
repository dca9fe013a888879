using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The distinct equilibria that a search has come upon. Each point ends with the factor on new infections.
/// </summary>
/// <param name="system">The formulas.</param>
/// <param name="inputs">The family's varied inputs in this scenario.</param>
/// <param name="origin">The disease-free point, or else the initial one. It sets the conserved totals.</param>
/// <param name="scale">
/// The size of the population, by which distances are judged where a state's own size cannot serve.
/// </param>
internal sealed class EquilibriumSet(EquilibriumSystem system, double[] inputs, double[] origin, double scale)
{
    private const double SamePoint = 1e-6;

    // A singular point this far beyond the population is an inflow that has been lost in rounding.
    private const double MaxPlausible = 1e6;

    // Two singular points can be the two sides of a fold, seen through rounding. More are a continuum.
    private const int MaxSingular = 2;

    private readonly List<double[]> degenerate = [];

    public double[] Inputs => inputs;

    public double[] Origin => origin;

    public double Scale => scale;

    /// <summary>Those whose Jacobian is not singular, after the disease-free state.</summary>
    public List<double[]> Isolated { get; } = [];

    /// <summary>The state that R0 belongs to; null if there is none.</summary>
    public double[]? DiseaseFree { get; init; }

    /// <summary>NaN if it is undefined.</summary>
    public double R0 { get; init; } = double.NaN;

    /// <summary>Why R0 is undefined, if it is.</summary>
    public Failure ReproductionFailure { get; init; }

    /// <summary>
    /// Why what was found cannot be given as an answer: a point failed its check, or one that must exist is missing.
    /// </summary>
    public Failure Failure { get; set; }

    /// <summary>Those of the isolated points that lie on a switch.</summary>
    public Dictionary<double[], SlidingState> Sliding { get; } = [];

    /// <summary>
    /// Whether a branch from a threshold could not be followed, so that only starts could find its equilibria.
    /// </summary>
    public bool HasLostBranch { get; set; }

    /// <summary>Whether there were too many combinations of states that can be empty to search each.</summary>
    public bool HasUnsearchedFaces { get; set; }

    /// <summary>
    /// The totals that are conserved only without infection. Each gives a disease-free point a zero eigenvalue.
    /// </summary>
    public int UninfectedTotals { get; init; }

    /// <summary>Whether equilibria without infection fill a line or more, as those of a closed SIR model do.</summary>
    public bool HasUninfectedContinuum =>
        degenerate.Count > MaxSingular && Singular(infected: false).Count > MaxSingular;

    public bool HasEndemicContinuum => degenerate.Count > MaxSingular && Singular(infected: true).Count > MaxSingular;

    /// <summary>Makes the equations those of this scenario.</summary>
    public void LoadInto(SteadyStateEquations equations) => equations.Load(inputs, origin);

    /// <summary>Keeps a point, unless it is known.</summary>
    public void Add(double[] point, bool isDegenerate)
    {
        var points = isDegenerate ? degenerate : Isolated;
        if (!HasNear(points, point, isDegenerate ? scale : 0))
        {
            points.Add(point);
        }
    }

    public void Remove(double[] point)
    {
        Isolated.Remove(point);
        degenerate.Remove(point);
    }

    public int EndemicCount()
    {
        var count = 0;
        foreach (var point in All())
        {
            count += system.Prevalence(point) > 0 ? 1 : 0;
        }

        return count;
    }

    public bool IsKnown(double[] point) => HasNear(Isolated, point, 0);

    /// <summary>The isolated equilibria, and each with a singular Jacobian that is in no continuum.</summary>
    public List<double[]> All()
    {
        if (degenerate.Count == 0)
        {
            return Isolated;
        }

        var uninfected = HasUninfectedContinuum ? [] : Singular(infected: false);
        var endemic = HasEndemicContinuum ? [] : Singular(infected: true);
        return [.. Isolated, .. uninfected, .. endemic];
    }

    /// <summary>
    /// The points with a singular Jacobian. One beside an isolated point is that point, seen through rounding at a
    /// bifurcation.
    /// </summary>
    public List<double[]> Singular(bool infected) => degenerate.FindAll(point =>
        system.Prevalence(point) > 0 == infected && point.SkipLast(1).All(value => value < MaxPlausible * scale)
        && !HasNear(Isolated, point, scale));

    private bool HasNear(List<double[]> points, double[] point, double floor)
    {
        foreach (var known in points)
        {
            if (AreNear(known, point, floor))
            {
                return true;
            }
        }

        return false;
    }

    private bool AreNear(double[] a, double[] b, double floor)
    {
        for (var i = 0; i < system.Count; i++)
        {
            if (!(Math.Abs(a[i] - b[i]) <= SamePoint * Math.Max(floor, Math.Min(a[i], b[i]))))
            {
                return false;
            }
        }

        return true;
    }
}
