namespace Sweep.Symbolic;

/// <summary>
/// Walks over formulas. Each visits a shared subexpression once, and none recurses, so depth is no risk.
/// </summary>
internal static class ExprGraph
{
    /// <summary>Every distinct subexpression, operands before their users.</summary>
    /// <param name="roots">The formulas.</param>
    /// <param name="isKnown">Tells the nodes to leave out, with all that is reached only through them.</param>
    public static List<Expr> InOrder(IEnumerable<Expr> roots, Func<Expr, bool>? isKnown = null) =>
        new NodeOrder(roots, isKnown).Nodes;

    /// <summary>How often each subexpression is an operand of another, or one of the formulas.</summary>
    public static Dictionary<Expr, int> UseCounts(IReadOnlyList<Expr> roots)
    {
        var order = InOrder(roots);
        var uses = new Dictionary<Expr, int>(order.Count);
        foreach (var node in order)
        {
            uses[node] = 0;
            foreach (var operand in node.Operands)
            {
                uses[operand]++;
            }
        }

        foreach (var root in roots)
        {
            uses[root]++;
        }

        return uses;
    }

    /// <summary>The variables of formulas, without the entries of tables that are held in products.</summary>
    public static HashSet<Expr> Variables(params IEnumerable<Expr> roots) =>
        [.. InOrder(roots).Where(node => node.Op == Op.Variable)];

    /// <summary>The subexpressions that are, or depend on, a variable that <paramref name="isSource"/> picks.</summary>
    public static HashSet<Expr> Dependents(IEnumerable<Expr> roots, Func<Expr, bool> isSource)
    {
        var dependents = new HashSet<Expr>();
        foreach (var node in InOrder(roots))
        {
            var depends = node.Op == Op.Variable && isSource(node);
            foreach (var operand in node.Operands)
            {
                depends = depends || dependents.Contains(operand);
            }

            if (depends)
            {
                dependents.Add(node);
            }
        }

        return dependents;
    }

    /// <summary>Rebuilds formulas from the leaves up, and replaces each node, given as it was and as rebuilt.</summary>
    /// <param name="roots">The formulas.</param>
    /// <param name="replace">Gives a node's replacement.</param>
    /// <param name="isKept">Tells the nodes that stay as they are, with all that is within them.</param>
    public static Expr[] Rewrite(
        IReadOnlyList<Expr> roots, Func<Expr, Expr, Expr> replace, Func<Expr, bool>? isKept = null)
    {
        var order = new NodeOrder(roots, isKept);
        var rewritten = new Expr[order.Nodes.Count];
        Expr Rewritten(Expr node) => order.PositionOf(node) is >= 0 and var position ? rewritten[position] : node;
        for (var at = 0; at < rewritten.Length; at++)
        {
            var node = order.Nodes[at];
            Expr[]? operands = null;
            for (var i = 0; i < node.Operands.Length; i++)
            {
                if (Rewritten(node[i]) is var operand && !operand.Equals(node[i]))
                {
                    operands ??= node.Operands.ToArray();
                    operands[i] = operand;
                }
            }

            rewritten[at] = replace(node, operands is null ? node : Expr.Apply(node.Op, operands));
        }

        var results = new Expr[roots.Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = Rewritten(roots[i]);
        }

        return results;
    }

    /// <summary>Replaces variables, or any other subexpressions, all at once.</summary>
    public static Expr[] Substitute(IReadOnlyList<Expr> roots, IReadOnlyDictionary<Expr, Expr> values) =>
        Rewrite(
            Products.Exposing(roots, values.Keys), (original, rebuilt) => values.GetValueOrDefault(original, rebuilt));

    public static Expr Substitute(this Expr root, IReadOnlyDictionary<Expr, Expr> values) =>
        Substitute([root], values)[0];

    public static Expr Substitute(this Expr root, Expr variable, Expr value) =>
        root.Substitute(new Dictionary<Expr, Expr> { [variable] = value });

    /// <summary>Interprets formulas. It is for values that are needed once; a loop wants a compiled kernel.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<Expr, double> valueOfVariable)
    {
        if (roots.Any(root => root.HasNamedTable))
        {
            roots = Products.Expand(roots);
        }

        var values = new Dictionary<Expr, double>();
        var vectors = new Dictionary<Expr, double[]>();
        foreach (var node in InOrder(roots))
        {
            if (node.Op == Op.Vector)
            {
                vectors[node] = Array.ConvertAll(node.Operands.ToArray(), item => values[item]);
                continue;
            }

            var count = node.Operands.Length;
            values[node] = node.Op switch
            {
                Op.Constant or Op.Table or Op.Row => node.Value,
                Op.Variable => valueOfVariable(node),
                Op.Steps => node[0].TimeTable.StepAt(values[node[1]]),
                Op.Series => node[0].TimeTable.LineAt(values[node[2]], values[node[1]]).Value,
                Op.Dot => node[0].Row.Times(vectors[node[1]]),
                Op.Call => node[0].CallResult.At(vectors[node[1]]),
                _ => Arithmetic.Compute(node.Op, values[node[0]], values[node[count / 2]], values[node[count - 1]]),
            };
        }

        return [.. roots.Select(root => values[root])];
    }
}
