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

    // The states that can fill each state when it is empty, and its rate without them.
    private readonly (int[] Sources, Expr Rate)[] unfed = [.. system.Family.Bind(system.Rates)
        .Select((rate, i) => Unfed(system, rate, i))];

    public EquilibriumSystem System => system;

    public ReproductionProgram? Reproduction => reproduction;

    public SteadyStateSystem InFactor { get; } = system.InFactor(compileElimination: system.Family.Varied.Count > 0);

    /// <summary>Without infection more may be conserved, as S alone is in a closed SIR model.</summary>
    public Conservation WithoutInfection { get; } = ConservationWithoutInfection(system);

    public SlidingEquilibria.Program[] Sliding { get; } =
        [.. Switches.Borders(system.Rates, system.Symbols)
            .Take(MaxBorders)
            .Select(border => new SlidingEquilibria.Program(system, border))];

    /// <summary>
    /// The largest number in the equations, or 1 over the smallest. Capacities and densities are of that order.
    /// </summary>
    public double LargestConstant { get; } = ExprGraph.InOrder(system.Family.Bind(system.Rates))
        .Select(node => SizeOf(node.Value)).Append(1).Max();

    /// <summary>
    /// For each state that only drains unless it is fed, at these values of the varied inputs, the states that can feed
    /// it. It is null for a state that may keep itself up.
    /// </summary>
    public int[]?[] Needs(double[] inputs)
    {
        var values = system.Family.Varied.Zip(inputs).ToDictionary();
        var bounds = Interval.Of(unfed.Select(state => state.Rate), variable =>
            values.TryGetValue(variable, out var value) ? new Interval(value, value) : Interval.NonNegative);
        return Array.ConvertAll(unfed, state => bounds[state.Rate] is { Low: < 0, High: <= 0 } ? state.Sources : null);
    }

    public static double SizeOf(double value) =>
        double.IsNormal(value) ? Math.Max(Math.Abs(value), 1 / Math.Abs(value)) : 1;

    private static (int[] Sources, Expr Rate) Unfed(EquilibriumSystem system, Expr rate, int state)
    {
        var inflow = ExprGraph.Variables(
            rate.Substitute(new Dictionary<Expr, Expr> { [system.Symbols[state]] = Expr.Zero }));
        int[] sources = [.. Enumerable.Range(0, system.Count).Where(i => inflow.Contains(system.Symbols[i]))];
        return (sources, rate.Substitute(sources.ToDictionary(i => system.Symbols[i], _ => Expr.Zero)));
    }

    private static Conservation ConservationWithoutInfection(EquilibriumSystem system)
    {
        var noInfection = system.Symbols
            .Where((_, i) => system.IsInfected[i])
            .ToDictionary(symbol => symbol, _ => Expr.Zero);
        var rates = ExprGraph.Substitute([.. system.Rates.Where((_, i) => !system.IsInfected[i])], noInfection);
        return Conservation.Of(system.Family, [.. system.Symbols.Except(noInfection.Keys)], rates);
    }
}
