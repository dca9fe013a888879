using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>The places in a formula where it jumps or has a kink.</summary>
internal static class Switches
{
    /// <summary>The part of a node that chooses among its pieces; null if it has only one.</summary>
    public static Expr? Decider(Expr node) => node.Op switch
    {
        Op.If => node[0],
        Op.Min or Op.Max or Op.Abs or Op.Floor or Op.Ceil or Op.Mod or Op.Steps or Op.Series => node,
        _ => node.IsCondition ? node : null,
    };

    /// <summary>Whether formulas can jump as some variables move.</summary>
    public static bool Jump(IEnumerable<Expr> formulas, IEnumerable<Expr> variables) =>
        ExprGraph.Variables(ExprGraph.InOrder(formulas).Where(node => node.IsCondition || node.Op is Op.Floor or Op.Ceil or Op.Mod or Op.Steps)).Overlaps(variables);
}
