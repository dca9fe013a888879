using Sweep.Analysis.Branches;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Groups that affect each other only by mass-action infection, where each has one susceptible state and is otherwise
/// linear. At an equilibrium each group's states are then linear in its incidence φᵢ, so φᵢ = (1 − cᵢφᵢ)(Kφ)ᵢ. If K is
/// irreducible and every cᵢ is positive, that has one positive solution at most (Lajmanovich and Yorke, 1976).
/// </summary>
internal sealed class SeparateGroups
{
    private readonly int[] susceptible;

    private SeparateGroups(int[] susceptible) => this.susceptible = susceptible;

    /// <summary>Null unless the model has that form, whatever its varied inputs are.</summary>
    public static SeparateGroups? Of(EquilibriumSystem system)
    {
        if (!system.Structure.HasPassiveHosts || system.Structure.HasHigherOrderEntries)
        {
            return null;
        }

        var symbols = system.Symbols;
        var linear = WithTotalsFixed(system, system.Rates);
        var infections = WithTotalsFixed(system, system.NewInfections);
        var sources = new List<int>();
        var forces = new List<Expr>();
        var states = Enumerable.Range(0, system.Count);
        var groups = new DisjointSets(system.Count);
        foreach (var entry in states.Where(i => system.Structure.IsEntry[i]))
        {
            var used = ExprGraph.Variables(infections[entry]);
            int[] hosts = [.. states.Where(i => !system.IsInfected[i] && used.Contains(symbols[i]))];
            if (hosts is not [var source])
            {
                return null;
            }

            // What is left of the two rates is linear only if the infections are exactly this product.
            var force = infections[entry].Substitute(new Dictionary<Expr, Expr> { [symbols[source]] = Expr.One });
            linear[entry] -= force * symbols[source];
            linear[source] += force * symbols[source];
            groups.Join(source, entry);
            sources.Add(source);
            forces.Add(force);
        }

        if (LinksIfLinear(system, [.. forces]) is null || LinksIfLinear(system, linear) is not { } links
            || links.Exists(link => system.IsInfected[link.Row] && !system.IsInfected[link.Column]))
        {
            return null;
        }

        links.ForEach(link => groups.Join(link.Row, link.Column));
        return sources.DistinctBy(groups.SetOf).Count() == sources.Count ? new SeparateGroups([.. sources]) : null;
    }

    /// <summary>Whether every cᵢ is positive, as any one equilibrium with infection in every group shows.</summary>
    /// <param name="diseaseFree">The scenario's disease-free point.</param>
    /// <param name="endemic">That equilibrium, at any factor on new infections.</param>
    public bool AreDepleted(double[] diseaseFree, double[] endemic) =>
        Array.TrueForAll(susceptible, i => endemic[i] < (1 - ContinuationSettings.SamePoint) * diseaseFree[i]);

    // A head count such as S + I + R is a constant if it is a conserved total.
    private static Expr[] WithTotalsFixed(EquilibriumSystem system, Expr[] formulas)
    {
        var totals = Array.ConvertAll(system.Laws, law => system.Symbols
            .Zip(law.Weights, (state, weight) => (state, weight.Value))
            .Where(term => term.Value != 0)
            .ToHashSet());
        var sumsOfStates = system.Symbols.ToHashSet();
        return ExprGraph.Rewrite(system.Family.Bind(formulas), (original, rebuilt) =>
        {
            if (original.Op != Op.Add || !sumsOfStates.Contains(original[0]) || !sumsOfStates.Contains(original[1]))
            {
                return rebuilt;
            }

            sumsOfStates.Add(original);
            var terms = Terms.Of(original).ConvertAll(term => (term.Node, term.Count));
            var law = Array.FindIndex(totals, total => total.SetEquals(terms));
            return law < 0 ? rebuilt : Expr.Variable($"#total{law}");
        });
    }

    // Where the Jacobian is not zero; null if it is not constant. Terms may cancel, so it is evaluated exactly.
    private static List<(int Row, int Column)>? LinksIfLinear(EquilibriumSystem system, Expr[] formulas)
    {
        var entries = Calculus.SparseJacobian(formulas, system.Symbols)
            .SelectMany((row, i) => row.Select(entry => (Row: i, Column: entry.Key, Formula: entry.Value)))
            .ToList();
        var evaluator = new ResidueEvaluator(
            entries.ConvertAll(entry => entry.Formula), system.Symbols.ToHashSet(), [], _ => double.NaN);
        Residue[] At(int point)
        {
            evaluator.Evaluate(point);
            return [.. entries.Select((_, k) => evaluator[k])];
        }

        var values = At(0);
        return values.Zip(At(1)).All(pair => (pair.First - pair.Second).IsZero)
            ? [.. entries.Where((_, k) => !values[k].IsZero).Select(entry => (entry.Row, entry.Column))]
            : null;
    }
}
