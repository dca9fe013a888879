namespace Sweep.Numerics.Graphs;

/// <summary>
/// Searches a directed graph that is given as the pattern of a square matrix, row by row. As in a Jacobian, an entry
/// in row i and column j means that j acts on i.
/// </summary>
internal static class Reachability
{
    public static bool[] Links(int n, Func<int, int, bool> isNonZero) =>
        [.. Enumerable.Range(0, n * n).Select(at => isNonZero(at / n, at % n))];

    /// <summary>Also marks all that the marked nodes act on, however indirectly; or all that act on them.</summary>
    public static void Spread(ReadOnlySpan<bool> links, Span<bool> marked, bool upstream = false)
    {
        var n = marked.Length;
        Span<int> queue = stackalloc int[n];
        var count = 0;
        for (var i = 0; i < n; i++)
        {
            if (marked[i])
            {
                queue[count++] = i;
            }
        }

        for (var next = 0; next < count && count < n; next++)
        {
            for (var i = 0; i < n; i++)
            {
                if (!marked[i] && links[upstream ? (queue[next] * n) + i : (i * n) + queue[next]])
                {
                    marked[i] = true;
                    queue[count++] = i;
                }
            }
        }
    }

    /// <summary>
    /// Marks a node's strongly connected component: the irreducible block of the matrix that holds it.
    /// </summary>
    public static void Component(ReadOnlySpan<bool> links, int node, Span<bool> members)
    {
        Span<bool> upstream = stackalloc bool[members.Length];
        members.Clear();
        members[node] = true;
        upstream[node] = true;
        Spread(links, members);
        Spread(links, upstream, upstream: true);
        for (var i = 0; i < members.Length; i++)
        {
            members[i] &= upstream[i];
        }
    }

    /// <summary>The members of every component.</summary>
    public static List<int[]> Blocks(bool[] links)
    {
        var nodes = Enumerable.Range(0, (int)Math.Sqrt(links.Length));
        return Components(links, [.. nodes.Select(_ => true)])
            .ConvertAll(block => nodes.Where(i => block[i]).ToArray());
    }

    /// <summary>The components of the marked nodes, each once.</summary>
    public static List<bool[]> Components(ReadOnlySpan<bool> links, ReadOnlySpan<bool> marked)
    {
        var components = new List<bool[]>();
        Span<bool> isTaken = stackalloc bool[marked.Length];
        for (var node = 0; node < marked.Length; node++)
        {
            if (marked[node] && !isTaken[node])
            {
                components.Add(new bool[marked.Length]);
                Component(links, node, components[^1]);
                for (var i = 0; i < marked.Length; i++)
                {
                    isTaken[i] |= components[^1][i];
                }
            }
        }

        return components;
    }
}
