using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The code of the equations. A small model's is written into every stage, so that a whole step stays in registers.
/// A large model's is one kernel that the stages share, which keeps the step within the instruction cache.
/// </summary>
internal sealed class RateCode
{
    private const int MaxNodesWrittenIn = 400;

    private readonly Dynamics dynamics;
    private readonly Shared? shared;

    public RateCode(KernelBuilder builder, Dynamics dynamics)
    {
        this.dynamics = dynamics;
        if (!IsSmall(dynamics))
        {
            var state = builder.NewVariables(dynamics.Rates.Length);
            var time = builder.NewVariable();
            var derivatives = builder.NewVariables(dynamics.Rates.Length);
            shared = new Shared(state, time, derivatives, builder.Add(Slots.Of(derivatives).Assign(dynamics.At(dynamics.Rates, LaneState.Values(state), time))));
        }
    }

    public static bool IsSmall(Dynamics dynamics) => ExprGraph.InOrder(dynamics.Rates).Count <= MaxNodesWrittenIn;

    public Expr[] Evaluate(RoutineBuilder routine, Expr[] state, Expr time)
    {
        if (shared is null)
        {
            return routine.Milestone(dynamics.At(dynamics.Rates, state, time));
        }

        routine.Then(shared.State.Zip(state, (slot, value) => slot.Assign(value))
            .Where((_, i) => dynamics.Coupled.Contains(dynamics.Symbols[i])).Append(shared.Time.Assign(time)));
        return routine.Call(shared.Kernel, shared.Derivatives);
    }

    private sealed record Shared(SlotVariable[] State, SlotVariable Time, SlotVariable[] Derivatives, Kernel Kernel);
}
