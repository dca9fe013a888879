using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The equilibria of one scenario that attract, and what they say of its fate. Each is judged only if it matters.
/// </summary>
internal sealed class Attractors(EquilibriumSearch search, EquilibriumSet found)
{
    private readonly List<double[]> endemic = found.All().FindAll(point => search.System.Prevalence(point) > 0);
    private readonly List<(double[] Point, Stability? Stability)> verdicts = [];

    public EquilibriumSet Found => found;

    public bool HasEndemic => endemic.Count > 0 || found.HasEndemicContinuum;

    /// <summary>One that the eigenvalues leave open, as at R0 = 1, counts only if no other attracts.</summary>
    public List<double[]> Stable =>
        field ??= Having(Stability.Stable) is [_, ..] stable ? stable : Having(Stability.Marginal);

    /// <summary>
    /// The endemic equilibrium with the most infected among those that are not unstable; null if there is none.
    /// </summary>
    public double[]? MostInfected()
    {
        endemic.Sort((a, b) => search.System.Prevalence(b).CompareTo(search.System.Prevalence(a)));
        return endemic.Find(MayAttract);
    }

    public bool MayAttract(double[] point) => StabilityOf(point) is Stability.Stable or Stability.Marginal;

    /// <summary>Why the absence of a stable equilibrium proves nothing, if it does not.</summary>
    public Failure Doubt() => found.Failure == Failure.None && Stable.Count == 0 && Having(null).Count > 0
        ? Failure.StabilityUndecided
        : found.Failure;

    /// <summary>Null in case of doubt, and where the endemic equilibria are not isolated.</summary>
    public Outcome? Outcome() => Doubt() != Failure.None || found.HasEndemicContinuum ? null
        : Stable.Count == 0 ? Analysis.Outcome.Unstable
        : !Stable.Exists(endemic.Contains) ? Analysis.Outcome.DiseaseFree
        : Stable.Count == 1 ? Analysis.Outcome.Endemic
        : Analysis.Outcome.Bistable;

    private List<double[]> Having(Stability? stability) =>
        (found.HasUninfectedContinuum ? [.. found.All(), .. found.Singular(infected: false)] : found.All())
            .FindAll(point => StabilityOf(point) == stability);

    private Stability? StabilityOf(double[] point)
    {
        foreach (var (judged, stability) in verdicts)
        {
            if (judged == point)
            {
                return stability;
            }
        }

        verdicts.Add((point, search.StabilityOf(found, point)));
        return verdicts[^1].Stability;
    }
}
