namespace Sweep.Symbolic;

/// <summary>Takes a sum apart.</summary>
internal static class Terms
{
    /// <summary>
    /// Each term with how often it is added, less how often it is subtracted. Products are not multiplied out.
    /// </summary>
    public static IEnumerable<(Expr Node, double Count)> Of(Expr sum)
    {
        var counts = new Dictionary<Expr, double> { [sum] = 1 };
        foreach (var node in Enumerable.Reverse(ExprGraph.InOrder([sum])))
        {
            var count = counts.GetValueOrDefault(node);
            if (count == 0)
            {
                continue;
            }

            if (node.Op is not (Op.Add or Op.Subtract or Op.Negate))
            {
                yield return (node, count);
                continue;
            }

            for (var i = 0; i < node.Operands.Length; i++)
            {
                var isNegated = node.Op == Op.Negate || (node.Op == Op.Subtract && i == 1);
                counts[node[i]] = counts.GetValueOrDefault(node[i]) + (isNegated ? -count : count);
            }
        }
    }
}
