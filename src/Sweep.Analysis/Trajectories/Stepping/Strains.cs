using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Groups the infected components that are linked with each other while infection is rare.</summary>
internal static class Strains
{
    public static int[][] Of(Dynamics dynamics)
    {
        int[] infected =
            [.. Enumerable.Range(0, dynamics.Symbols.Length).Where(i => dynamics.Components[i].IsInfected)];
        var seeds = infected.ToDictionary(i => dynamics.Symbols[i], i => Expr.Variable($"#seed{i}"));
        var growth = Calculus.DirectionalDerivatives([.. infected.Select(i => dynamics.Rates[i])], seeds);
        growth = ExprGraph.Substitute(growth, seeds.ToDictionary(seed => seed.Key, _ => Expr.Zero));

        // Disjoint sets of the nodes that depend on a seed, each joined with its operands that do.
        var parents = seeds.Values.ToDictionary(seed => seed, seed => seed);
        Expr Root(Expr node)
        {
            while (!parents[node].Equals(node))
            {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }

            return node;
        }

        void Join(Expr node, Expr linked)
        {
            if (parents.ContainsKey(linked))
            {
                parents.TryAdd(node, linked);
                parents[Root(node)] = Root(linked);
            }
        }

        foreach (var node in ExprGraph.InOrder(growth))
        {
            foreach (var operand in node.Operands)
            {
                Join(node, operand);
            }
        }

        foreach (var (i, rate) in infected.Zip(growth))
        {
            Join(seeds[dynamics.Symbols[i]], rate);
        }

        return [.. infected.GroupBy(i => Root(seeds[dynamics.Symbols[i]])).Select(strain => strain.ToArray())];
    }
}
