using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;

namespace Sweep.Analysis.Reproduction;

/// <summary>One thread's means to follow the free states, with nobody infected, to where they settle.</summary>
internal sealed class DiseaseFreeSettler(ReproductionProgram program)
{
    private const int MaxSteps = 3000;

    // Papers often print no initial values. A population that breeds would never leave zero, so it starts from this.
    private const double Founders = 1e-3;

    private readonly Conservation.Specializer<Tools> tools =
        new(program.Conservation, laws => new Tools(program.FreeSystem(laws)));
    private readonly double[] lastInputs = [.. program.SteadyInputs.Select(_ => double.NaN)];
    private readonly double[] lastState = new double[program.Free.Count];
    private (Settling Outcome, int Culprit)? last;

    /// <summary>
    /// Moves the free states from their start. The answer stands until an input that acts on it changes.
    /// </summary>
    public (Settling Outcome, int Culprit) Settle(ReadOnlySpan<double> inputs, Span<double> state)
    {
        for (var i = 0; i < lastInputs.Length; i++)
        {
            if (lastInputs[i] != inputs[program.SteadyInputs[i]])
            {
                lastInputs[i] = inputs[program.SteadyInputs[i]];
                last = null;
            }
        }

        if (last is null)
        {
            var tool = tools.At(inputs);
            var system = tool.Equations.System;
            tool.Equations.Load(inputs, state);
            if (!system.IsAffine && !state.ContainsAnyExcept(0))
            {
                for (var i = 0; i < state.Length; i++)
                {
                    state[i] = system.Laws.All(law => law.Weights[i].IsZero) ? Founders : 0;
                }
            }

            last = tool.TrySettleQuickly(inputs, state) ? (Settling.Steady, -1) : tool.Transient.Run(state, MaxSteps);
            state.CopyTo(lastState);
        }

        lastState.CopyTo(state);
        return last.Value;
    }

    /// <summary>A Newton step, not yet factored, at the state that was reached from a start.</summary>
    public NewtonStep Linearize(ReadOnlySpan<double> inputs, ReadOnlySpan<double> start, ReadOnlySpan<double> state)
    {
        var tool = tools.At(inputs);
        tool.Equations.Load(inputs, start);
        tool.Equations.Evaluate(state);
        return tool.Newton;
    }

    private sealed class Tools(FreeSystem system)
    {
        private LaneSolver? solver;
        private Frame? testFrame;

        public SteadyStateEquations Equations { get; } = new(system.System);

        public PseudoTransient Transient => field ??= new(Equations);

        public NewtonStep Newton => field ??= new(Equations);

        /// <summary>Moves the state only if compiled steps lead to a steady state that clearly attracts.</summary>
        public bool TrySettleQuickly(ReadOnlySpan<double> inputs, Span<double> state)
        {
            if (system.Compiled is not var (steps, test))
            {
                return false;
            }

            var start = new Start([.. inputs], [.. Equations.Origin], [.. state], []) { NeedsFollowing = true };
            solver ??= new LaneSolver(steps);
            testFrame ??= test.CreateFrame();
            solver.Follow([start]);
            if (start.End == LaneEnd.Arrived)
            {
                solver.Converge([start]);
            }

            if (start.End != LaneEnd.Arrived || test.Run(testFrame, inputs, start.Point) != Stability.Stable)
            {
                return false;
            }

            start.Point.CopyTo(state);
            return true;
        }
    }
}
