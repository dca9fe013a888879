using Sweep.Analysis.Reproduction;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// Picks out what new infections add to each state and take from it. Both must be multiplied by one factor: more
/// infections that came from nowhere would swell the population, and that can undo a backward bifurcation.
/// </summary>
internal static class Contagion
{
    /// <summary>For each of the states, its new infections, or what it loses to infection as a negative rate.</summary>
    public static Expr[] Flows(Model model, IReadOnlyList<State> states)
    {
        var parts = PartsWithInfection(model, [.. states.Where(s => !s.IsInfected).Select(s => s.Rate)]);
        return [.. states.Select(state => state.IsInfected ? state.NewInfections : Loss(state, parts))];
    }

    // The terms that drain the state, and that stop when it is empty.
    private static Expr Loss(State state, Dictionary<Expr, Expr> parts)
    {
        Expr[] terms = [.. Terms.Of(state.Rate).Select(term => term.Count * parts[term.Node])];
        var whenEmpty = ExprGraph.Substitute(terms, new Dictionary<Expr, Expr> { [state.Symbol] = Expr.Zero });
        var draws = 0;
        var samples = ExprGraph.Evaluate(terms, _ => 0.1 * Conservation.Arbitrary(draws++));
        return Expr.Sum(terms.Where((_, i) => whenEmpty[i].IsZero && samples[i] < 0));
    }

    // The part of each subexpression that goes with infection. The infected in a head count are none: they only crowd.
    private static Dictionary<Expr, Expr> PartsWithInfection(Model model, Expr[] formulas)
    {
        var order = ExprGraph.InOrder(formulas);
        var withoutInfection = ExprGraph.Substitute(order, model.States.Where(s => s.IsInfected).ToDictionary(s => s.Symbol, _ => Expr.Zero));
        var headCounts = model.States.Select(s => s.Symbol).ToHashSet();
        var parts = new Dictionary<Expr, Expr>();
        foreach (var (node, rest) in order.Zip(withoutInfection))
        {
            if (node.Op == Op.Add && headCounts.Contains(node[0]) && headCounts.Contains(node[1]))
            {
                headCounts.Add(node);
            }

            parts[node] = node.Op switch
            {
                _ when rest.IsZero => node,
                Op.Add or Op.Subtract when !headCounts.Contains(node) => Expr.Apply(node.Op, parts[node[0]], parts[node[1]]),
                Op.Negate => -parts[node[0]],
                Op.Multiply => (parts[node[0]] * node[1]) + ((node[0] - parts[node[0]]) * parts[node[1]]),
                Op.Divide => parts[node[0]] / node[1],
                _ => Expr.Zero,
            };
        }

        return parts;
    }
}
