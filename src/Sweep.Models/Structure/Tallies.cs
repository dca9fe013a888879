using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Finds the states that only count, and never act back.</summary>
internal static class Tallies
{
    /// <summary>
    /// Peels off states that no remaining equation uses, their own included, so that a count of a count is a tally too.
    /// </summary>
    /// <param name="rates">The equation of each state, by its symbol.</param>
    /// <param name="needed">Formulas whose states are never tallies.</param>
    /// <param name="pulses">Assignments that count as part of the equations of their targets.</param>
    public static HashSet<Expr> Find(IReadOnlyDictionary<Expr, Expr> rates, List<Expr> needed, List<Assignment> pulses)
    {
        var tallies = Find(rates, needed);
        while (pulses.Exists(pulse => !tallies.Contains(pulse.Target)))
        {
            var acting = pulses.FindAll(pulse => !tallies.Contains(pulse.Target));
            needed = [.. needed, .. acting.Select(pulse => pulse.Value)];
            pulses = pulses.FindAll(pulse => tallies.Contains(pulse.Target));
            tallies = Find(rates, needed);
        }

        return tallies;
    }

    private static HashSet<Expr> Find(IReadOnlyDictionary<Expr, Expr> rates, List<Expr> needed)
    {
        List<Expr> roots = [.. rates.Values, .. needed];
        var uses = ExprGraph.UseCounts(roots);
        var tallies = rates.Keys.Where(state => !uses.ContainsKey(state)).ToHashSet();
        var released = new Stack<Expr>(tallies.Select(state => rates[state]));
        while (released.TryPop(out var node))
        {
            if (--uses[node] > 0)
            {
                continue;
            }

            foreach (var operand in node.Operands)
            {
                released.Push(operand);
            }

            if (rates.TryGetValue(node, out var rate) && tallies.Add(node))
            {
                released.Push(rate);
            }
        }

        return tallies;
    }
}
