using System.Numerics;
using Sweep.Analysis.Bifurcations;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

internal enum Settling
{
    AtRest,

    /// <summary>A state grows without bound or falls below zero, or the flow circles a rest point that repels it.</summary>
    Never,

    Unknown,
}

/// <summary>
/// Finds where a flow comes to rest by following it. Implicit steps with a loose error control keep to the right basin
/// and grow into Newton's steps, which give the last digits.
/// </summary>
internal sealed class Relaxation(Flow flow)
{
    private const double Tolerance = 0.03;
    private const double NearRest = 1e-7;
    private const double Vanished = 1e-14;
    private const double Unbounded = 1e30;
    private const int NewtonSteps = 60;
    private const int StepsToSeeTrend = 3;

    // A state that loses this share of itself in every step of Newton's method is on its way to zero.
    private const double Dwindling = 0.1;

    private readonly int n = flow.Count;
    private readonly NewtonStep newton = new(flow);
    private readonly EigenSolver eigenSolver = new(flow.Count);
    private readonly Complex[] eigenvalues = new Complex[flow.Count];
    private readonly double[] matrix = new double[flow.Count * flow.Count];
    private readonly double[] before = new double[flow.Count];
    private readonly double[] ratesBefore = new double[flow.Count];
    private readonly double[] step = new double[flow.Count];
    private readonly double[] peaks = new double[flow.Count];
    private int wentNegative;

    /// <summary>The state that kept the flow from rest, or -1 if no one did.</summary>
    public int Culprit { get; private set; }

    /// <summary>Moves the flow's state from where it is.</summary>
    public Settling Run(int stepLimit)
    {
        Culprit = wentNegative = -1;
        flow.Evaluate();
        if (flow.IsAtRest(LeftNullSpace.Rounding))
        {
            return Settling.AtRest;
        }

        flow.State.CopyTo(peaks);
        var scale = Math.Max(1, Largest(peaks, out _));
        var inverseStep = 10 * FastestRate();
        var shortest = 1e20 * inverseStep;
        for (var steps = 0; steps < stepLimit && inverseStep < shortest; steps++)
        {
            var error = TryStep(inverseStep);
            inverseStep *= double.IsFinite(error) ? Math.Clamp(1.2 * Math.Sqrt(error), 0.1, 10) : 4;
            if (Largest(flow.State, out var largest) > Unbounded * scale || flow.Rates.Contains(double.PositiveInfinity))
            {
                return Blame(largest);
            }

            if (error <= 1 && flow.IsAtRest(NearRest))
            {
                return Finish(scale);
            }
        }

        return wentNegative >= 0 && inverseStep >= shortest ? Blame(wentNegative) : Settling.Unknown;
    }

    private static double Largest(ReadOnlySpan<double> values, out int at)
    {
        at = 0;
        for (var i = 1; i < values.Length; i++)
        {
            at = Math.Abs(values[i]) > Math.Abs(values[at]) ? i : at;
        }

        return Math.Abs(values[at]);
    }

    private double FastestRate()
    {
        var fastest = 1e-6;
        for (var at = 0; at < n * n; at += n + 1)
        {
            fastest = Math.Abs(flow.Slopes[at]) is var rate && double.IsFinite(rate) && rate > fastest ? rate : fastest;
        }

        return fastest;
    }

    // Returns the error over its tolerance, and keeps the step only if that is at most 1.
    private double TryStep(double inverseStep)
    {
        flow.State.CopyTo(before);
        flow.Rates.CopyTo(ratesBefore);
        var error = Advance(inverseStep) ? Error() : double.NaN;
        if (error <= 1)
        {
            for (var i = 0; i < n; i++)
            {
                peaks[i] = Math.Max(peaks[i], Math.Abs(flow.State[i]));
            }
        }
        else
        {
            before.CopyTo(flow.State);
            flow.Evaluate();
        }

        return error;
    }

