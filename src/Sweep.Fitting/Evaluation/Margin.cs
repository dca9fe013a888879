using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>
/// Turns a condition into a number that a search can follow: negative where it holds, and positive elsewhere.
/// </summary>
internal static class Margin
{
    public static Output Of(Output condition) => condition with { Formula = Of(condition.Formula) };

    private static Expr Of(Expr condition)
    {
        var margins = new Dictionary<Expr, Expr>();
        Expr MarginOf(Expr node) => margins.GetValueOrDefault(node) ?? Expr.If(node, -1, 1);
        foreach (var node in ExprGraph.InOrder([condition]).Where(node => node.IsCondition))
        {
            margins[node] = node.Op switch
            {
                Op.Less => node[0] - node[1],

                // The least positive number makes equality count, and changes no other margin.
                Op.LessOrEqual => node[0] - node[1] - double.Epsilon,
                Op.And => Expr.Max(MarginOf(node[0]), MarginOf(node[1])),
                Op.Or => Expr.Min(MarginOf(node[0]), MarginOf(node[1])),
                Op.Not => -MarginOf(node[0]),
                _ => Expr.If(node, -1, 1),
            };
        }

        return MarginOf(condition);
    }
}
