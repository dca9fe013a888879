using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Equilibria;

/// <summary>The equilibria of one scenario that attract, and what they say of its fate.</summary>
internal sealed class Attractors
{
    private readonly EquilibriumSet found;
    private readonly List<double[]> endemic;

    public Attractors(EquilibriumSearch search, EquilibriumSet found)
    {
        this.found = found;
        var points = found.All();
        var verdicts = points.Concat(found.HasUninfectedContinuum ? found.Singular(infected: false) : [])
            .ToLookup(point => search.Judge(found, point).Stability);

        // One that the eigenvalues leave open, as at R0 = 1, is the outcome only if no other attracts.
        Stable = [.. verdicts[Stability.Stable].Any() ? verdicts[Stability.Stable] : verdicts[Stability.Marginal]];
        endemic = points.FindAll(point => search.System.Prevalence(point) > 0);
        MostInfected = endemic.Intersect(verdicts[Stability.Stable].Concat(verdicts[Stability.Marginal])).MaxBy(point => search.System.Prevalence(point));
        IsDiseaseFreeStable = found.DiseaseFree is { } diseaseFree && verdicts[Stability.Stable].Concat(verdicts[Stability.Marginal]).Contains(diseaseFree);
        Failure = found.Failure != Failure.None ? found.Failure : verdicts[null].Any() && Stable.Count == 0 ? Failure.StabilityUndecided : Failure.None;
    }

    public List<double[]> Stable { get; }

    /// <summary>The stable endemic equilibrium with the most infected; null if there is none.</summary>
    public double[]? MostInfected { get; }

    public bool IsDiseaseFreeStable { get; }

    public bool HasEndemic => endemic.Count > 0 || found.HasEndemicContinuum;

    public Failure Failure { get; }

    /// <summary>Null after a failure, and where the endemic equilibria are not isolated.</summary>
    public Outcome? Outcome => Failure != Failure.None || found.HasEndemicContinuum ? null
        : Stable.Count == 0 ? Analysis.Outcome.Unstable
        : !Stable.Exists(endemic.Contains) ? Analysis.Outcome.DiseaseFree
        : Stable.Count == 1 ? Analysis.Outcome.Endemic
        : Analysis.Outcome.Bistable;
}
