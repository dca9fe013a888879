using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The equations of a model's equilibria at t = 0. Tallies are left out, and the equation of a conserved total's
/// owner gives way to that total, so that equilibria are isolated. States are counted in the order of <see cref="States"/>.
/// </summary>
internal sealed class EquilibriumSystem
{
    private Expr[]? start;

    private EquilibriumSystem(ModelFamily family, State[] states, ConservationLaw[] laws)
    {
        Family = family;
        States = states;
        Laws = laws;
        Symbols = [.. states.Select(s => s.Symbol)];
        ModelIndex = [.. states.Select(s => family.Model.States.TakeWhile(other => other != s).Count())];
        Rates = AtStart(family, states.Select(s => s.Rate));
        NewInfections = AtStart(family, states.Select(s => s.NewInfections));
        IsInfected = [.. states.Select(s => s.IsInfected)];
        IsEntry = [.. states.Select(s => !s.NewInfections.IsZero)];
        IsSelfSeeded = [.. states.Select((s, i) => !s.IsInfected && FeedsOnInfection(i))];
        IsOwner = [.. Enumerable.Range(0, Count).Select(i => laws.Any(law => law.Owner == i))];
    }

    public ModelFamily Family { get; }

    public State[] States { get; }

    public int Count => States.Length;

    public Expr[] Symbols { get; }

    /// <summary>Each state's place among all of the model's.</summary>
    public int[] ModelIndex { get; }

    public ConservationLaw[] Laws { get; }

    public Expr[] Rates { get; }

    public Expr[] NewInfections { get; }

    public bool[] IsInfected { get; }

    /// <summary>Whether new infections enter each state.</summary>
    public bool[] IsEntry { get; }

    /// <summary>Whether each state is uninfected, stays at zero if it is there, and grows with infection, as an immune response or a predator does.</summary>
    public bool[] IsSelfSeeded { get; }

    /// <summary>Whether each state's equation has given way to a total.</summary>
    public bool[] IsOwner { get; }

    /// <summary>Every state but the tallies.</summary>
    public static EquilibriumSystem Whole(ModelFamily family) =>
        new(family, [.. family.Model.States.Where(s => !s.IsTally)], Conservation.Laws(family));

    /// <summary>Only the states that act on infection. The rest follow from these, and cannot move a fold.</summary>
    public EquilibriumSystem Feedback()
    {
        var kept = Enumerable.Range(0, Count).Where(i => IsEntry[i]).ToList();
        for (var next = 0; next < kept.Count; next++)
        {
            var law = Array.Find(Laws, law => law.Owner == kept[next]);
            var used = ExprGraph.Variables(Rates[kept[next]], NewInfections[kept[next]]);
            kept.AddRange([.. Enumerable.Range(0, Count).Except(kept).Where(j => law is null ? used.Contains(Symbols[j]) : law.Weights[j] != 0)]);
        }

        kept.Sort();
        var laws = Laws.Where(law => kept.Contains(law.Owner))
            .Select(law => new ConservationLaw(kept.IndexOf(law.Owner), [.. kept.Select(j => law.Weights[j])]));
        return new EquilibriumSystem(Family, [.. kept.Select(j => States[j])], [.. laws]);
    }

    /// <summary>Whether a branch can begin or end where this state leaves zero.</summary>
    public bool CanInvade(int state) => IsEntry[state] || IsSelfSeeded[state];

    /// <summary>What new infections add to each state, or take from it.</summary>
    public Expr[] InfectionFlows() => AtStart(Family, Contagion.Flows(Family.Model, States));

    /// <summary>A total as the inputs give it, which tells how it follows an input that moves.</summary>
    public Expr Total(ConservationLaw law)
    {
        start ??= Populations.WithoutInfection(Family.Model);
        return Family.Bind(Expr.Sum(States.Select((s, j) => law.Weights[j] * (s.DiseaseFreeValue ?? start[ModelIndex[j]]))));
    }

    private bool FeedsOnInfection(int state)
    {
        if (!Rates[state].Substitute(new Dictionary<Expr, Expr> { [Symbols[state]] = Expr.Zero }).IsZero)
        {
            return false;
        }

        var draws = 0;
        var slopes = Calculus.Jacobian([Rates[state]], [.. Symbols.Where((_, i) => IsInfected[i])])[0];
        return Conservation.SampleScales.ToArray()
            .SelectMany(scale => ExprGraph.Evaluate(slopes, variable => (Symbols.Contains(variable) ? scale : 1) * Conservation.Arbitrary(draws++)))
            .Any(slope => slope > 0);
    }

    private static Expr[] AtStart(ModelFamily family, IEnumerable<Expr> formulas) =>
        ExprGraph.Rewrite(family.Bind([.. formulas]), (original, rebuilt) => original.Equals(Expr.Time) ? Expr.Zero : KeepDigits(rebuilt));

    // Branches start at a tiny prevalence, where the common incidence 1 - exp(-x) would be mostly rounding.
    private static Expr KeepDigits(Expr node) => node.Op == Op.Subtract && node[0].Value == 1 && node[1].Op == Op.Exp
        ? -Expr.Apply(Op.Tanh, 0.5 * node[1][0]) * (1 + node[1])
        : node;
}
