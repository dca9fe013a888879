using System.Numerics;

namespace Sweep.Analysis.SteadyStates;

/// <summary>How a steady state answers the disturbances that keep its conserved totals.</summary>
internal static class LocalStability
{
    /// <summary>The states that own no law. Each owner follows from them.</summary>
    public static int[] FreeStates(this SteadyStateSystem system) => [.. Enumerable.Range(0, system.Count).Where(i => system.Owned[i] < 0)];

    /// <summary>The Jacobian among the free states, row by row.</summary>
    public static double[] ReducedJacobian(this SteadyStateEquations equations, ReadOnlySpan<double> point)
    {
        var n = equations.Count;
        var whole = new double[n * n];
        equations.Evaluate(point);
        equations.CopyJacobian(whole);
        var laws = equations.System.Laws;
        if (laws.Length == 0)
        {
            return whole;
        }

        var free = equations.System.FreeStates();
        var reduced = new double[free.Length * free.Length];
        for (var at = 0; at < reduced.Length; at++)
        {
            var row = whole.AsSpan(free[at / free.Length] * n, n);
            var column = free[at % free.Length];
            reduced[at] = row[column];
            for (var law = 0; law < laws.Length; law++)
            {
                reduced[at] -= row[laws[law].Owner] * equations.Weights(law)[column];
            }
        }

        return reduced;
    }

    /// <summary>By falling real part, without the zeros of the totals; null if the Jacobian is not finite.</summary>
    public static Complex[]? Eigenvalues(this SteadyStateEquations equations, ReadOnlySpan<double> point) =>
        Spectrum.Of(equations.ReducedJacobian(point), equations.Count - equations.System.Laws.Length);
}
