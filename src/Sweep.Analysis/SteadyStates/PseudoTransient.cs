using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

internal enum Settling
{
    Steady,

    /// <summary>
    /// A state grows without bound or falls below zero, or the solution circles a steady state that repels it.
    /// </summary>
    Never,

    /// <summary>It starts at a steady state that the least disturbance would leave.</summary>
    Poised,
    Unknown,
}

/// <summary>
/// Pseudo-transient continuation (Kelley and Keyes, 1998) finds where a solution settles by following it. Implicit
/// steps with a loose error control keep to the right basin, and grow into Newton's steps, which give the last digits.
/// </summary>
internal sealed class PseudoTransient(SteadyStateEquations equations)
{
    // The relative error of a step, and the share of the largest state below which a state's own size is not its
    // measure.
    public const double Tolerance = 0.03;
    public const double ErrorFloor = 1e-6;

    // A state that is filling from empty has no size of its own yet, so it may be this much further off.
    public const double FillingAllowance = 100;

    // The step follows the root of its error with a margin, within a factor, and falls by another where it fails.
    public const double Safety = 1.2;
    public const double MaxFactor = 10;
    public const double FailureFactor = 4;

    // The first step is a tenth of the fastest time scale, or of a very slow one. Far shorter steps lead nowhere.
    public const double MinRate = 1e-6;
    private const double MaxShortening = 1e20;

    // Newton's method takes over once the rates balance to this share, and stops at a small step with a fine balance.
    public const double NearlySteady = 1e-7;
    private const double Converged = 1e-10;
    private const double Balance = 1e-12;
    private const int MaxNewtonSteps = 60;

    // A falling state is gone at this share of its peak, and a rising one has no bound at this multiple of the start.
    public const double Vanished = 1e-14;
    private const double Unbounded = 1e30;

    // Births that balance deaths, with an inflow on top, look steady once the inflow is lost beside them.
    private const double SuspectGrowth = 1e3;

    // A state that loses this share of itself in each of a few steps of Newton's method is on its way to zero.
    private const double Dwindling = 0.1;
    private const int StepsToSeeTrend = 3;

    private readonly int n = equations.Count;
    private readonly NewtonStep newton = new(equations);
    private readonly double[] diagonal = new double[equations.Count];
    private readonly double[] before = new double[equations.Width];
    private readonly double[] rateChange = new double[equations.Count];
    private readonly double[] step = new double[equations.Count];
    private readonly double[] peaks = new double[equations.Count];
    private int wentNegative;

    /// <summary>
    /// Moves a point. The culprit is the state that kept it from settling, or -1 if no one state did.
    /// </summary>
    public (Settling Outcome, int Culprit) Run(Span<double> point, int maxSteps)
    {
        wentNegative = -1;
        equations.Evaluate(point);
        point[..n].CopyTo(peaks);
        if (equations.IsSteady(TermSizes.Rounding))
        {
            return (Judge(point[..n]) is (Settling.Never, < 0) ? Settling.Poised : Settling.Steady, -1);
        }

        var scale = Math.Max(1, Lu.Largest(peaks));
        var inverseStep = MaxFactor * FastestRate();
        var limit = MaxShortening * inverseStep;
        for (var steps = 0; steps < maxSteps && inverseStep < limit; steps++)
        {
            var error = TryStep(point, inverseStep);
            inverseStep *= double.IsFinite(error)
                ? Math.Clamp(Safety * Math.Sqrt(error), 1 / MaxFactor, MaxFactor)
                : FailureFactor;
            if (Lu.Largest(point[..n]) > Unbounded * scale || equations.Rates.Contains(double.PositiveInfinity))
            {
                return BlameLargest(point[..n]);
            }

            if (error <= 1 && equations.IsSteady(NearlySteady))
            {
                return Finish(point, scale);
            }
        }

        return wentNegative >= 0 && inverseStep >= limit ? (Settling.Never, wentNegative) : (Settling.Unknown, -1);
    }

    private static (Settling, int) BlameLargest(ReadOnlySpan<double> state) =>
        (Settling.Never, state.IndexOfAny(Lu.Largest(state), -Lu.Largest(state)));

    private double FastestRate()
    {
        var fastest = MinRate;
        for (var i = 0; i < n; i++)
        {
            if (double.IsFinite(equations.RateRow(i)[i]))
            {
                fastest = Math.Max(fastest, Math.Abs(equations.RateRow(i)[i]));
            }
        }

        return fastest;
    }

