using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>The places in a formula where it jumps or has a kink.</summary>
internal static class Switches
{
    /// <summary>An amount that is present, and yet changes no sum. The product of two is still a number.</summary>
    public const double Trace = 1e-150;

    /// <summary>The part of a node that chooses among its pieces; null if it has only one.</summary>
    public static Expr? Decider(Expr node) => node.Op switch
    {
        Op.If => node[0],
        Op.Min or Op.Max or Op.Abs or Op.Series => node,
        _ => CanJump(node) ? node : null,
    };

    /// <summary>Whether formulas can jump as some variables move.</summary>
    public static bool Jump(IEnumerable<Expr> formulas, IEnumerable<Expr> variables) =>
        ExprGraph.Variables(ExprGraph.InOrder(formulas).Where(CanJump)).Overlaps(variables);

    /// <summary>The inequalities that some states decide, with one for each border however it is written.</summary>
    public static List<Expr> Borders(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> states)
    {
        var moving = ExprGraph.Dependents(formulas, states.ToHashSet().Contains);
        var inequalities = ExprGraph.InOrder(formulas)
            .Where(node => node.Op is Op.Less or Op.LessOrEqual && moving.Contains(node));
        return [.. inequalities.DistinctBy(node => node[0] + node[1])];
    }

    /// <summary>
    /// For each place where some states make the formulas change their form, a formula that is zero there.
    /// </summary>
    public static IEnumerable<Expr> KinkMargins(IReadOnlyList<Expr> formulas, IReadOnlyList<Expr> states) =>
        ExprGraph.Dependents(formulas, states.ToHashSet().Contains).Select(node => node.Op switch
        {
            Op.Min or Op.Max or Op.Less or Op.LessOrEqual => Margin(node),
            Op.Abs => node[0],
            _ => null,
        }).OfType<Expr>();

    /// <summary>By how much an inequality holds.</summary>
    public static Expr Margin(Expr border) => border[1] - border[0];

    /// <summary>The formulas as they are on one side of a border.</summary>
    public static Expr[] OnSide(IReadOnlyList<Expr> formulas, Expr border, bool holds)
    {
        // A sum does not mind the order of its operands, so it is the same for a < b and for b <= a.
        bool IsOfBorder(Expr node) =>
            node.Op is Op.Less or Op.LessOrEqual && (node[0] + node[1]).Equals(border[0] + border[1]);
        Expr Truth(Expr node) => node[0].Equals(border[0]) == holds ? Expr.One : Expr.Zero;
        return ExprGraph.Rewrite(formulas, (original, rebuilt) => IsOfBorder(original) ? Truth(original) : rebuilt);
    }

    /// <summary>
    /// The formulas with each choice made as if no state were quite empty. States are never negative, so this is the
    /// side whose derivatives count: that of max(I, 0), or of if(I > 0, I, 0), is 1 at I = 0.
    /// </summary>
    public static IReadOnlyList<Expr> JustInside(IReadOnlyList<Expr> formulas, IEnumerable<Expr> states)
    {
        var order = ExprGraph.InOrder(formulas);
        if (!order.Exists(node => Decider(node) is not null))
        {
            return formulas;
        }

        var inside = order
            .Zip(ExprGraph.Substitute(order, states.ToDictionary(state => state, state => state + Trace)))
            .ToDictionary();
        return ExprGraph.Rewrite(formulas, (original, rebuilt) => original.Op switch
        {
            _ when original.IsCondition => inside[original],
            Op.Min when rebuilt.Op == Op.Min =>
                Expr.If(inside[original[0]] < inside[original[1]], rebuilt[0], rebuilt[1]),
            Op.Max when rebuilt.Op == Op.Max =>
                Expr.If(inside[original[0]] > inside[original[1]], rebuilt[0], rebuilt[1]),
            Op.Abs when rebuilt.Op == Op.Abs => Expr.If(inside[original[0]] < 0, -rebuilt[0], rebuilt[0]),
            _ => rebuilt,
        });
    }

    private static bool CanJump(Expr node) => node.IsCondition || node.Op is Op.Floor or Op.Ceil or Op.Mod or Op.Steps;
}
