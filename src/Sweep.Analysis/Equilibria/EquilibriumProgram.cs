using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>The code that an <see cref="EquilibriumSearch"/> runs. Threads share it.</summary>
/// <param name="system">The formulas.</param>
/// <param name="reproduction">The same family's program, if the model says how infection enters it.</param>
internal sealed class EquilibriumProgram(EquilibriumSystem system, ReproductionProgram? reproduction)
{
    public const int MaxBorders = 16;

    public EquilibriumSystem System => system;

    public ReproductionProgram? Reproduction => reproduction;

    public SteadyStateSystem InFactor { get; } = system.InFactor(compileElimination: system.Family.Varied.Count > 0);

    /// <summary>Without infection more may be conserved, as S alone is in a closed SIR model.</summary>
    public Conservation WithoutInfection { get; } = ConservationWithoutInfection(system);

    public SlidingEquilibria.Program[] Sliding { get; } =
        [.. Switches.Borders(system.Rates, system.Symbols).Take(MaxBorders).Select(border => new SlidingEquilibria.Program(system, border))];

    /// <summary>The largest number in the equations, or 1 over the smallest. Capacities and densities are of that order.</summary>
    public double LargestConstant { get; } = ExprGraph.InOrder(system.Family.Bind(system.Rates))
        .Select(node => SizeOf(node.Value)).Append(1).Max();

    public static double SizeOf(double value) => double.IsNormal(value) ? Math.Max(Math.Abs(value), 1 / Math.Abs(value)) : 1;

    private static Conservation ConservationWithoutInfection(EquilibriumSystem system)
    {
        var noInfection = system.Symbols.Where((_, i) => system.IsInfected[i]).ToDictionary(symbol => symbol, _ => Expr.Zero);
        var rates = ExprGraph.Substitute([.. system.Rates.Where((_, i) => !system.IsInfected[i])], noInfection);
        return Conservation.Of(system.Family, [.. system.Symbols.Except(noInfection.Keys)], rates);
    }
}
