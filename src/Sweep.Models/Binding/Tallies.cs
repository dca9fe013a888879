using Sweep.Models.Expressions;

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
        var uses = rates.ToDictionary(state => state.Key, state => ExprGraph.Variables(state.Value).Where(rates.ContainsKey).ToList());
        var users = uses.Values.SelectMany(used => used).Concat(needed).CountBy(state => state).ToDictionary();
        var unused = new Queue<Expr>(rates.Keys.Where(state => !users.ContainsKey(state)));
        var tallies = new HashSet<Expr>();
        while (unused.TryDequeue(out var tally))
        {
            tallies.Add(tally);
            foreach (var used in uses[tally])
            {
                if (--users[used] == 0)
                {
                    unused.Enqueue(used);
                }
            }
        }

        return tallies;
    }
}
