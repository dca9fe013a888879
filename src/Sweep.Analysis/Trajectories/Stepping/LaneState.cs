using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The components, their derivatives and the time at one end of a step.</summary>
internal sealed record Instant(Expr[] State, Expr[] Derivatives, Expr Time);

/// <summary>The slots that hold each lane's place on its trajectory, and its last step.</summary>
internal sealed class LaneState(KernelBuilder builder, Dynamics dynamics, int denseTerms)
{
    public KernelBuilder Builder => builder;

    public Dynamics Dynamics => dynamics;

    public SlotVariable Time { get; } = builder.NewVariable();

    public SlotVariable[] State { get; } = builder.NewVariables(dynamics.Components.Count);

    public SlotVariable[] Derivatives { get; } = builder.NewVariables(dynamics.Components.Count);

    public SlotVariable PreviousTime { get; } = builder.NewVariable();

    public SlotVariable[] PreviousState { get; } = builder.NewVariables(dynamics.Components.Count);

    public SlotVariable[] PreviousDerivatives { get; } = builder.NewVariables(dynamics.Components.Count);

    /// <summary>For each component, the coefficients of its polynomial across the last step.</summary>
    public SlotVariable[][] Dense { get; } = [.. dynamics.Components.Select(_ => builder.NewVariables(denseTerms))];

    /// <summary>The size of the next step.</summary>
    public SlotVariable Step { get; } = builder.NewVariable();

    /// <summary>The next switch time, or the end.</summary>
    public SlotVariable Stop { get; } = builder.NewVariable();

    /// <summary>How many more steps may be tried before the lane has its progress checked.</summary>
    public SlotVariable StepBudget { get; } = builder.NewVariable();

    /// <summary>How many steps were tried up to the last check.</summary>
    public SlotVariable Tried { get; } = builder.NewVariable();

    /// <summary>1 in the lanes that the next kernel outside the step is to change.</summary>
    public SlotVariable Chosen { get; } = builder.NewVariable();

    public Expr IsChosen => Chosen.Value > 0;

    public Instant Now => new(Values(State), Values(Derivatives), Time);

    public Instant Before => new(Values(PreviousState), Values(PreviousDerivatives), PreviousTime);

    public Expr LastStep => Time.Value - PreviousTime;

    public static Expr[] Values(SlotVariable[] slots) => Array.ConvertAll(slots, slot => slot.Value);

    /// <summary>The polynomial y₀ + θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(…)))) that every method's dense output is written as.</summary>
    public static Expr Polynomial(Expr start, IReadOnlyList<Expr> coefficients, Expr fraction) =>
        start + coefficients.Index().Reverse().Aggregate(Expr.Zero, (inner, term) => (term.Item + inner) * (term.Index % 2 == 0 ? fraction : 1 - fraction));

    public void Choose(Frame frame, int lanes)
    {
        var chosen = frame[Chosen.Slot];
        for (var lane = 0; lane < chosen.Length; lane++)
        {
            chosen[lane] = (lanes >> lane) & 1;
        }
    }

    /// <summary>The stores that end a step, in the lanes where it is accepted.</summary>
    public IEnumerable<Store> MoveTo(Instant end, Expr isAccepted) =>
    [
        .. State.Zip(end.State, (slot, value) => slot.AssignIf(isAccepted, value)),
        .. Derivatives.Zip(end.Derivatives, (slot, value) => slot.AssignIf(isAccepted, value)),
        Time.AssignIf(isAccepted, end.Time),
        PreviousTime.Assign(Time),
        StepBudget.Assign(StepBudget.Value - 1),
    ];

    /// <summary>The stores that keep where a component began the step.</summary>
    public IEnumerable<Store> Remember(int component) =>
        [PreviousState[component].Assign(State[component]), PreviousDerivatives[component].Assign(Derivatives[component])];

    public IEnumerable<Store> SetDerivatives(Expr[] values) => Derivatives.Zip(values, (slot, value) => slot.AssignIf(IsChosen, value));

    /// <summary>Formulas at a fraction of the way through the last step.</summary>
    public Expr[] Within(IReadOnlyList<Expr> formulas, Expr fraction, Expr? time = null)
    {
        var state = Dense.Select((slots, i) => Meaningful(i, Polynomial(PreviousState[i], Values(slots), fraction)));
        return dynamics.At(formulas, [.. state], time ?? PreviousTime + (fraction * LastStep));
    }

    public Expr[] At(IReadOnlyList<Expr> formulas, Instant instant) =>
        dynamics.At(formulas, [.. instant.State.Select((value, i) => Meaningful(i, value))], instant.Time);

    private Expr Meaningful(int component, Expr value) => dynamics.Components[component].IsNonNegative ? Expr.Max(0, value) : value;
}
