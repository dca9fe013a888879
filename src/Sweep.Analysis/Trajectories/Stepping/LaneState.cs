using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The components, their derivatives and the time at one end of a step.</summary>
internal sealed record Instant(Expr[] State, Expr[] Derivatives, Expr Time);

/// <summary>The slots that hold each lane's place on its trajectory, and its last step.</summary>
internal sealed class LaneState
{
    private const int MinComponentsForLoops = 64;

    private readonly Dictionary<Expr, int> slots;
    private readonly SlotVariable? kept;
    private readonly Slots denseSlots;
    private readonly SlotVariable[]?[] dense;

    public LaneState(KernelBuilder builder, Dynamics dynamics, DenseForm denseForm)
    {
        Builder = builder;
        Dynamics = dynamics;
        DenseForm = denseForm;
        Inputs = builder.Fixed(dynamics.System.Inputs);
        Expr[] held =
        [
            SwitchFinder.Phase, .. dynamics.System.Held.Select(value => value.Symbol),
            .. dynamics.Switches.SelectMany(found => found.Held),
        ];
        var heldSlots = builder.Fixed(held);

        var count = dynamics.Components.Count;
        All = [.. Enumerable.Range(0, count)];
        ModelStates = Array.FindAll(All, i => !dynamics.Components[i].IsIntegral);
        IsSmall = RateCode.IsSmall(dynamics);
        Time = builder.NewVariable();
        State = builder.NewVariables(count);
        Derivatives = builder.NewVariables(count);
        PreviousTime = builder.NewVariable();
        PreviousState = builder.NewVariables(count);
        PreviousDerivatives = builder.NewVariables(count);
        denseSlots = builder.Results(denseForm.Terms * count);
        dense = new SlotVariable[count][];
        Step = builder.NewVariable();
        Stop = builder.NewVariable();
        StepBudget = builder.NewVariable();
        Tried = builder.NewVariable();
        Chosen = builder.NewVariable();
        kept = dynamics.Switches.Count > 0 ? builder.NewVariable() : null;
        slots = held.Select((variable, i) => (variable, heldSlots[i]))
            .Concat(dynamics.Symbols.Zip(State.Select(slot => slot.Slot)))
            .ToDictionary();
    }

    public KernelBuilder Builder { get; }

    public Dynamics Dynamics { get; }

    /// <summary>Whether the equations are few enough to be written into each stage of a step.</summary>
    public bool IsSmall { get; }

    /// <summary>The index of every component.</summary>
    public int[] All { get; }

    /// <summary>Those of the components that are not integrals.</summary>
    public int[] ModelStates { get; }

    public Slots Inputs { get; }

    public SlotVariable Time { get; }

    public SlotVariable[] State { get; }

    public SlotVariable[] Derivatives { get; }

    public SlotVariable PreviousTime { get; }

    public SlotVariable[] PreviousState { get; }

    public SlotVariable[] PreviousDerivatives { get; }

    public DenseForm DenseForm { get; }

    /// <summary>The size of the next step.</summary>
    public SlotVariable Step { get; }

    /// <summary>The next switch time, the time of the next event, or the end.</summary>
    public SlotVariable Stop { get; }

    /// <summary>How many more steps may be tried before the lane's progress is checked.</summary>
    public SlotVariable StepBudget { get; }

    /// <summary>How many steps were tried up to the last check.</summary>
    public SlotVariable Tried { get; }

    /// <summary>1 in the lanes that the next kernel outside the step is to change.</summary>
    public SlotVariable Chosen { get; }

    public Expr IsChosen => Chosen.Value > 0;

    /// <summary>The share of the last step that is left after it was cut.</summary>
    public Expr Kept => kept?.Value ?? 1;

    public Instant Now => field ??= new(Values(State), Values(Derivatives), Time);

    public Instant Before => field ??= new(Values(PreviousState), Values(PreviousDerivatives), PreviousTime);

    public Expr LastStep => Time.Value - PreviousTime;

    public static Expr[] Values(SlotVariable[] slots) => Array.ConvertAll(slots, slot => slot.Value);

    /// <summary>The coefficients of a component's polynomial across the last step.</summary>
    public SlotVariable[] Dense(int component) => dense[component] ??=
        [.. Enumerable.Range(0, DenseForm.Terms).Select(term => Builder.VariableAt(DenseSlots(term)[component]))];

    /// <summary>The slots of one of those coefficients, for all components.</summary>
    public Slots DenseSlots(int term) => new(denseSlots[term * State.Length], State.Length);

    /// <summary>For a large model, a number for each component by which a routine can loop over like ones.</summary>
    public int[]? Kinds(Func<int, int> kindOf) =>
        IsSmall || All.Length < MinComponentsForLoops ? null : Array.ConvertAll(All, i => kindOf(i));

    /// <summary>The slot of a component or of a held variable.</summary>
    public int SlotOf(Expr variable) => slots[variable];

    /// <summary>A slot that no formula reads.</summary>
    public int NewSlot() => Builder.Results(1).First;

