using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The code of the equations. A small model's is written into every stage, so that a whole step stays in registers.
/// A large model's is one kernel that the stages share, which keeps the step within the instruction cache.
/// </summary>
internal sealed class RateCode(LaneState lanes)
{
    private const int MaxNodesWrittenIn = 400;

    /// <summary>The kernel of a large model; null for a small one.</summary>
    public SharedRates? Shared { get; } = lanes.IsSmall ? null : new SharedRates(lanes.Builder, lanes.Dynamics);

    public static bool IsSmall(Dynamics dynamics) =>
        !dynamics.Rates.Any(rate => rate.HasProduct) && ExprGraph.InOrder(dynamics.Rates).Count <= MaxNodesWrittenIn;

    public Expr[] Evaluate(RoutineBuilder routine, Expr[] state, Expr time)
    {
        if (Shared is null)
        {
            return routine.Milestone(lanes.Dynamics.At(lanes.Dynamics.Rates, state, time));
        }

        routine.Then(lanes.All, i => Shared.State[i].Assign(state[i]));
        if (Shared.UsesTime)
        {
            routine.Then([Shared.Time.Assign(time)]);
        }

        return routine.Call(Shared.Kernel, Shared.Derivatives);
    }
}

/// <summary>
/// The kernel of a large model's equations, and the working slots of the routines that call it in turn.
/// </summary>
internal sealed class SharedRates
{
    private readonly KernelBuilder builder;
    private readonly Dictionary<int, Slots> stages = [];
    private readonly Dictionary<object, SlotVariable[]> readable = [];

    public SharedRates(KernelBuilder builder, Dynamics dynamics)
    {
        this.builder = builder;
        State = builder.NewVariables(dynamics.Rates.Length);
        Time = builder.NewVariable();
        Step = builder.NewVariable();
        Derivatives = builder.NewVariables(dynamics.Rates.Length);
        Zeros = builder.Results(dynamics.Rates.Length);
        UsesTime = dynamics.Coupled.Contains(Expr.Time);
        Kernel = builder.Add(Slots.Of(Derivatives).Assign(dynamics.At(dynamics.Rates, LaneState.Values(State), Time)));
    }

    public SlotVariable[] State { get; }

    public SlotVariable Time { get; }

    public SlotVariable Step { get; }

    public SlotVariable[] Derivatives { get; }

    /// <summary>Slots that nothing writes to.</summary>
    public Slots Zeros { get; }

    public bool UsesTime { get; }

    public Kernel Kernel { get; }

    /// <summary>The slots of a stage that only loops read.</summary>
    public Slots Stage(int index) =>
        stages.TryGetValue(index, out var slots) ? slots : stages[index] = builder.Results(State.Length);

    /// <summary>A variable for each component, which formulas can read. The same purpose gets the same ones.</summary>
    public SlotVariable[] Readable(object purpose) =>
        readable.TryGetValue(purpose, out var slots) ? slots : readable[purpose] = builder.NewVariables(State.Length);
}
