using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Effective;

/// <summary>
/// Finds the sums that count people: a population such as S + I + R, or what is left of one, such as N − I. The
/// infected are in them only as people who take up room.
/// </summary>
internal static class HeadCounts
{
    /// <summary>What a sum is made of.</summary>
    [Flags]
    private enum Parts
    {
        None = 0,
        Constant = 1,
        Uninfected = 2,
        InfectedAdded = 4,
        InfectedTaken = 8,
        InfectedWeighted = 16,
        Nonlinear = 32,
        Infected = InfectedAdded | InfectedTaken | InfectedWeighted,
    }

    /// <summary>
    /// Formulas with each infected state replaced by its seed, a few new cases. A head count keeps those who are
    /// infected already, and so does a comparison that sets a rate, as that of a lockdown does.
    /// </summary>
    public static Expr[] Seed(Model model, IReadOnlyList<Expr> formulas, IReadOnlyDictionary<Expr, Expr> seeds)
    {
        var order = ExprGraph.InOrder(formulas);
        var parts = model.States.ToDictionary(s => s.Symbol, s =>
            s.IsInfected ? Parts.InfectedAdded : Parts.Uninfected);
        foreach (var node in order)
        {
            parts.TryAdd(node, PartsOf(node, Array.ConvertAll(node.Operands.ToArray(), operand => parts[operand])));
        }

        Expr[] counts = [.. order.Where(node => !IsSum(node))
            .SelectMany(node => node.Operands.ToArray())
            .Where(operand => IsSum(operand) && IsHeadCount(parts[operand]))
            .Distinct()];
        var grown = counts.Zip(Calculus.DirectionalDerivatives(counts, seeds))
            .ToDictionary(pair => pair.First, pair => pair.First + pair.Second);

        var seeded = new Dictionary<Expr, Expr>(seeds);
        Expr Operand(Expr user, Expr operand, int position) =>
            IsSum(user) || !grown.TryGetValue(operand, out var count) ? seeded[operand]
            : user.Op == Op.Divide && position == 1 ? operand
            : count;

        foreach (var comparison in RateComparisons(order, seeds))
        {
            seeded[comparison] = comparison;
        }

        foreach (var node in order)
        {
            var operands = node.Operands.ToArray().Select((operand, position) => Operand(node, operand, position));
            seeded.TryAdd(node, node.Operands.IsEmpty ? node : Expr.Apply(node.Op, [.. operands]));
        }

        return [.. formulas.Select(formula => seeded[formula])];
    }

    // The comparisons that switch a rate. Those are left out that only write one function of the infected in pieces, as
    // if(I > 0, I, 0) does, or if(I < beds, I, beds) for a minimum.
    private static IEnumerable<Expr> RateComparisons(List<Expr> order, IReadOnlyDictionary<Expr, Expr> seeds)
    {
        var infectious = ExprGraph.Dependents(order, seeds.ContainsKey);
        var choices = order.FindAll(node =>
            node.Op == Op.If && (infectious.Contains(node[1]) || infectious.Contains(node[2])));
        var jumps = ExprGraph.Substitute(
            choices.ConvertAll(choice => choice[1] - choice[2]),
            seeds.Keys.ToDictionary(state => state, _ => Expr.Zero));
        var pieces = ExprGraph.InOrder(choices.Where((_, k) => !jumps[k].IsZero).Select(choice => choice[0]));
        return order.Except(pieces)
            .Where(node => node.Op is Op.Less or Op.LessOrEqual or Op.Equal && !node[0].IsZero && !node[1].IsZero);
    }

    private static bool IsSum(Expr node) => node.Op is Op.Add or Op.Subtract or Op.Negate;

    // The 1 + aS + bI of a saturating incidence has a constant and weights together, and so counts nobody.
    private static bool IsHeadCount(Parts sum) => sum.HasFlag(Parts.Uninfected)
        ? !sum.HasFlag(Parts.Nonlinear)
            && (sum & Parts.Infected) != 0
            && !sum.HasFlag(Parts.Constant | Parts.InfectedWeighted)
        : sum == (Parts.Constant | Parts.InfectedTaken);

    private static Parts PartsOf(Expr node, Parts[] operands) => (node.Op, operands) switch
    {
        _ when Array.TrueForAll(operands, operand => operand == Parts.Constant) => Parts.Constant,
        (Op.Add, [var a, var b]) => a | b,
        (Op.Subtract, [var a, var b]) => a | Negated(b),
        (Op.Negate, [var a]) => Negated(a),
        (Op.Divide, [var a, Parts.Constant]) => a,
        (Op.Multiply, [var a, Parts.Constant]) => Weighted(a),
        (Op.Multiply, [Parts.Constant, var b]) => Weighted(b),
        _ => Parts.Nonlinear,
    };

    private static Parts Negated(Parts sum) => (sum & ~(Parts.InfectedAdded | Parts.InfectedTaken))
        | (sum.HasFlag(Parts.InfectedAdded) ? Parts.InfectedTaken : Parts.None)
        | (sum.HasFlag(Parts.InfectedTaken) ? Parts.InfectedAdded : Parts.None);

    private static Parts Weighted(Parts sum) => (sum & Parts.Infected) == 0 ? sum : sum | Parts.InfectedWeighted;
}
