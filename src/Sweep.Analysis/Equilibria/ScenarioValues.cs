using Sweep.Analysis.Branches;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// What a scenario's varied inputs alone decide: its initial state, and the coefficients in its rates. Threads share
/// it.
/// </summary>
internal sealed class ScenarioValues
{
    private readonly Expr[] coefficients;
    private readonly Slots inputSlots;
    private readonly Slots initialSlots;
    private readonly Slots coefficientSlots;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    // The states that can fill each state when it is empty, and its rate without them, over the coefficients.
    private readonly (int[] Sources, Expr Rate)[] unfed;

    public ScenarioValues(EquilibriumSystem system)
    {
        var rates = system.Family.Bind(system.Rates);
        var moving = ExprGraph.Dependents(rates, system.Symbols.ToHashSet().Contains);
        var varied = ExprGraph.Dependents(rates, system.Family.Varied.Contains);
        var operands = ExprGraph.InOrder(rates).Where(moving.Contains).SelectMany(node => node.Operands.ToArray());
        Expr[] formulas = [.. operands.Concat(rates).Where(varied.Contains).Except(moving)];
        coefficients = [.. formulas.Select((_, k) => Expr.Variable($"#coefficient{k}"))];
        unfed = [.. ExprGraph.Substitute(rates, formulas.Zip(coefficients).ToDictionary())
            .Select((rate, i) => Unfed(system.Symbols, rate, i))];

        var builder = new KernelBuilder(width: 1);
        inputSlots = builder.Varying(system.Family.Varied);
        initialSlots = builder.Results(system.Count);
        coefficientSlots = builder.Results(formulas.Length);
        var initial = system.ModelIndex.Select(state => system.Family.Initial[state]);
        kernel = builder.Add([.. initialSlots.Assign(initial), .. coefficientSlots.Assign(formulas)]);
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Puts a scenario into a frame, and gives its initial state with a factor of 1.</summary>
    public double[] Initial(Frame frame, double[] inputs)
    {
        inputs.CopyTo(frame[inputSlots]);
        kernel.Run(frame);
        return [.. frame[initialSlots], 1];
    }

    /// <summary>The largest parts of the rates that hold a varied input and no state.</summary>
    public ReadOnlySpan<double> Coefficients(Frame frame) => frame[coefficientSlots];

    /// <summary>
    /// For each state that only drains unless it is fed, the states that can feed it. It is null for a state that may
    /// keep itself up: in the frame's scenario, or else in any whose coefficients have the same signs.
    /// </summary>
    public int[]?[] Needs(Frame frame, bool bySignsAlone)
    {
        Interval RangeOf(double value) => value switch
        {
            > 0 when bySignsAlone => Interval.NonNegative,
            < 0 when bySignsAlone => new Interval(double.NegativeInfinity, 0),
            _ => new Interval(value, value),
        };

        var ranges = coefficients.Zip(Coefficients(frame).ToArray().Select(RangeOf)).ToDictionary();
        var bounds = Interval.Of(
            unfed.Select(state => state.Rate), variable => ranges.GetValueOrDefault(variable, Interval.NonNegative));
        return Array.ConvertAll(unfed, state => bounds[state.Rate] is { Low: < 0, High: <= 0 } ? state.Sources : null);
    }

    private static (int[] Sources, Expr Rate) Unfed(Expr[] states, Expr rate, int state)
    {
        var inflow = ExprGraph.Variables(rate.Substitute(new Dictionary<Expr, Expr> { [states[state]] = Expr.Zero }));
        int[] sources = [.. Enumerable.Range(0, states.Length).Where(i => inflow.Contains(states[i]))];
        return (sources, rate.Substitute(sources.ToDictionary(i => states[i], _ => Expr.Zero)));
    }
}
