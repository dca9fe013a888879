using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Optimization;

/// <summary>When a <see cref="TrustRegion"/> search ends.</summary>
/// <param name="Tolerance">It ends once no step promises to lower the cost by this much.</param>
/// <param name="MaxSteps">It gives up after trying so many steps.</param>
internal sealed record SearchLimits(double Tolerance, int MaxSteps)
{
    /// <summary>
    /// Whether it starts near the minimum, so that it takes accurate derivatives from the first step.
    /// </summary>
    public bool StartsNear { get; init; }
}

/// <summary>
/// Minimises a sum of squares in the unit cube. The model is Gauss–Newton's, which is safe far from the minimum. Where
/// residuals stay large, a secant estimate of the curvature that it leaves out is added whenever that predicts better,
/// as in NL2SOL (Dennis, Gay and Welsch, 1981).
/// </summary>
internal sealed class TrustRegion(ISumOfSquares function)
{
    private const double FirstRadius = 0.2, MaxRadius = 0.5;

    /// <summary>A step of this length is lost in the rounding of a coordinate.</summary>
    private const double MinRadius = 1e-13;

    /// <summary>
    /// The radius shrinks after a step that gains less than the first share of its promise, and grows above the second.
    /// </summary>
    private const double PoorShare = 0.25, GoodShare = 0.7;

    private const double ShrinkFactor = 0.3, GrowthFactor = 2.5;

    /// <summary>Forward differences cost half as much, and serve until so little is left to gain.</summary>
    private const double ForwardTolerance = 1e-3;

    /// <summary>
    /// A search that can find no better point has still converged if its model promises less than this.
    /// </summary>
    private const double StallTolerance = 1e-2;

    private readonly int size = function.Dimension;
    private readonly BoxStep box = new(function.Dimension);
    private readonly double[] correction = new double[function.Dimension * function.Dimension];
    private readonly double[] corrected = new double[function.Dimension * function.Dimension];
    private readonly double[] trialPoint = new double[function.Dimension];
    private Linearization here = new(function);
    private Linearization trial = new(function);
    private bool usesCorrection;

    /// <summary>The function at the point where the last search ended.</summary>
    public Linearization Last => here;

    /// <summary>Searches from a point, leaving the coordinate <paramref name="held"/> as it is there.</summary>
    public Optimum Minimize(ReadOnlySpan<double> start, SearchLimits limits, int? held = null)
    {
        var isCentral = limits.StartsNear;
        var radius = FirstRadius;
        Array.Clear(correction);
        usesCorrection = false;
        here.Start(start, isCentral);
        for (var steps = 0; steps < limits.MaxSteps && double.IsFinite(here.Cost); steps++)
        {
            var tolerance = isCentral ? limits.Tolerance : ForwardTolerance;
            var gain = Propose(radius, held);
            var isAtRadius = box.Length >= PoorShare * radius;
            if (radius > MinRadius && (gain > tolerance || (gain <= 0 && isAtRadius)))
            {
                radius = gain > 0 ? Try(gain, radius, isCentral) : ShrinkFactor * radius;
            }
            else if (isCentral)
            {
                return new([.. here.Point], here.Cost, here.IsRough || Propose(FirstRadius, held) < StallTolerance);
            }
            else
            {
                isCentral = true;
                radius = FirstRadius;
                here.Point.CopyTo(trialPoint);
                here.Compute(trialPoint, here.Spacings, isCentral);
            }
        }

        return new([.. here.Point], here.Cost, IsConverged: false);
    }

    /// <summary>Finds a step, and gives the gain that it promises.</summary>
    private double Propose(double radius, int? held)
    {
        for (var i = 0; i < corrected.Length; i++)
        {
            corrected[i] = here.Curvature[i] + correction[i];
        }

        if (usesCorrection && box.Find(here.Point, here.Gradient, corrected, radius, held))
        {
            return box.Gain(here.Gradient, corrected);
        }

        var isFound = box.Find(here.Point, here.Gradient, here.Curvature, radius, held);
        return isFound ? box.Gain(here.Gradient, here.Curvature) : 0;
    }

    /// <summary>Takes the proposed step if it lowers the cost, and gives the next radius.</summary>
    private double Try(double promised, double radius, bool isCentral)
    {
        for (var i = 0; i < size; i++)
        {
            trialPoint[i] = Math.Clamp(here.Point[i] + box.Step[i], 0, 1);
        }

        trial.Compute(trialPoint, here.Spacings, isCentral, ceiling: here.Cost);
        var gained = here.Cost - trial.Cost;
        usesCorrection = Math.Abs(box.Gain(here.Gradient, corrected) - gained)
            < Math.Abs(box.Gain(here.Gradient, here.Curvature) - gained);
        if (gained > 0)
        {
            UpdateCorrection();
            (here, trial) = (trial, here);
        }

        if (gained < PoorShare * promised)
        {
            return ShrinkFactor * Math.Min(radius, box.Length);
        }

        return gained > GoodShare * promised ? Math.Clamp(GrowthFactor * box.Length, radius, MaxRadius) : radius;
    }

    /// <summary>
    /// The least change after which the corrected curvature explains how the gradient changed over the step.
    /// </summary>
    private void UpdateCorrection()
    {
        var step = box.Step;
        Span<double> change = stackalloc double[size];
        Span<double> unexplained = stackalloc double[size];
        Span<double> explained = stackalloc double[size];
        for (var i = 0; i < size; i++)
        {
            change[i] = trial.Gradient[i] - here.Gradient[i];
            unexplained[i] = change[i] - Lu.Dot(trial.Curvature.AsSpan(i * size, size), step);
            explained[i] = Lu.Dot(correction.AsSpan(i * size, size), step);
        }

        var bend = Lu.Dot(change, step);
        if (!(bend > 0) || trial.IsRough)
        {
            Array.Clear(correction);
            return;
        }

        // The correction is proportional to the residuals, so an old one is scaled down as they shrink.
        var ratio = Math.Abs(Lu.Dot(unexplained, step) / Lu.Dot(explained, step));
        var sizing = ratio < 1 ? ratio : 1;
        for (var i = 0; i < size; i++)
        {
            unexplained[i] -= sizing * explained[i];
            change[i] /= bend;
        }

        var overlap = Lu.Dot(unexplained, step);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                var update =
                    (unexplained[i] * change[j]) + (change[i] * unexplained[j]) - (overlap * change[i] * change[j]);
                correction[(i * size) + j] = (sizing * correction[(i * size) + j]) + update;
            }
        }
    }
}
