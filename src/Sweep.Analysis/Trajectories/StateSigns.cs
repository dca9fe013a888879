using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Proves which states cannot fall below zero: those that start at or above it, and whose equation is not negative
/// there. Any negative value of such a state is an error of the solver, so it may be cut off; that of another may not.
/// </summary>
internal sealed class StateSigns
{
    private readonly Dictionary<Expr, Interval> bounds = new() { [Expr.Time] = Interval.NonNegative };
    private readonly HashSet<Expr> infected;

    public StateSigns(ModelFamily family)
    {
        var states = family.Model.States.Select(state => state.Symbol).ToArray();
        infected = [.. family.Model.States.Where(state => state.IsInfected).Select(state => state.Symbol)];
        foreach (var input in family.Varied)
        {
            var range = family.Model.Inputs.Get(input.Name);
            bounds[input] = new Interval(range.Minimum, range.Maximum);
        }

        // A start such as N − I(0) is taken on trust here, and checked in each scenario.
        var starts = Interval.Of(family.Initial, BoundsOf);
        var candidates = Enumerable.Range(0, states.Length)
            .Where(i => starts[family.Initial[i]] is var start && (start.Low >= 0 || (start.High > 0 && family.Initial[i].Op == Op.Subtract)))
            .ToDictionary(i => states[i], i => family.Rates[i].Substitute(new Dictionary<Expr, Expr> { [states[i]] = 0 }));
        foreach (var state in candidates.Keys)
        {
            bounds[state] = Interval.NonNegative;
        }

        // Each proof leans on the others, so a state that drops out can take more with it.
        for (var before = -1; before != bounds.Count;)
        {
            before = bounds.Count;
            var ratesAtZero = Interval.Of(candidates.Values, BoundsOf);
            foreach (var (state, _) in candidates.Where(candidate => ratesAtZero[candidate.Value].Low < 0))
            {
                bounds.Remove(state);
            }
        }
    }

    public bool IsNonNegative(Expr state) => bounds.ContainsKey(state);

    /// <summary>Keeps roots and fractional powers from seeing the slightly negative states within a step.</summary>
    public Expr[] GuardPowers(IReadOnlyList<Expr> formulas)
    {
        var known = Interval.Of(formulas, variable => infected.Contains(variable) ? Interval.NonNegative : BoundsOf(variable));
        return ExprGraph.Rewrite(formulas, (original, rebuilt) => original.Op switch
        {
            Op.Sqrt when known[original[0]].Low >= 0 => Expr.Sqrt(Expr.Max(0, rebuilt[0])),
            Op.Power when known[original[0]].Low >= 0 && !double.IsInteger(original[1].Value) => Expr.Pow(Expr.Max(0, rebuilt[0]), rebuilt[1]),
            _ => rebuilt,
        });
    }

    private Interval BoundsOf(Expr variable) => bounds.GetValueOrDefault(variable, Interval.Any);
}