    // Returns the error over its tolerance, and keeps the step only if that is at most 1.
    private double TryStep(Span<double> point, double inverseStep)
    {
        point.CopyTo(before);
        equations.Rates.CopyTo(rateChange);
        var error = Advance(point, inverseStep) ? Error(point[..n]) : double.NaN;
        if (!(error <= 1))
        {
            before.CopyTo(point);
            equations.Evaluate(point);
        }

        for (var i = 0; i < n; i++)
        {
            peaks[i] = Math.Max(peaks[i], Math.Abs(point[i]));
        }

        return error;
    }

    private bool Advance(Span<double> point, double inverseStep)
    {
        // A step longer than the time of growth goes back to the point that the solution is leaving.
        Array.Fill(diagonal, inverseStep);
        if (!newton.Factor(diagonal) || newton.OutrunsGrowth())
        {
            return false;
        }

        newton.Solve(step);
        for (var i = 0; i < n; i++)
        {
            var next = point[i] + step[i];
            if (Math.Abs(next) < Math.Min(Vanished * peaks[i], Math.Abs(point[i])))
            {
                next = 0;
            }

            // Only a linear system may truly pass zero, and not with a state that is growing.
            if (next < 0 && point[i] >= 0 && (!equations.System.IsAffine || (point[i] > 0 && equations.Rates[i] > 0)))
            {
                wentNegative = i;
                return false;
            }

            point[i] = next;
        }

        equations.Evaluate(point);
        return true;
    }

    private double Error(ReadOnlySpan<double> state)
    {
        Lu.SubtractMultiple(rateChange, 1, equations.Rates);
        newton.SolveKeepingTotals(rateChange);
        var floor = ErrorFloor * Math.Max(Lu.Largest(peaks), Lu.Largest(state));
        var error = 0.0;
        for (var i = 0; i < n; i++)
        {
            var size = Math.Max(Math.Max(peaks[i], Math.Abs(state[i])), floor) * (peaks[i] == 0 ? FillingAllowance : 1);
            error = Math.Max(error, Math.Abs(rateChange[i] / 2) / (Tolerance * size));
        }

        return error;
    }

    private (Settling, int) Finish(Span<double> point, double scale)
    {
        var steps = 0;
        for (; steps < MaxNewtonSteps && !newton.IsDegenerate() && Advance(point, 0); steps++)
        {
            if (HasStopped(point))
            {
                return Judge(point[..n]);
            }
        }

        if (equations.System.IsAffine)
        {
            return Lu.Largest(point[..n]) > SuspectGrowth * scale ? BlameLargest(point[..n]) : (Settling.Unknown, -1);
        }

        return (steps >= StepsToSeeTrend && IsSteadyAtExtinction(point) ? Settling.Steady : Settling.Unknown, -1);
    }

    // At its extinction threshold a population has a double root at zero, which Newton's method only halves its way
    // towards. Just above the threshold the root is a small difference, and rounding keeps the steps from shrinking.
    private bool IsSteadyAtExtinction(Span<double> point)
    {
        for (var i = 0; i < n; i++)
        {
            if (step[i] < -Dwindling * point[i])
            {
                point[i] = 0;
            }
        }

        equations.Evaluate(point);
        return equations.IsSteady(TermSizes.Rounding) && Judge(point[..n]).Outcome == Settling.Steady;
    }

    private bool HasStopped(ReadOnlySpan<double> state)
    {
        for (var i = 0; i < n; i++)
        {
            if (Math.Abs(step[i]) > Converged * (state[i] == 0 ? peaks[i] : Math.Abs(state[i])))
            {
                return false;
            }
        }

        return equations.IsSteady(Balance);
    }

    // Long implicit steps damp a growing oscillation too, so they can end where the solution itself never would.
    private (Settling Outcome, int) Judge(ReadOnlySpan<double> state)
    {
        for (var i = 0; i < n; i++)
        {
            if (state[i] < 0)
            {
                return (Settling.Never, i);
            }
        }

        var matrix = new double[n * n];
        equations.CopyJacobian(matrix);
        for (var at = 0; at < n * n; at++)
        {
            if (peaks[at / n] == 0 || peaks[at % n] == 0)
            {
                matrix[at] = 0;
            }
        }

        return (Spectrum.Judge(Spectrum.Of(matrix, n)) == Stability.Unstable ? Settling.Never : Settling.Steady, -1);
    }
}
