namespace Sweep.Analysis.Equilibria;

/// <summary>The distinct equilibria that a search has come upon.</summary>
internal sealed class RestPoints(bool[] isInfected)
{
    private const double SamePoint = 1e-6;

    private readonly List<double[]> isolated = [];
    private readonly List<double[]> degenerate = [];

    /// <summary>The size of the population, by which distances are judged where a state's own size cannot serve.</summary>
    public double Scale { get; private set; }

    public IReadOnlyList<double[]> Isolated => isolated;

    /// <summary>Whether equilibria without infection fill a line or more, as those of a closed SIR model do.</summary>
    public bool HasUninfectedContinuum => IsContinuum(infected: false);

    public bool HasEndemicContinuum => IsContinuum(infected: true);

    public void Reset(double scale)
    {
        Scale = scale;
        isolated.Clear();
        degenerate.Clear();
    }

    public double Prevalence(ReadOnlySpan<double> state)
    {
        var sum = 0.0;
        for (var i = 0; i < state.Length; i++)
        {
            sum += isInfected[i] ? state[i] : 0;
        }

        return sum;
    }

    public void Add(ReadOnlySpan<double> state, bool isDegenerate)
    {
        var points = isDegenerate ? degenerate : isolated;
        foreach (var known in points)
        {
            if (AreNear(known, state, SamePoint, isDegenerate ? Scale : 0))
            {
                return;
            }
        }

        points.Add(state.ToArray());
    }

    /// <summary>
    /// The isolated equilibria, and each with a singular Jacobian that stands alone. A singular one beside another is
    /// that other, seen through rounding at a bifurcation; one far beyond the population is an inflow lost in rounding.
    /// </summary>
    public List<double[]> All() =>
    [
        .. isolated,
        .. degenerate.Where(point => !IsContinuum(Prevalence(point) > 0) && IsPlausible(point) && !IsBesideIsolated(point)),
    ];

    private static bool AreNear(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double tolerance, double floor)
    {
        for (var i = 0; i < a.Length; i++)
        {
            if (Math.Abs(a[i] - b[i]) > tolerance * Math.Max(floor, Math.Max(a[i], b[i])))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsPlausible(double[] point) => point.Max() < 1e6 * Scale;

    private bool IsBesideIsolated(double[] point) => isolated.Exists(known => AreNear(known, point, SamePoint, Scale));

    private bool IsContinuum(bool infected) =>
        degenerate.Count(point => Prevalence(point) > 0 == infected && IsPlausible(point) && !IsBesideIsolated(point)) > 2;
}
