using System.Numerics;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Finds the states that only count, and never act back.</summary>
internal static class Tallies
{
    /// <summary>
    /// Peels off states that no remaining equation uses, their own included, so that a count of a count is a tally
    /// too. What R0 needs is never one: the states in <paramref name="needed"/>.
    /// </summary>
    public static HashSet<Expr> Find(IReadOnlyDictionary<Expr, Expr> rates, IReadOnlySet<Expr> needed)
    {
        var states = rates.Keys.ToList();
        var uses = StatesUsed(states, rates.Values);
        var tallies = new HashSet<Expr>();
        int known;
        do
        {
            known = tallies.Count;
            var used = states.Except(tallies).Aggregate(BigInteger.Zero, (all, state) => all | uses[rates[state]]);
            tallies.UnionWith(states.Where((state, bit) => (used >> bit).IsEven && !needed.Contains(state)));
        }
        while (tallies.Count > known);

        return tallies;
    }

    /// <summary>
    /// A bit for each state that a formula uses. One pass serves all equations, which may share large definitions.
    /// </summary>
    private static Dictionary<Expr, BigInteger> StatesUsed(List<Expr> states, IEnumerable<Expr> formulas)
    {
        var uses = states.Index().ToDictionary(state => state.Item, state => BigInteger.One << state.Index);
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            uses.TryAdd(
                node, node.Operands.ToArray().Aggregate(BigInteger.Zero, (all, operand) => all | uses[operand]));
        }

        return uses;
    }
}
