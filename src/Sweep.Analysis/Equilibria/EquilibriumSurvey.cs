using System.Numerics;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>The fullest search for the equilibria of a family with nothing varied, each described for a <see cref="ModelAnalysis"/>.</summary>
internal sealed class EquilibriumSurvey
{
    private readonly EquilibriumProgram program;
    private readonly EquilibriumSearch search;
    private readonly int uninfectedTotals;

    public EquilibriumSurvey(ModelFamily family, ReproductionProgram? reproduction, CancellationToken cancellation)
    {
        program = new EquilibriumProgram(family, reproduction, []);
        search = new EquilibriumSearch(program);
        uninfectedTotals = CountUninfectedTotals(family);
        search.FollowBranches();

        // A start costs about the square of the number of states.
        var starts = Math.Clamp(200_000 / (1 + (program.States.Count * program.States.Count)), 8, 1000);
        var isWhole = program.States.Count == 0 || search.SearchWidely(starts, endemicOnly: false, cancellation);
        var points = search.Found.All();
        var pinned = search.HasDiseaseFreeState ? 1 : 0;
        Equilibria = [.. points.Take(pinned).Concat(points.Skip(pinned).OrderBy(p => search.Found.Prevalence(p)).ThenBy(p => (float)p.Sum()).ThenBy(p => p[0])).Select(Describe)];
        Notes = [.. Qualify(isWhole)];
    }

    public IReadOnlyList<Equilibrium> Equilibria { get; }

    public IReadOnlyList<string> Notes { get; }

    // Without infection more is conserved: S alone in a closed SIR model, whose R is a tally.
    private int CountUninfectedTotals(ModelFamily family)
    {
        var uninfected = program.States.Where(s => !s.IsInfected).ToList();
        var absent = program.States.Where(s => s.IsInfected).Select(s => s.Symbol).Append(Expr.Time).ToDictionary(symbol => symbol, _ => Expr.Zero);
        var rates = ExprGraph.Substitute([.. uninfected.Select(s => s.Rate)], absent);
        return Conservation.Laws(rates, [.. uninfected.Select(s => s.Symbol)], input => family.Bind(input).Value).Length;
    }

    private Equilibrium Describe(double[] point)
    {
        var prevalence = search.Found.Prevalence(point);
        var kind = !program.IsInfected.Contains(true) ? EquilibriumKind.Unclassified : prevalence > 0 ? EquilibriumKind.Endemic : EquilibriumKind.DiseaseFree;
        var state = new OrderedDictionary<string, double>(program.States.Select((s, i) => KeyValuePair.Create(s.Name, point[i] + 0.0)));
        var eigenvalues = new Complex[point.Length];
        if (!search.TryEigenvalues(point, eigenvalues))
        {
            return new Equilibrium { Kind = kind, State = state, Prevalence = prevalence };
        }

        var totals = Math.Max(search.ConservedTotals, kind == EquilibriumKind.DiseaseFree ? uninfectedTotals : 0);
        var stability = Spectrum.Judge(eigenvalues, totals);
        var cleaned = eigenvalues.OrderBy(Complex.Abs).Select((value, i) => i < totals ? 0 : new Complex(value.Real + 0.0, value.Imaginary + 0.0));
        eigenvalues = [.. cleaned.OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary)];
        var (coefficients, determinants) = RouthHurwitz.Of(eigenvalues);
        return new Equilibrium
        {
            Kind = kind,
            State = state,
            Prevalence = prevalence,
            Stability = stability,
            Eigenvalues = eigenvalues,
            ConservedTotals = totals,
            Characteristic = coefficients,
            Hurwitz = determinants,
        };
    }

    private IEnumerable<string> Qualify(bool isWhole)
    {
        if (search.ConservedTotals > 0)
        {
            yield return "The model conserves a total, and only the equilibria that keep its value are listed.";
        }

        if (search.Found.HasUninfectedContinuum)
        {
            yield return search.HasDiseaseFreeState
                ? "There is a continuum of equilibria without infection. Only the one that the initial population leads to is listed."
                : "There is a continuum of equilibria, which is not listed: where the model comes to rest depends on where it starts.";
        }

        if (search.Found.HasEndemicContinuum)
        {
            yield return "There is a continuum of endemic equilibria, which is not listed: where the model comes to rest depends on where it starts.";
        }

        if (!isWhole)
        {
            yield return $"There are more than {EquilibriumSearch.MostFaces} combinations of states that can be empty, and not all were searched for equilibria.";
        }
    }
}
