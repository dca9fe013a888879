namespace Sweep.Symbolic;

/// <summary>
/// Exact derivatives. What only jumps, as a condition or a floor does, counts as constant, and a kink takes the
/// derivative of the side that is chosen.
/// </summary>
internal static class Calculus
{
    public static Expr Derivative(this Expr formula, Expr variable) => Derivatives([formula], variable)[0];

    public static Expr[] Derivatives(IReadOnlyList<Expr> formulas, Expr variable) =>
        DirectionalDerivatives(formulas, new Dictionary<Expr, Expr> { [variable] = Expr.One });

    /// <summary>The rates of change of formulas when each variable of the direction moves at its rate there.</summary>
    public static Expr[] DirectionalDerivatives(IReadOnlyList<Expr> formulas, IReadOnlyDictionary<Expr, Expr> direction)
    {
        formulas = Products.Exposing(formulas, direction.Keys);
        var derivatives = new Dictionary<Expr, Expr>(direction);
        Propagate(ExprGraph.InOrder(formulas), derivatives);
        return [.. formulas.Select(formula => derivatives.GetValueOrDefault(formula, Expr.Zero))];
    }

    /// <summary>Entry [i][j] is the derivative of formula i by variable j.</summary>
    public static Expr[][] Jacobian(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> variables) =>
        Array.ConvertAll(SparseJacobian(formulas, variables), row =>
        {
            var entries = new Expr[variables.Count];
            Array.Fill(entries, Expr.Zero);
            foreach (var (column, entry) in row)
            {
                entries[column] = entry;
            }

            return entries;
        });

    /// <summary>
    /// The entries of the Jacobian that are not zero: for each formula, by the variable's index. Each variable costs
    /// only the nodes that depend on it.
    /// </summary>
    public static SortedList<int, Expr>[] SparseJacobian(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> variables)
    {
        formulas = Products.Exposing(formulas, variables);
        var users = new UserGraph(formulas);
        var rowsOf = formulas.Index().ToLookup(row => row.Item, row => row.Index);
        SortedList<int, Expr>[] rows = [.. formulas.Select(_ => new SortedList<int, Expr>())];
        foreach (var (column, variable) in variables.Index())
        {
            var derivatives = new Dictionary<Expr, Expr> { [variable] = Expr.One };
            Propagate(users.DependentsOf(variable), derivatives);
            foreach (var (node, derivative) in derivatives)
            {
                if (!derivative.IsZero && rowsOf.Contains(node))
                {
                    foreach (var row in rowsOf[node])
                    {
                        rows[row].Add(column, derivative);
                    }
                }
            }
        }

        return rows;
    }

    /// <summary>Adds the derivatives of nodes, given with operands before their users, by the chain rule.</summary>
    private static void Propagate(IEnumerable<Expr> order, Dictionary<Expr, Expr> derivatives)
    {
        Expr Of(Expr node) => derivatives.GetValueOrDefault(node, Expr.Zero);

        // The nodes whose derivative can be infinite where their value is not.
        var steep = new HashSet<Expr>();
        foreach (var node in order)
        {
            var moves = false;
            var hasSteepOperand = false;
            foreach (var operand in node.Operands)
            {
                moves |= !Of(operand).IsZero;
                hasSteepOperand |= steep.Count > 0 && steep.Contains(operand);
            }

            if (!moves || node.IsCondition)
            {
                continue;
            }

            var da = Of(node[0]);
            var db = Of(node[node.Operands.Length / 2]);
            derivatives[node] = node.Op switch
            {
                Op.Vector => Expr.Vector(Array.ConvertAll(node.Operands.ToArray(), Of)),
                Op.Multiply when hasSteepOperand => BesideRoot(node[1], db, da) + BesideRoot(node[0], da, db),
                Op.Divide when hasSteepOperand => (da - BesideRoot(node, da, db)) / node[1],
                _ => ChainRule(node, da, db, Of(node[node.Operands.Length - 1])),
            };
            if (hasSteepOperand || (node.IsRoot && !da.IsZero))
            {
                steep.Add(node);
            }
        }
    }

    // The derivative of I*(1 + I^0.5) at zero is 1, though the product rule gives 0 times infinity. Beside a smooth
    // factor that vanishes, only the other factor's value counts.
    private static Expr BesideRoot(Expr factor, Expr ownDerivative, Expr otherDerivative) => Expr.If(
        Expr.AreEqual(factor, 0) & Expr.IsFinite(ownDerivative) & !Expr.IsFinite(otherDerivative),
        0,
        factor * otherDerivative);

    private static Expr ChainRule(Expr node, Expr da, Expr db, Expr dc)
    {
        var a = node[0];
        return node.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => (da * node[1]) + (a * db),
            Op.Divide => (da - (node * db)) / node[1],
            Op.Negate => -da,
            Op.Power => (node[1] * Expr.Pow(a, node[1] - 1) * da)
                + (Expr.If(Expr.AreEqual(a, 0), 0, node * Expr.Log(a)) * db),
            Op.Exp => node * da,
            Op.Log => da / a,
            Op.Sqrt => da / (2 * node),
            Op.Abs => Expr.If(a < 0, -da, da),
            Op.Min => Expr.If(a < node[1], da, db),
            Op.Max => Expr.If(a > node[1], da, db),
            Op.Sin => Expr.Apply(Op.Cos, a) * da,
            Op.Cos => -(Expr.Apply(Op.Sin, a) * da),
            Op.Tan => (1 + (node * node)) * da,
            Op.Tanh => (1 - (node * node)) * da,
            Op.Asin => da / Expr.Sqrt((1 - a) * (1 + a)),
            Op.Acos => -da / Expr.Sqrt((1 - a) * (1 + a)),
            Op.Atan => da / (1 + (a * a)),
            Op.If => Expr.If(a, db, dc),
            Op.Floor or Op.Ceil or Op.Steps => Expr.Zero,
            Op.Mod => da - (Expr.Floor(a / node[1]) * db),
            Op.Series => Expr.Steps(a.TimeTable.Slopes, node[2]) * db,
            Op.Increase when db.IsZero => Expr.Apply(Op.Increase, da, node[1]),
            Op.Dot => Expr.Dot(a.Row, db),
            Op.Call => a.CallResult.Derivative(node[1], db),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "No derivative is defined."),
        };
    }
}
