namespace Sweep.Symbolic;

/// <summary>
/// The graph of some formulas with its edges turned round, to follow one variable without walking the rest.
/// </summary>
internal sealed class UserGraph
{
    private readonly NodeOrder order;
    private readonly List<List<int>> users = [];

    public UserGraph(IEnumerable<Expr> formulas)
    {
        order = new NodeOrder(formulas);
        foreach (var node in order.Nodes)
        {
            foreach (var operand in node.Operands)
            {
                users[order.PositionOf(operand)].Add(users.Count);
            }

            users.Add([]);
        }
    }

    /// <summary>The nodes that depend on one, with operands before their users.</summary>
    public IEnumerable<Expr> DependentsOf(Expr source)
    {
        var start = order.PositionOf(source);
        if (start < 0)
        {
            return [];
        }

        var found = new HashSet<int>();
        var pending = new Stack<int>([start]);
        while (pending.TryPop(out var position))
        {
            foreach (var user in users[position])
            {
                if (found.Add(user))
                {
                    pending.Push(user);
                }
            }
        }

        return found.Order().Select(position => order.Nodes[position]);
    }
}
