namespace Sweep.Symbolic;

/// <summary>
/// The distinct subexpressions of some formulas, numbered with operands before their users. Every walk starts here, so
/// it keeps a hash table of its own: one array of numbers, which the garbage collector never has to read.
/// </summary>
internal sealed class NodeOrder
{
    // Most walks are over one small formula.
    private const int FirstCapacity = 32;

    // Each entry is a node's hash code above one more than its position, or zero. At most half are in use.
    private long[] entries = new long[FirstCapacity];

    /// <param name="roots">The formulas.</param>
    /// <param name="isKnown">Tells the nodes to leave out, with all that is reached only through them.</param>
    /// <param name="isWhole">Tells the nodes to list without looking at their operands.</param>
    public NodeOrder(IEnumerable<Expr> roots, Func<Expr, bool>? isKnown = null, Func<Expr, bool>? isWhole = null)
    {
        var path = new Visit[FirstCapacity / 2];
        foreach (var root in roots)
        {
            var depth = 0;
            var next = root;
            while (next is not null)
            {
                if (PositionOf(next) < 0 && isKnown?.Invoke(next) != true)
                {
                    if (depth == path.Length)
                    {
                        Array.Resize(ref path, 2 * depth);
                    }

                    path[depth++] = new Visit(next, isWhole?.Invoke(next) == true ? next.Operands.Length : 0);
                }

                while (depth > 0 && path[depth - 1].Next == path[depth - 1].Node.Operands.Length)
                {
                    Add(path[--depth].Node);
                }

                next = depth == 0 ? null : path[depth - 1].Node[path[depth - 1].Next++];
            }
        }
    }

    public List<Expr> Nodes { get; } = [];

    /// <summary>Where a node is among <see cref="Nodes"/>, or −1.</summary>
    public int PositionOf(Expr node)
    {
        var hash = node.GetHashCode();
        var mask = entries.Length - 1;
        for (var at = hash & mask; entries[at] != 0; at = (at + 1) & mask)
        {
            var position = (int)entries[at] - 1;
            if (HashOf(entries[at]) == hash && Nodes[position].Equals(node))
            {
                return position;
            }
        }

        return -1;
    }

    private static int HashOf(long entry) => (int)(entry >> 32);

    private void Add(Expr node)
    {
        Nodes.Add(node);
        if (2 * Nodes.Count > entries.Length)
        {
            var old = entries;
            entries = new long[4 * old.Length];
            foreach (var entry in old)
            {
                if (entry != 0)
                {
                    Insert(entry);
                }
            }
        }

        Insert(((long)node.GetHashCode() << 32) | (uint)Nodes.Count);
    }

    private void Insert(long entry)
    {
        var mask = entries.Length - 1;
        var at = HashOf(entry) & mask;
        while (entries[at] != 0)
        {
            at = (at + 1) & mask;
        }

        entries[at] = entry;
    }

    /// <summary>A node on the way down from a root, and the operand to look at next.</summary>
    private record struct Visit(Expr Node, int Next);
}
