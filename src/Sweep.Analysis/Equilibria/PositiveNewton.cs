using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>Newton's method for a flow's rest that never leaves the non-negative states, and judges each state by its own size.</summary>
internal sealed class PositiveNewton(Flow flow)
{
    private const int Steps = 60;
    private const double Converged = 1e-10;

    // A state on its way to zero would end among the subnormal numbers, where its rate rounds to nothing.
    private const double Negligible = 1e-100;

    // After this many steps in a row that aim below zero, the root in sight is a negative one.
    private const int MostOvershoots = 7;

    private readonly NewtonStep newton = new(flow);
    private readonly double[] step = new double[flow.Count];
    private readonly int[] overshoots = new int[flow.Count];

    /// <summary>
    /// Moves the flow's state to an equilibrium, if it can. The equation of each state in <paramref name="perHead"/> is
    /// divided by that state, which removes the roots at which it is zero: those would draw most starts.
    /// </summary>
    public bool Run(ReadOnlySpan<bool> perHead)
    {
        Array.Clear(overshoots);
        flow.Evaluate();
        for (var steps = 0; steps < Steps; steps++)
        {
            var wasAtRest = flow.IsAtRest(LeftNullSpace.Rounding) && HoldsTotals();
            if (wasAtRest && newton.IsDegenerate())
            {
                return true;
            }

            for (var i = 0; i < step.Length; i++)
            {
                newton.Diagonal[i] = i < perHead.Length && perHead[i] && flow.State[i] > 0 ? flow.Rates[i] / flow.State[i] : 0;
            }

            if (!newton.Factor())
            {
                return wasAtRest;
            }

            newton.Solve(step);
            var change = Move();
            flow.Evaluate();
            if (!double.IsFinite(change))
            {
                return false;
            }

            if (change <= Converged || (wasAtRest && change < 1e-3 && flow.IsAtRest(LeftNullSpace.Rounding)))
            {
                return flow.IsAtRest(1e-11) && HoldsTotals();
            }
        }

        return false;
    }

    public bool IsDegenerate() => newton.IsDegenerate();

    // Returns the largest relative change, or NaN if there is no use in going on.
    private double Move()
    {
        var state = flow.State;
        var change = 0.0;
        for (var i = 0; i < step.Length; i++)
        {
            var next = Math.Abs(state[i] + step[i]) <= (1e-13 * state[i]) + Negligible ? 0 : state[i] + step[i];
            overshoots[i] = next < 0 ? overshoots[i] + 1 : 0;
            if (next < 0)
            {
                next = overshoots[i] switch
                {
                    <= 2 => state[i] * 0.1,
                    <= 4 => state[i] * 1e-3,
                    <= MostOvershoots => 0,
                    _ => double.NaN,
                };
            }

            change = Math.Max(change, next == state[i] ? 0 : Math.Abs(next - state[i]) / Math.Max(next, state[i]));
            state[i] = next;
        }

        return change;
    }

    private bool HoldsTotals()
    {
        for (var law = 0; law < flow.Laws.Count; law++)
        {
            var (gap, size) = (0.0, 0.0);
            for (var i = 0; i < step.Length; i++)
            {
                gap += flow.Laws[law][i] * (flow.State[i] - flow.Origin[i]);
                size += Math.Abs(flow.Laws[law][i]) * (flow.State[i] + flow.Origin[i]);
            }

            if (Math.Abs(gap) > 1e-11 * size)
            {
                return false;
            }
        }

        return true;
    }
}
