using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Effective;

/// <summary>
/// Writes the conditions under which formulas have the wrong sign somewhere along a solution. A solver has to watch
/// each such condition, so all that the ranges of the variables rule out is left out.
/// </summary>
/// <param name="bind">Turns formulas as a model writes them into formulas of the solver's variables.</param>
/// <param name="boundsWithin">The bounds of every subexpression of such formulas.</param>
internal sealed class SignChecks(
    Func<IReadOnlyList<Expr>, Expr[]> bind, Func<IEnumerable<Expr>, Dictionary<Expr, Interval>> boundsWithin)
{
    // A difference such as N − I − R may fall this share of its terms below zero by the solver's own error.
    private const double SolverError = 1e-7;

    // The entries of a contact matrix are too many to watch, but they are made of a few factors such as 1 − efficacy.
    private const int MaxWholeSuspects = 16;

    /// <summary>The number of the first failure whose condition holds, or zero.</summary>
    public static Expr FirstOf(params IEnumerable<(Expr Condition, Failure Failure)> checks) => checks.Reverse()
        .Aggregate(Expr.Zero, (later, check) => Expr.If(check.Condition, (double)check.Failure, later));

    public static Expr Any(IEnumerable<Expr> conditions) =>
        conditions.Distinct().Aggregate(Expr.Zero, (any, condition) => any | condition);

    public Expr[] Bind(IReadOnlyList<Expr> formulas) => bind(formulas);

    public Dictionary<Expr, Interval> BoundsWithin(IEnumerable<Expr> bound) => boundsWithin(bound);

    /// <summary>The bound condition that one of some unbound formulas is negative.</summary>
    public Expr AnyIsNegative(IEnumerable<Expr> formulas)
    {
        Expr[] roots = [.. formulas];
        var nodes = ExprGraph.InOrder(roots).FindAll(node => node.Op is not (Op.Row or Op.Vector or Op.Table));
        var bound = bind(nodes);
        var bounds = boundsWithin(bound);
        var doubtful = nodes.Where((_, i) => bounds[bound[i]].Low < 0).ToHashSet();
        var suspects = Suspects(roots, doubtful, takesApart: false);
        if (suspects.Count > MaxWholeSuspects)
        {
            suspects = Suspects(roots, doubtful, takesApart: true);
        }

        return Any(bind(suspects).Zip(bind(TermSizes.Of(suspects)), (value, size) => value < -SolverError * size));
    }

    /// <summary>The bound condition that one of some unbound formulas is not zero.</summary>
    public Expr AnyIsNotZero(IReadOnlyList<Expr> formulas) => Any(bind(formulas)
        .Zip(bind(TermSizes.Of(formulas)), (value, size) => value.IsZero ? 0 : Expr.Abs(value) > SolverError * size));

    private static List<Expr> Suspects(Expr[] roots, HashSet<Expr> doubtful, bool takesApart)
    {
        var reached = roots.Where(doubtful.Contains).ToHashSet();
        var suspects = new List<Expr>();
        foreach (var node in Enumerable.Reverse(ExprGraph.InOrder(roots)).Where(reached.Contains))
        {
            var operands = Array.FindAll(node.Operands.ToArray(), doubtful.Contains);
            var isProduct = node.Op is Op.Multiply or Op.Divide;
            if (takesApart ? isProduct || node.Op == Op.Add : isProduct && operands.Length == 1)
            {
                reached.UnionWith(operands);
            }
            else
            {
                suspects.Add(node);
            }
        }

        return suspects;
    }
}
