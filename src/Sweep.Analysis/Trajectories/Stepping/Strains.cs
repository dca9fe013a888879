using Sweep.Numerics.Graphs;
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

        // Each node that depends on a seed is joined with those of its operands that do.
        var order = new NodeOrder([.. seeds.Values, .. growth]);
        var sets = new DisjointSets(order.Nodes.Count);
        var isSeeded = new bool[order.Nodes.Count];
        Array.Fill(isSeeded, true, 0, infected.Length);
        void Join(int position, Expr linked)
        {
            if (order.PositionOf(linked) is var other && isSeeded[other])
            {
                isSeeded[position] = true;
                sets.Join(position, other);
            }
        }

        for (var position = 0; position < isSeeded.Length; position++)
        {
            foreach (var operand in order.Nodes[position].Operands)
            {
                Join(position, operand);
            }
        }

        // The seeds come first in the order, as the infected components do among themselves.
        for (var seed = 0; seed < infected.Length; seed++)
        {
            Join(seed, growth[seed]);
        }

        var strains = Enumerable.Range(0, infected.Length).GroupBy(sets.SetOf, seed => infected[seed]);
        return [.. strains.Select(strain => strain.ToArray())];
    }
}
