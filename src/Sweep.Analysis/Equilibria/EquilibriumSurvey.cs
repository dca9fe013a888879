using System.Numerics;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The fullest search for the equilibria of a family with nothing varied, each described for a
/// <see cref="ModelAnalysis"/>.
/// </summary>
internal sealed class EquilibriumSurvey
{
    private readonly EquilibriumSystem system;
    private readonly EquilibriumSearch search;
    private readonly EquilibriumSet found;

    public EquilibriumSurvey(ModelFamily family, ReproductionProgram? reproduction, CancellationToken cancellation)
    {
        system = EquilibriumSystem.Whole(family, EquilibriumSystem.ConservationOf(family).General);
        search = new EquilibriumSearch(new EquilibriumProgram(system, reproduction, lanes: null));
        found = search.Run([[]], SearchEffort.Full(system.Count), cancellation)[0];

        // Sizes are compared as floats, so that rounding does not decide the order of two that are equal.
        var points = found.All().OrderBy(point => point != found.DiseaseFree).ThenBy(point => system.Prevalence(point));
        Equilibria = [.. points.ThenBy(point => (float)point.Sum()).ThenBy(point => point[0]).Select(Describe)];
        Notes = [.. Qualify()];
    }

    public IReadOnlyList<Equilibrium> Equilibria { get; }

    public IReadOnlyList<string> Notes { get; }

    /// <summary>Why the list may not be whole or right.</summary>
    public Failure Failure => found.Failure;

    private Equilibrium Describe(double[] point)
    {
        var prevalence = system.Prevalence(point);
        var kind = !system.IsInfected.Contains(true) ? EquilibriumKind.Unclassified
            : prevalence > 0 ? EquilibriumKind.Endemic
            : EquilibriumKind.DiseaseFree;
        var verdict = search.Judge(found, point);
        if (verdict.Eigenvalues is not { } deciding)
        {
            return new Equilibrium
            {
                Kind = kind,
                State = system.ByName(point),
                Prevalence = prevalence,
                Stability = verdict.Stability,
            };
        }

        var totals = system.Count - deciding.Length;
        var all = deciding
            .Select(value => new Complex(value.Real + 0.0, value.Imaginary + 0.0))
            .Concat(new Complex[totals]);
        Complex[] eigenvalues = [.. all
            .OrderByDescending(value => value.Real)
            .ThenByDescending(value => value.Imaginary)];
        var (coefficients, determinants) = RouthHurwitz.Of(eigenvalues);
        return new Equilibrium
        {
            Kind = kind,
            State = system.ByName(point),
            Prevalence = prevalence,
            Stability = verdict.Stability,
            Eigenvalues = eigenvalues,
            ConservedTotals = totals,
            Characteristic = coefficients,
            Hurwitz = determinants,
        };
    }

    private IEnumerable<string> Qualify()
    {
        if (found.Failure == Failure.EquilibriumNotFound)
        {
            yield return "The endemic branch could not be followed, and the search from many starting points found "
                + "no endemic equilibrium, so one may be missing.";
        }
        else if (found.Failure != Failure.None)
        {
            yield return $"A candidate equilibrium failed its check ({found.Failure.Reason()}) and is not "
                + "listed, so an equilibrium may be missing.";
        }

        foreach (var border in found.Sliding.Values.Select(state => state.Border).Distinct())
        {
            yield return $"An equilibrium lies on the switch {ExprText.Of(border)}, "
                + "where a mix of the rates on its two sides is zero. "
                + "It has no Jacobian, so its stability is judged as if the switch were very steep but smooth.";
        }

        var jumping = found.All().Select(point => search.Judge(found, point).JumpingState);
        foreach (var state in jumping.Where(state => state >= 0).Distinct())
        {
            yield return $"The rate of {system.States[state].Name} jumps as it leaves 0. "
                + "So neither the Jacobian nor R0 decides the stability "
                + "of an equilibrium there, and it is read from the direction of the jump.";
        }

        if (system.Laws.Length > 0)
        {
            yield return "The model conserves a total, and only the equilibria that keep its value are listed.";
        }

        if (found.HasUninfectedContinuum)
        {
            yield return found.DiseaseFree is not null
                ? "There is a continuum of equilibria without infection. "
                    + "Only the one that the initial population leads to is listed."
                : "There is a continuum of equilibria, which is not listed: "
                    + "where the model settles depends on where it starts.";
        }

        if (found.HasEndemicContinuum)
        {
            yield return "There is a continuum of endemic equilibria, which is not listed: "
                + "where the model settles depends on where it starts.";
        }

        if (found.HasUnsearchedFaces)
        {
            yield return $"There are more than {FaceFinder.MaxFaces} combinations of present and absent strains "
                + "or species, and not all were searched for equilibria.";
        }
    }
}
