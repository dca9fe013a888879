using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>The code that an <see cref="EquilibriumSearch"/> runs. Threads share it.</summary>
internal sealed class EquilibriumProgram
{
    private const int MaxBorders = 16;

    private readonly double largestConstant;
    private readonly Lazy<ScenarioValues> values;
    private readonly Lazy<LaneTracerProgram?> laneTracer;
    private readonly Lazy<LaneSolverProgram?> laneSolver;
    private readonly Lazy<HurwitzTest?> hurwitz;
    private readonly Lazy<SeparateGroups?> groups;

    /// <param name="system">The formulas.</param>
    /// <param name="reproduction">The same family's program, if the model says how infection enters it.</param>
    /// <param name="lanes">The width of the fast paths; null for too few scenarios to repay their compiling.</param>
    public EquilibriumProgram(EquilibriumSystem system, ReproductionProgram? reproduction, int? lanes)
    {
        System = system;
        Reproduction = reproduction;
        InFactor = system.InFactor(compileElimination: system.Family.Varied.Count > 0);
        WithoutInfection = ConservationWithoutInfection(system);
        var borders = Switches.Borders(system.Rates, system.Symbols).Take(MaxBorders);
        Sliding = [.. borders.Select(border => new SlidingEquilibria.Program(system, border))];
        var nodes = ExprGraph.InOrder(system.Family.Bind(system.Rates));
        largestConstant = nodes.Select(node => SizeOf(node.Value)).Append(1).Max();

        var hasFastPaths = lanes is not null && InFactor.IsSmall;
        values = new(() => new ScenarioValues(system));
        laneTracer = new(() => hasFastPaths ? LaneTracerProgram.For(system, InFactor, lanes!.Value) : null);
        laneSolver = new(() =>
            hasFastPaths ? new LaneSolverProgram(InFactor, system.IsInfected, lanes!.Value, vectors: 2) : null);
        hurwitz = new(() => hasFastPaths ? HurwitzTest.For(InFactor) : null);
        groups = new(() => InFactor.IsSmooth ? SeparateGroups.Of(system) : null);
    }

    public EquilibriumSystem System { get; }

    public ReproductionProgram? Reproduction { get; }

    public SteadyStateSystem InFactor { get; }

    /// <summary>Without infection more may be conserved, as S alone is in a closed SIR model.</summary>
    public Conservation WithoutInfection { get; }

    public SlidingEquilibria.Program[] Sliding { get; }

    public ScenarioValues Values => values.Value;

    public LaneTracerProgram? LaneTracer => laneTracer.Value;

    public LaneSolverProgram? LaneSolver => laneSolver.Value;

    public HurwitzTest? Hurwitz => hurwitz.Value;

    public SeparateGroups? Groups => groups.Value;

    /// <summary>
    /// The largest of some numbers and of those in the equations, or 1 over the smallest. Capacities and densities are
    /// of that order.
    /// </summary>
    public double LargestSize(ReadOnlySpan<double> numbers)
    {
        var largest = largestConstant;
        foreach (var number in numbers)
        {
            largest = Math.Max(largest, SizeOf(number));
        }

        return largest;
    }

    private static double SizeOf(double value) =>
        double.IsNormal(value) ? Math.Max(Math.Abs(value), 1 / Math.Abs(value)) : 1;

    private static Conservation ConservationWithoutInfection(EquilibriumSystem system)
    {
        var noInfection = system.Symbols
            .Where((_, i) => system.IsInfected[i])
            .ToDictionary(symbol => symbol, _ => Expr.Zero);
        var rates = ExprGraph.Substitute([.. system.Rates.Where((_, i) => !system.IsInfected[i])], noInfection);
        return Conservation.Of(system.Family, [.. system.Symbols.Except(noInfection.Keys)], rates);
    }
}
