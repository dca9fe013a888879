namespace Sweep.Symbolic;

/// <summary>Takes a sum apart.</summary>
internal static class Terms
{
    /// <summary>
    /// Each term with how often it is added, less how often it is subtracted. Products are not multiplied out.
    /// </summary>
    public static List<Term> Of(Expr sum)
    {
        static bool IsTerm(Expr node) => !node.IsSum && node.Op != Op.Negate;
        var order = new NodeOrder([sum], isWhole: IsTerm);
        var counts = new double[order.Nodes.Count];
        counts[^1] = 1;
        var terms = new List<Term>();
        for (var at = counts.Length - 1; at >= 0; at--)
        {
            var node = order.Nodes[at];
            if (!IsTerm(node))
            {
                for (var i = 0; i < node.Operands.Length; i++)
                {
                    counts[order.PositionOf(node[i])] += SignOf(node, i) * counts[at];
                }
            }
            else if (counts[at] != 0)
            {
                terms.Add(new Term(node, counts[at]));
            }
        }

        return terms;
    }

    /// <summary>A sum without the terms that it both adds and subtracts.</summary>
    public static Expr Cancelled(Expr sum) => Expr.Sum(Of(sum).Select(term => term.Count * term.Node));

    /// <summary>−1 for an operand that a sum subtracts or negates, and otherwise 1.</summary>
    public static int SignOf(Expr sum, int operand) =>
        sum.Op == Op.Negate || (sum.Op == Op.Subtract && operand == 1) ? -1 : 1;

    /// <summary>A term of a sum, and how often it is added.</summary>
    public sealed record Term(Expr Node, double Count);
}