    private bool Advance(double inverseStep)
    {
        Array.Fill(newton.Diagonal, inverseStep);

        // A step longer than the time of growth goes back to the point that the flow is leaving.
        if (!newton.Factor() || newton.OutrunsGrowth())
        {
            return false;
        }

        newton.Solve(step);
        var state = flow.State;
        for (var i = 0; i < n; i++)
        {
            var next = state[i] + step[i];
            next = Math.Abs(next) < Vanished * peaks[i] && Math.Abs(next) < Math.Abs(state[i]) ? 0 : next;

            // Only a linear flow may truly pass zero, and not with a state that is growing.
            if (next < 0 && state[i] >= 0 && (!flow.IsAffine || (state[i] > 0 && flow.Rates[i] > 0)))
            {
                wentNegative = i;
                return false;
            }

            state[i] = next;
        }

        flow.Evaluate();
        return true;
    }

    private double Error()
    {
        for (var i = 0; i < n; i++)
        {
            matrix[i] = (flow.Rates[i] - ratesBefore[i]) / 2;
        }

        newton.KeepTotals(matrix);
        newton.SolveFor(matrix);
        var (floor, error) = (1e-6 * Math.Max(Largest(peaks, out _), Largest(flow.State, out _)), 0.0);
        for (var i = 0; i < n; i++)
        {
            // A state that is filling from empty has no size of its own yet to be judged by.
            var size = Math.Max(Math.Max(peaks[i], Math.Abs(flow.State[i])), floor) * (peaks[i] == 0 ? 100 : 1);
            error = Math.Max(error, Math.Abs(matrix[i]) / (Tolerance * size));
        }

        return error;
    }

    private Settling Finish(double scale)
    {
        var steps = 0;
        for (; steps < NewtonSteps && !newton.IsDegenerate() && Advance(0); steps++)
        {
            if (HasStopped())
            {
                return Judge();
            }
        }

        if (steps >= StepsToSeeTrend && !flow.IsAffine)
        {
            return FinishNearExtinction();
        }

        // Births that balance deaths, with an inflow on top, look like rest once the inflow is lost beside them.
        return Largest(flow.State, out var largest) > 1e3 * scale && flow.IsAffine ? Blame(largest) : Settling.Unknown;
    }

    // At its extinction threshold a population's rest is a double root at zero, which Newton's method only halves its
    // way towards. Just above the threshold the rest is a small difference, and rounding keeps the steps from shrinking.
    private Settling FinishNearExtinction()
    {
        var state = flow.State;
        for (var i = 0; i < n; i++)
        {
            state[i] = step[i] < -Dwindling * state[i] ? 0 : state[i];
        }

        flow.Evaluate();
        return flow.IsAtRest(LeftNullSpace.Rounding) && Judge() == Settling.AtRest ? Settling.AtRest : Settling.Unknown;
    }

    private bool HasStopped()
    {
        for (var i = 0; i < n; i++)
        {
            if (Math.Abs(step[i]) > 1e-10 * (flow.State[i] == 0 ? peaks[i] : Math.Abs(flow.State[i])))
            {
                return false;
            }
        }

        return flow.IsAtRest(1e-12);
    }

    // Long implicit steps damp a growing oscillation too, so they can end where the flow itself never would.
    private Settling Judge()
    {
        for (var at = 0; at < n * n; at++)
        {
            matrix[at] = peaks[at / n] > 0 && peaks[at % n] > 0 ? flow.SlopeWithoutRounding(at) : 0;
        }

        for (var i = 0; i < n; i++)
        {
            if (flow.State[i] < 0)
            {
                return Blame(i);
            }
        }

        var repels = eigenSolver.Solve(matrix, n, eigenvalues) && Spectrum.Judge(eigenvalues) == Stability.Unstable;
        return repels ? Settling.Never : Settling.AtRest;
    }

    private Settling Blame(int state)
    {
        Culprit = state;
        return Settling.Never;
    }
}
