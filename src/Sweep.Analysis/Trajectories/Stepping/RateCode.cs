using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The code of the equations. A small model's is written into every stage, so that a whole step stays in registers.
/// A large model's is one kernel that the stages share, which keeps the step within the instruction cache.
/// </summary>
internal sealed class RateCode
{
    private const int LargestWrittenIn = 400;

    private readonly Dynamics dynamics;
    private readonly Shared? shared;

    public RateCode(KernelBuilder builder, Dynamics dynamics)
    {
        this.dynamics = dynamics;
        if (!IsSmall(dynamics))
        {
            var (state, time, slopes) = (builder.NewVariables(dynamics.Rates.Length), builder.NewVariable(), builder.NewVariables(dynamics.Rates.Length));
            shared = new Shared(state, time, slopes, builder.Add(Slots.Of(slopes).Assign(dynamics.At(dynamics.Rates, LaneState.Values(state), time))));
        }
    }

    public static bool IsSmall(Dynamics dynamics) => ExprGraph.InOrder(dynamics.Rates).Count <= LargestWrittenIn;

    public Expr[] Evaluate(Script script, Expr[] state, Expr time)
    {
        if (shared is null)
        {
            return script.Milestone(dynamics.At(dynamics.Rates, state, time));
        }

        script.Then(shared.State.Zip(state, (cell, value) => cell.Assign(value))
            .Where((_, i) => dynamics.Coupled.Contains(dynamics.Symbols[i])).Append(shared.Time.Assign(time)));
        return script.Call(shared.Kernel, shared.Slopes);
    }

    private sealed record Shared(SlotVariable[] State, SlotVariable Time, SlotVariable[] Slopes, Kernel Kernel);
}
