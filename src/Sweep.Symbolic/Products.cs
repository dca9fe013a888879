namespace Sweep.Symbolic;

/// <summary>Rewrites the compact products of tables' rows with vectors, <see cref="Op.Dot"/>.</summary>
internal static class Products
{
    // A sum of more terms, such as the whole of a large population, ties every equation to every state.
    private const int MaxUnlumpedTerms = 64;

    /// <summary>The formulas with every product written out in scalars, which takes a node for each entry.</summary>
    public static Expr[] Expand(IReadOnlyList<Expr> formulas) =>
        formulas.Any(formula => formula.HasProduct) ? Expand(formulas, _ => true) : [.. formulas];

    /// <summary>
    /// Writes out only the products whose rows hold one of the variables, so that it is a node of its own.
    /// </summary>
    public static IReadOnlyList<Expr> Exposing(IReadOnlyList<Expr> formulas, IEnumerable<Expr> variables)
    {
        if (!formulas.Any(formula => formula.HasNamedTable))
        {
            return formulas;
        }

        var entries = new Dictionary<NumberTable, int[]>();
        return Expand(formulas, row =>
        {
            if (!entries.TryGetValue(row.Table, out var indices))
            {
                indices =
                    [.. variables.Select(variable => row.Table.IndexOf(variable.Name)).Where(index => index >= 0)];
                entries[row.Table] = indices;
            }

            return Array.Exists(indices, index => row.PositionOf(index) >= 0);
        });
    }

    /// <summary>
    /// Gives values to the inputs: those that are variables, and those that are entries of named tables.
    /// </summary>
    public static Expr[] Bind(
        IReadOnlyList<Expr> formulas, Func<Expr, Expr> ofVariable, Func<NumberTable, TableBinding> ofTable)
    {
        // The tables go first, since a product that is written out on the way leaves variables to be bound.
        if (formulas.Any(formula => formula.HasNamedTable))
        {
            Expr BindTable(Expr original, Expr node) => node.Op == Op.Dot && node[0].Row.Table.IsNamed
                ? ofTable(node[0].Row.Table).Dot(node[0].Row, node[1])
                : node;
            formulas = ExprGraph.Rewrite(formulas, BindTable, isKept: node => !node.HasNamedTable);
        }

        return ExprGraph.Rewrite(
            formulas,
            (original, node) => original.Op == Op.Variable ? ofVariable(node) : node,
            isKept: node => node.IsConstant);
    }

    /// <summary>
    /// The formulas with a new variable for each product and each very long sum, and what those variables stand for.
    /// What is left of a large model's equation depends on a few states, so its derivatives are few.
    /// </summary>
    public static (Expr[] Formulas, Dictionary<Expr, Expr> Lumps) Lumped(IReadOnlyList<Expr> formulas)
    {
        var termCounts = new Dictionary<Expr, int>();
        var symbols = new Dictionary<Expr, Expr>();
        void Lump(Expr node) => symbols.TryAdd(node, Expr.Variable($"#lump{symbols.Count}"));

        foreach (var node in ExprGraph.InOrder(formulas))
        {
            if (node.IsSum)
            {
                var count = termCounts.GetValueOrDefault(node[0], 1) + termCounts.GetValueOrDefault(node[1], 1);
                termCounts[node] = Math.Min(count, MaxUnlumpedTerms + 1);
            }
            else if (node.Op == Op.Dot)
            {
                Lump(node);
            }
            else
            {
                foreach (var operand in node.Operands)
                {
                    if (termCounts.GetValueOrDefault(operand) > MaxUnlumpedTerms)
                    {
                        Lump(operand);
                    }
                }
            }
        }

        Expr[] lumped = symbols.Count == 0 ? [.. formulas] : ExprGraph.Substitute(formulas, symbols);
        return (lumped, symbols.ToDictionary(pair => pair.Value, pair => pair.Key));
    }

    private static Expr[] Expand(IReadOnlyList<Expr> formulas, Func<TableRow, bool> isWanted) => ExprGraph.Rewrite(
        formulas,
        (_, node) => node.Op == Op.Dot && isWanted(node[0].Row) ? Expr.ExpandedDot(node[0].Row, node[1]) : node,
        isKept: node => !node.HasProduct);
}
