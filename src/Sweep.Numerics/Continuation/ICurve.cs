namespace Sweep.Numerics.Continuation;

/// <summary>The solutions of n equations F = 0 in n + 1 coordinates, of which the last is the parameter.</summary>
internal interface ICurve
{
    /// <summary>
    /// Whether F′ is continuous. If not, a small correction may cross a kink, so it does not prove convergence.
    /// </summary>
    bool IsSmooth { get; }

    /// <summary>
    /// Solves F′·correction = −F with normal·correction = 0, and F′·tangent = 0 with normal·tangent = 1. A singular
    /// system leaves values that are not finite. <paramref name="scale"/> holds the size of each coordinate.
    /// </summary>
    /// <returns>Whether the determinant of F′ bordered by the normal is positive.</returns>
    bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent);
}
