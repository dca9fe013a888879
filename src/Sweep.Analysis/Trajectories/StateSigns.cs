using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Proves which states cannot fall below zero: those that start at or above it, whose equation is not negative there,
/// and that no event makes negative. A negative value of such a state is an error of the solver, so it may be cut off.
/// </summary>
internal sealed class StateSigns
{
    // Each round can only refute proofs. If this many states have been tried and some still fall, none is trusted.
    private const int MaxTries = 100_000;

    private readonly Dictionary<Expr, Interval> bounds;
    private readonly HashSet<Expr> infected;

    public StateSigns(HybridSystem system)
    {
        bounds = new(system.Ranges) { [Expr.Time] = Interval.NonNegative };
        infected = [.. system.States.Where(state => state.IsInfected).Select(state => state.Symbol)];
        var assigned = system.Events.SelectMany(item => item.Assignments).ToLookup(a => a.Target, a => a.Value);
        var starts = system.States.Select(state => state.Initial).Concat(system.Held.Select(value => value.Initial));
        var given = Interval.Of(starts.Concat(assigned.SelectMany(values => values)), BoundsOf);

        // What must not be negative if a variable is not to be.
        var duties = new Dictionary<Expr, Expr[]>();
        foreach (var (symbol, initial) in system.Held)
        {
            Interval[] values = [.. assigned[symbol].Append(initial).Select(value => given[value])];
            bounds[symbol] = new Interval(values.Min(value => value.Low), values.Max(value => value.High));
            if (bounds[symbol].Low < 0 && given[initial].Low >= 0)
            {
                duties[symbol] = [.. assigned[symbol]];
            }
        }

        var (rates, lumps) = Products.Lumped([.. system.States.Select(state => state.Rate)]);
        foreach (var (state, rate) in system.States.Zip(rates))
        {
            // A start such as N − I(0) is taken on trust here, and checked in each scenario.
            var start = given[state.Initial];
            if (start.Low >= 0 || (start.High > 0 && state.Initial.Op == Op.Subtract))
            {
                var atZero = rate.Substitute(state.Symbol, Expr.Zero);
                duties[state.Symbol] = [atZero, .. assigned[state.Symbol]];
            }
        }

        Prove(duties, lumps);
    }

    public bool IsNonNegative(Expr state) => bounds.ContainsKey(state);

    /// <summary>The bounds of every subexpression, taking it that no infected state is negative.</summary>
    public Dictionary<Expr, Interval> BoundsWithin(IEnumerable<Expr> formulas) =>
        Interval.Of(formulas, variable => infected.Contains(variable) ? Interval.NonNegative : BoundsOf(variable));

    /// <summary>Keeps roots and fractional powers from seeing the slightly negative states within a step.</summary>
    public Expr[] GuardPowers(IReadOnlyList<Expr> formulas)
    {
        if (!ExprGraph.InOrder(formulas).Exists(node => node.IsRoot))
        {
            return [.. formulas];
        }

        var known = BoundsWithin(formulas);
        return ExprGraph.Rewrite(formulas, (original, rebuilt) => original.IsRoot && known[original[0]].Low >= 0
            ? Expr.Apply(original.Op, [Expr.Max(0, rebuilt[0]), .. rebuilt.Operands[1..]])
            : rebuilt);
    }

    // Each proof leans on the others, so a variable that drops out can take more with it.
    private void Prove(Dictionary<Expr, Expr[]> duties, Dictionary<Expr, Expr> lumps)
    {
        foreach (var variable in duties.Keys)
        {
            bounds[variable] = Interval.NonNegative;
        }

        var tries = 0;
        Expr[] refuted;
        do
        {
            var sums = Interval.Of(lumps.Values, BoundsOf);
            var known = Interval.Of(
                duties.Values.SelectMany(formulas => formulas),
                variable => lumps.TryGetValue(variable, out var sum) ? sums[sum] : BoundsOf(variable));
            tries += duties.Count;
            refuted = [.. duties.Keys.Where(key => tries > MaxTries || duties[key].Any(duty => known[duty].Low < 0))];
            foreach (var variable in refuted)
            {
                bounds.Remove(variable);
                duties.Remove(variable);
            }
        }
        while (refuted.Length > 0);
    }

    private Interval BoundsOf(Expr variable) => bounds.GetValueOrDefault(variable, Interval.Any);
}
