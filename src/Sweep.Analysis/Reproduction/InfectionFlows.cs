using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>Picks out of the uninfected states' equations what they lose to infection.</summary>
internal static class InfectionFlows
{
    /// <summary>For each of some uninfected states, that loss as a negative rate.</summary>
    public static Expr[] Losses(Model model, IReadOnlyList<State> states)
    {
        var rates = Products.Expand([.. states.Select(s => s.Rate)]);
        var parts = PartsWithInfection(model, rates);
        return [.. states.Zip(rates, (state, rate) => Loss(state, rate, parts))];
    }

    // The terms that drain the state, and that stop when it is empty.
    private static Expr Loss(State state, Expr rate, Dictionary<Expr, Expr> parts)
    {
        Expr[] terms = [.. Terms.Of(rate).Select(term => term.Count * parts[term.Node])];
        var whenEmpty = ExprGraph.Substitute(terms, new Dictionary<Expr, Expr> { [state.Symbol] = Expr.Zero });
        var samples = Arbitrary.Evaluate(terms, _ => Arbitrary.SmallShare);
        return Expr.Sum(terms.Where((_, i) => whenEmpty[i].IsZero && samples[i] < 0));
    }

    // The part of each subexpression that vanishes without infection. A head count such as S + I + R has none, since
    // the infected are in it only as people who take up room, and pass nothing on.
    private static Dictionary<Expr, Expr> PartsWithInfection(Model model, Expr[] formulas)
    {
        var order = ExprGraph.InOrder(formulas);
        var withoutInfection = ExprGraph.Substitute(
            order, model.States.Where(s => s.IsInfected).ToDictionary(s => s.Symbol, _ => Expr.Zero));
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
                Op.Add or Op.Subtract when !headCounts.Contains(node) =>
                    Expr.Apply(node.Op, parts[node[0]], parts[node[1]]),
                Op.Negate => -parts[node[0]],
                Op.Multiply => (parts[node[0]] * node[1]) + ((node[0] - parts[node[0]]) * parts[node[1]]),
                Op.Divide => parts[node[0]] / node[1],
                _ => Expr.Zero,
            };
        }

        return parts;
    }
}
