namespace Sweep.Numerics.Optimization;

/// <summary>
/// A cost over the unit cube that is half a sum of squared residuals, plus a sum of offsets. Minus a log-likelihood
/// has this form: the residuals are those of the deviance, and an offset is about the logarithm of a noise's size.
/// </summary>
internal interface ISumOfSquares
{
    int Dimension { get; }

    int Residuals { get; }

    int Offsets { get; }

    /// <summary>
    /// Gives each point's residuals and then its offsets. A point is bad if any of them is not finite.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> points, Span<double> terms);
}

/// <summary>Where a search ended.</summary>
/// <param name="Point">The best point, in the unit cube.</param>
/// <param name="Cost">The cost there, which is infinite if the search found no good point.</param>
/// <param name="IsConverged">Whether no step from there promises a gain that matters.</param>
internal sealed record Optimum(double[] Point, double Cost, bool IsConverged);
