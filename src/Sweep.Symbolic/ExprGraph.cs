namespace Sweep.Symbolic;

/// <summary>Walks over formulas. Each visits a shared subexpression once and uses no recursion, so depth is no risk.</summary>
internal static class ExprGraph
{
    /// <summary>Every distinct subexpression, operands before their users.</summary>
    public static List<Expr> InOrder(IEnumerable<Expr> roots)
    {
        var order = new List<Expr>();
        var seen = new HashSet<Expr>();
        var pending = new Stack<(Expr Node, int Next)>();
        foreach (var root in roots)
        {
            if (seen.Add(root))
            {
                pending.Push((root, 0));
            }

            while (pending.TryPop(out var top))
            {
                if (top.Next == top.Node.Operands.Length)
                {
                    order.Add(top.Node);
                    continue;
                }

                pending.Push((top.Node, top.Next + 1));
                if (seen.Add(top.Node[top.Next]))
                {
                    pending.Push((top.Node[top.Next], 0));
                }
            }
        }

        return order;
    }

    public static HashSet<Expr> Variables(params IEnumerable<Expr> roots) =>
        [.. InOrder(roots).Where(node => node.Op == Op.Variable)];

    /// <summary>Rebuilds formulas from the leaves up. <paramref name="replace"/> gets each node as it was and as rebuilt.</summary>
    public static Expr[] Rewrite(IReadOnlyList<Expr> roots, Func<Expr, Expr, Expr> replace)
    {
        var rewritten = new Dictionary<Expr, Expr>();
        foreach (var node in InOrder(roots))
        {
            var operands = node.Operands.ToArray();
            var changed = false;
            for (var i = 0; i < operands.Length; i++)
            {
                operands[i] = rewritten[operands[i]];
                changed |= !operands[i].Equals(node[i]);
            }

            rewritten[node] = replace(node, changed ? Expr.Apply(node.Op, operands) : node);
        }

        return [.. roots.Select(root => rewritten[root])];
    }

    /// <summary>Replaces variables, or any other subexpressions, all at once.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, IReadOnlyDictionary<Expr, Expr> values) =>
        Rewrite(roots, (original, rebuilt) => values.GetValueOrDefault(original, rebuilt));

    public static Expr Substitute(this Expr root, IReadOnlyDictionary<Expr, Expr> values) => Substitute([root], values)[0];

    /// <summary>Interprets formulas. It is for values that are needed once; a loop wants a compiled kernel.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<Expr, double> valueOfVariable)
    {
        var values = new Dictionary<Expr, double>();
        foreach (var node in InOrder(roots))
        {
            var last = node.Operands.Length - 1;
            values[node] = node.Op switch
            {
                Op.Constant => node.Value,
                Op.Variable => valueOfVariable(node),
                _ => Arithmetic.Compute(node.Op, values[node[0]], values[node[Math.Min(1, last)]], values[node[last]]),
            };
        }

        return [.. roots.Select(root => values[root])];
    }
}