    public void Choose(Frame frame, int lanes)
    {
        var chosen = frame[Chosen.Slot];
        for (var lane = 0; lane < chosen.Length; lane++)
        {
            chosen[lane] = (lanes >> lane) & 1;
        }
    }

    /// <summary>Those of some lanes in which a slot is not zero.</summary>
    public static int Where(Frame frame, int lanes, int slot)
    {
        var found = 0;
        foreach (var lane in new LanesOf(lanes))
        {
            found |= frame[slot, lane] != 0 ? 1 << lane : 0;
        }

        return found;
    }

    /// <summary>Ends a step in the lanes where it is accepted, and returns the stores that are left to make.</summary>
    public Store[] MoveTo(RoutineBuilder routine, Instant end, Expr isAccepted)
    {
        routine.AtEnd(All, i =>
            [State[i].AssignIf(isAccepted, end.State[i]), Derivatives[i].AssignIf(isAccepted, end.Derivatives[i])]);
        var budget = StepBudget.Value - 1;
        return [Time.AssignIf(isAccepted, end.Time), PreviousTime.Assign(Time), StepBudget.Assign(budget)];
    }

    /// <summary>The stores that keep where a component began the step.</summary>
    public IEnumerable<Store> Remember(int component) =>
    [
        PreviousState[component].Assign(State[component]),
        PreviousDerivatives[component].Assign(Derivatives[component]),
    ];

    /// <summary>Readies the chosen lanes to step on, and returns the stores that are left to make.</summary>
    public Store[] Resume(RoutineBuilder routine, Expr[] derivatives)
    {
        routine.AtEnd(All, i => [Derivatives[i].AssignIf(IsChosen, derivatives[i])]);
        return Keep(1);
    }

    /// <summary>The stores that end the chosen lanes' last step at a fraction of the way through it.</summary>
    public IEnumerable<Store> CutStep(Expr fraction, Expr time) =>
    [
        .. Within(Dynamics.Symbols, fraction, isCutOff: component => component.IsClamped)
            .Select((value, i) => State[i].AssignIf(IsChosen, StoppedAtZero(i, value))),
        .. Derivatives.Select((slot, i) => slot.AssignIf(IsChosen, RiseWithin(i, fraction) * (1 / LastStep))),
        Time.AssignIf(IsChosen, time), .. Keep(fraction),
    ];

    /// <summary>The stores that make the chosen lanes' last step one of no length, at their present state.</summary>
    public IEnumerable<Store> StandStill(IEnumerable<int> components) =>
    [
        PreviousTime.AssignIf(IsChosen, Time),
        .. components.Select(i => PreviousState[i].AssignIf(IsChosen, State[i])),
        .. components.SelectMany(Dense).Select(slot => slot.AssignIf(IsChosen, 0)),
    ];

    /// <summary>Formulas at a fraction of the way through the last step.</summary>
    /// <param name="formulas">The formulas.</param>
    /// <param name="fraction">From 0 at the step's start to 1 at its end.</param>
    /// <param name="time">The time there, where it is known more exactly.</param>
    /// <param name="isCutOff">Which components are cut off at zero; by default, all that cannot be negative.</param>
    public Expr[] Within(
        IReadOnlyList<Expr> formulas, Expr fraction, Expr? time = null, Predicate<Component>? isCutOff = null) =>
        Read(
            formulas,
            i => PreviousState[i] + DenseForm.Change(Values(Dense(i)), fraction * Kept),
            time ?? PreviousTime + (fraction * LastStep),
            isCutOff);

    /// <summary>The derivative of a component by the fraction of the last step.</summary>
    public Expr RiseWithin(int component, Expr fraction) =>
        DenseForm.Rise(Values(Dense(component)), fraction * Kept) * Kept;

    public Expr[] At(IReadOnlyList<Expr> formulas, Instant instant, Predicate<Component>? isCutOff = null) =>
        Read(formulas, i => instant.State[i], instant.Time, isCutOff);

    // A state that a switch stops at zero is put exactly there. One that began at zero keeps the solver's error, or the
    // step would be cut at the same place for ever.
    private Expr StoppedAtZero(int component, Expr value) =>
        Dynamics.Components[component] is { IsNonNegative: true, IsClamped: false }
            ? Expr.If(PreviousState[component].Value > 0, Expr.Max(0, value), value)
            : value;

    private Store[] Keep(Expr share) => kept is { } slot ? [slot.AssignIf(IsChosen, share)] : [];

    private Expr[] Read(
        IReadOnlyList<Expr> formulas, Func<int, Expr> valueOf, Expr time, Predicate<Component>? isCutOff)
    {
        isCutOff ??= component => component.IsNonNegative;
        var values = Dynamics.ComponentsIn(formulas).ToDictionary(
            i => Dynamics.Symbols[i],
            i => isCutOff(Dynamics.Components[i]) ? Expr.Max(0, valueOf(i)) : valueOf(i));
        values[Expr.Time] = time;
        return ExprGraph.Substitute(formulas, values);
    }
}
