using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// Newton's method for a steady state that never leaves the non-negative states, and judges each by its own size.
/// </summary>
internal sealed class PositiveNewton(SteadyStateEquations equations)
{
    public const int MaxSteps = 60;

    // A relative step this small leaves an error below rounding.
    private const double Converged = 1e-10;

    // Beside a fold, steps of this size are only rounding once the rates are.
    private const double MaxNoise = 1e-3;

    // How nearly the rates and the totals must balance at the end, beside their terms.
    private const double Balance = 1e-11;

    // A step that leaves this share of a state has aimed at zero.
    public const double Cancelled = 1e-13;

    // A state on its way to zero would end among the subnormal numbers, where its rate rounds to nothing.
    public const double Negligible = 1e-100;

    // What is kept of a state after each step in a row that aims below zero. One more means that the root is negative.
    public static readonly double[] Retreats = [0.1, 0.1, 1e-3, 1e-3, 0, 0, 0];

    private readonly NewtonStep newton = new(equations);
    private readonly double[] diagonal = new double[equations.Count];
    private readonly double[] step = new double[equations.Count];
    private readonly int[] overshoots = new int[equations.Count];

    /// <summary>
    /// Moves a point to a steady state, if it can. The equation of each <paramref name="deflated"/> state is divided by
    /// that state, which removes the roots at which it is zero: those would draw most starts.
    /// </summary>
    public bool Run(Span<double> point, ReadOnlySpan<bool> deflated)
    {
        Array.Clear(overshoots);
        equations.Evaluate(point);
        for (var steps = 0; steps < MaxSteps; steps++)
        {
            var wasSteady = equations.IsSteady(TermSizes.Rounding) && HoldsTotals();
            if (wasSteady && newton.IsDegenerate())
            {
                return true;
            }

            for (var i = 0; i < step.Length; i++)
            {
                diagonal[i] = i < deflated.Length && deflated[i] && point[i] > 0 ? equations.Rates[i] / point[i] : 0;
            }

            if (!newton.Factor(diagonal))
            {
                return wasSteady;
            }

            newton.Solve(step);
            var change = Move(point);
            if (!double.IsFinite(change))
            {
                return false;
            }

            equations.Evaluate(point);
            if (change <= Converged || (wasSteady && change < MaxNoise && equations.IsSteady(TermSizes.Rounding)))
            {
                return equations.IsSteady(Balance) && HoldsTotals();
            }
        }

        return false;
    }

    public bool IsDegenerate(ReadOnlySpan<double> point)
    {
        equations.Evaluate(point);
        return newton.IsDegenerate();
    }

    // Returns the largest relative change, or NaN if there is no use in going on.
    private double Move(Span<double> state)
    {
        var change = 0.0;
        for (var i = 0; i < step.Length; i++)
        {
            var next = Math.Abs(state[i] + step[i]) <= (Cancelled * state[i]) + Negligible ? 0 : state[i] + step[i];
            overshoots[i] = next < 0 ? overshoots[i] + 1 : 0;
            if (overshoots[i] > Retreats.Length)
            {
                return double.NaN;
            }

            if (next < 0)
            {
                next = state[i] * Retreats[overshoots[i] - 1];
            }

            change = Math.Max(change, next == state[i] ? 0 : Math.Abs(next - state[i]) / Math.Max(next, state[i]));
            state[i] = next;
        }

        return change;
    }

    private bool HoldsTotals()
    {
        for (var law = 0; law < equations.System.Laws.Length; law++)
        {
            var size = 0.0;
            for (var i = 0; i < step.Length; i++)
            {
                size += Math.Abs(equations.Weights(law)[i]) * (equations.State[i] + equations.Origin[i]);
            }

            if (Math.Abs(equations.Excess(law)) > Balance * size)
            {
                return false;
            }
        }

        return true;
    }
}
