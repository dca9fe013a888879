using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Symbolic;

namespace Sweep.Analysis.Checks;

/// <summary>
/// Warns of a <c>new</c> line that is not part of its state's equation. Both are multiplied out, and terms are matched
/// by their values at an arbitrary point, so that the order and grouping in which they were written do not matter.
/// </summary>
internal static class NewInfectionCheck
{
    private const int MaxTerms = 4096;

    // Far above the rounding of a product, and far below the chance likeness of two different terms.
    private const double Agreement = 1e-10;

    public static IEnumerable<Diagnostic> Of(Model model)
    {
        var stated = model.States
            .Select(state => (State: state, Line: model.StatementOf(StatementKind.NewInfections, state.Name)))
            .Where(pair => pair.Line is not null)
            .ToList();

        // A product with a table's row counts as one factor, so that no state's check walks every group.
        var (formulas, _) =
            Products.Lumped([.. stated.SelectMany(pair => new[] { pair.State.NewInfections, pair.State.Rate })]);
        var mismatched = stated.Where((_, k) => !IsPart(formulas[2 * k], formulas[(2 * k) + 1]));
        return mismatched.Select(pair => pair.Line!.Place.Diagnose(
            $"the new infections of {pair.State.Name} are not part of its equation on line {pair.State.Place.Line}",
            "R0 is right only if both lines have the same terms"));
    }

    private static bool IsPart(Expr part, Expr whole)
    {
        var order = ExprGraph.InOrder([part, whole]);
        var values = order.Zip(Arbitrary.Evaluate(order, _ => 1)).ToDictionary();
        var terms = new Dictionary<Expr, double[]>();
        foreach (var node in order)
        {
            terms[node] = Expand(node, terms, values);
            if (terms[node].Length > MaxTerms)
            {
                return true;
            }
        }

        var unmatched = terms[whole].ToList();
        var missing =
            terms[part].Where(term => double.IsFinite(term) && term != 0 && !TryRemove(unmatched, term)).ToList();

        // What is left may still be one term that the other line writes in pieces, as 0.3*x + 0.7*x.
        return AreClose(missing.Where(term => term > 0).Sum(), -missing.Where(term => term < 0).Sum())
            || TryRemove(unmatched, missing.Sum())
            || AreClose(missing.Sum(), unmatched.Where(term => term > 0).Sum());
    }

    private static double[] Expand(Expr node, Dictionary<Expr, double[]> terms, Dictionary<Expr, double> values) =>
        node.Op switch
        {
            Op.Add => [.. terms[node[0]], .. terms[node[1]]],
            Op.Subtract => [.. terms[node[0]], .. terms[node[1]].Select(term => -term)],
            Op.Negate => [.. terms[node[0]].Select(term => -term)],
            Op.Multiply => [.. terms[node[0]].SelectMany(a => terms[node[1]].Select(b => a * b)).Take(MaxTerms + 1)],
            Op.Divide => [.. terms[node[0]].Select(term => term / values[node[1]])],
            Op.If => terms[node[values[node[0]] != 0 ? 1 : 2]],
            _ => [values[node]],
        };

    private static bool TryRemove(List<double> terms, double term)
    {
        var at = terms.FindIndex(other => AreClose(other, term));
        if (at >= 0)
        {
            terms.RemoveAt(at);
        }

        return at >= 0;
    }

    private static bool AreClose(double a, double b) => Math.Abs(a - b) <= Agreement * Math.Abs(a);
}
