using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>
/// Finds the parts of formulas that need names of their own, for a text of them to stay short and shallow.
/// </summary>
internal static class LargeParts
{
    /// <summary>A part with more symbols than this is not written twice.</summary>
    private const int MaxRepeatedSize = 40;

    /// <summary>Well within the nesting that both the model language and XML readers allow.</summary>
    private const int MaxDepth = 30;

    /// <summary>
    /// The parts to name, each after those within it. Those that have a name already count as one symbol.
    /// </summary>
    public static List<Expr> Of(IReadOnlyList<Expr> formulas, Func<Expr, bool> hasName)
    {
        var uses = ExprGraph.UseCounts(formulas);
        var shapes = new Dictionary<Expr, (long Size, int Depth)>();
        var named = new List<Expr>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            var size = 1L;
            var depth = 0;
            foreach (var (i, operand) in node.Operands.ToArray().Index())
            {
                // A long sum is flat in writing, though it is deep as a graph.
                var continuesSum = i == 0 && node.IsSum && operand.IsSum;
                size += shapes[operand].Size;
                depth = Math.Max(depth, shapes[operand].Depth + (continuesSum ? 0 : 1));
            }

            var isLarge = !hasName(node) && (depth > MaxDepth || (size > MaxRepeatedSize && uses[node] > 1));
            if (isLarge)
            {
                named.Add(node);
            }

            shapes[node] = isLarge || hasName(node) ? (1, 0) : (size, depth);
        }

        return named;
    }
}
