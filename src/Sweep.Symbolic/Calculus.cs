namespace Sweep.Symbolic;

/// <summary>Exact derivatives. A condition counts as constant, and a kink takes the slope of the side that is chosen.</summary>
internal static class Calculus
{
    public static Expr Derivative(this Expr formula, Expr variable) => Derivatives([formula], variable)[0];

    public static Expr[] Derivatives(IReadOnlyList<Expr> formulas, Expr variable) =>
        DirectionalDerivatives(formulas, new Dictionary<Expr, Expr> { [variable] = Expr.One });

    /// <summary>The rates of change of formulas when each variable of <paramref name="direction"/> moves at its rate there.</summary>
    public static Expr[] DirectionalDerivatives(IReadOnlyList<Expr> formulas, IReadOnlyDictionary<Expr, Expr> direction) =>
        DirectionalDerivatives(formulas, ExprGraph.InOrder(formulas), direction);

    /// <summary>Entry [i][j] is the derivative of formula i by variable j.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> variables)
    {
        var order = ExprGraph.InOrder(formulas);
        var columns = variables.Select(v => DirectionalDerivatives(formulas, order, new Dictionary<Expr, Expr> { [v] = Expr.One })).ToArray();
        return [.. Enumerable.Range(0, formulas.Count).Select(i => columns.Select(column => column[i]).ToArray())];
    }

    private static Expr[] DirectionalDerivatives(IReadOnlyList<Expr> formulas, List<Expr> order, IReadOnlyDictionary<Expr, Expr> direction)
    {
        var slopes = new Dictionary<Expr, Expr>(direction);
        Expr SlopeOf(Expr node) => slopes.GetValueOrDefault(node, Expr.Zero);

        // The nodes whose slope can be infinite where their value is not.
        var steep = new HashSet<Expr>();
        foreach (var node in order)
        {
            var last = node.Operands.Length - 1;
            if (last < 0 || node.IsCondition)
            {
                continue;
            }

            var (da, db, dc) = (SlopeOf(node[0]), SlopeOf(node[Math.Min(1, last)]), SlopeOf(node[last]));
            if (da.IsZero && db.IsZero && dc.IsZero)
            {
                continue;
            }

            var hasSteepOperand = steep.Count > 0 && node.Operands.ToArray().Any(steep.Contains);
            slopes[node] = hasSteepOperand ? SlopeBesideRoot(node, da, db, dc) : Slope(node, da, db, dc);
            if (hasSteepOperand || (IsRoot(node) && !da.IsZero))
            {
                steep.Add(node);
            }
        }

        return [.. formulas.Select(SlopeOf)];
    }

    private static bool IsRoot(Expr node) => node.Op == Op.Sqrt || (node.Op == Op.Power && !double.IsInteger(node[1].Value));

    // The slope of I*(1 + I^0.5) at zero is 1, though the product rule gives 0 times infinity. Beside a smooth factor
    // that vanishes, only the other factor's value counts.
    private static Expr SlopeBesideRoot(Expr node, Expr da, Expr db, Expr dc)
    {
        static Expr Times(Expr factor, Expr ownSlope, Expr otherSlope) =>
            Expr.If(Expr.AreEqual(factor, 0) & Expr.IsFinite(ownSlope) & !Expr.IsFinite(otherSlope), 0, factor * otherSlope);

        return node.Op switch
        {
            Op.Multiply => Times(node[1], db, da) + Times(node[0], da, db),
            Op.Divide => (da - Times(node, da, db)) / node[1],
            _ => Slope(node, da, db, dc),
        };
    }

    private static Expr Slope(Expr node, Expr da, Expr db, Expr dc)
    {
        var a = node[0];
        return node.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => (da * node[1]) + (a * db),
            Op.Divide => (da - (node * db)) / node[1],
            Op.Negate => -da,
            Op.Power => (node[1] * Expr.Pow(a, node[1] - 1) * da) + (Expr.If(Expr.AreEqual(a, 0), 0, node * Expr.Log(a)) * db),
            Op.Exp => node * da,
            Op.Log => da / a,
            Op.Sqrt => da / (2 * node),
            Op.Abs => Expr.If(a < 0, -da, da),
            Op.Min => Expr.If(a < node[1], da, db),
            Op.Max => Expr.If(a > node[1], da, db),
            Op.Sin => Expr.Apply(Op.Cos, a) * da,
            Op.Cos => -(Expr.Apply(Op.Sin, a) * da),
            Op.Tanh => (1 - (node * node)) * da,
            Op.If => Expr.If(a, db, dc),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "No derivative is defined."),
        };
    }
}
