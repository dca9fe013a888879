using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The strains at a disease-free point: the irreducible blocks of infected states that new infections enter.
/// </summary>
internal static class Strains
{
    /// <summary>
    /// The invasion by each strain whose growth is zero at a point where R0 = 1. There are several if they tie.
    /// </summary>
    public static List<Invasion> AtThreshold(EquilibriumSystem system, SteadyStateEquations equations, double[] point)
    {
        var strains = At(system, equations, point);
        if (strains.Count > 1)
        {
            var growths = strains.ToDictionary(strain => strain, strain => JacobianBlock.Growth(equations, strain));
            var noise =
                ContinuationSettings.TiedGrowth * Lu.Largest(new JacobianBlock(equations, system.IsInfected).Entries);
            strains = [.. strains
                .Where(strain => growths[strain] >= growths.Values.Max() - noise)
                .OrderByDescending(strain => growths[strain])];
        }

        return strains.ConvertAll(strain => new Invasion(equations, point, system.IsInfected, strain));
    }

    /// <summary>
    /// On a curve in the factor on new infections, the invasion by each strain: where the factor is 1 over its own R0.
    /// The point is the disease-free one with a factor of 1.
    /// </summary>
    public static List<Invasion> InFactor(
        EquilibriumSystem system, SteadyStateEquations equations, double[] point, double r0)
    {
        var strains = At(system, equations, point);
        var invasions = new List<Invasion>();
        foreach (var strain in strains)
        {
            var factor = 1 / (strains.Count == 1 ? r0 : R0Of(equations, point, strain));
            if (double.IsFinite(factor))
            {
                invasions.Add(new Invasion(equations, [.. point.AsSpan(..^1), factor], system.IsInfected, strain));
            }
        }

        return invasions;
    }

    public static List<bool[]> At(EquilibriumSystem system, SteadyStateEquations equations, double[] point)
    {
        equations.Evaluate(point);
        return JacobianBlock.Irreducible(equations, system.Structure.IsEntry);
    }

    // The block is F − V at a factor of 1, and −V at 0.
    private static double R0Of(SteadyStateEquations equations, double[] point, bool[] strain)
    {
        equations.Evaluate(point);
        var whole = new JacobianBlock(equations, strain);
        equations.Evaluate([.. point.AsSpan(..^1), 0]);
        var transitions = new JacobianBlock(equations, strain);
        var matrix = whole.Entries;
        Lu.SubtractMultiple(matrix, 1, transitions.Entries);
        if (!transitions.Factor())
        {
            return double.NaN;
        }

        var row = new double[strain.Length];
        for (var at = 0; at < matrix.Length; at += whole.Count)
        {
            foreach (var (j, state) in whole.Members.Index())
            {
                row[state] = -matrix[at + j];
            }

            transitions.Solve(row, transposed: true);
            whole.Members.Select(state => row[state]).ToArray().CopyTo(matrix, at);
        }

        return new SpectralRadius(whole.Count).Of(matrix);
    }
}
