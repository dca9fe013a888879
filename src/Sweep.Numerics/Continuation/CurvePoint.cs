namespace Sweep.Numerics.Continuation;

/// <summary>A point that the corrector has brought onto a curve.</summary>
/// <param name="Coordinates">Where it is. The last coordinate is the parameter.</param>
/// <param name="Tangent">The direction of the curve in relative lengths, whose largest entry is 1 in size.</param>
/// <param name="Orientation">
/// The handedness of the tangent. It changes only where another curve crosses this one.
/// </param>
/// <param name="Drift">How far the corrector moved the guess, in relative lengths.</param>
internal sealed record CurvePoint(double[] Coordinates, double[] Tangent, bool Orientation, double Drift)
{
    public double Parameter => Coordinates[^1];

    public double ParameterSlope => Tangent[^1];
}

/// <summary>One step along a curve.</summary>
/// <param name="From">Where it began.</param>
/// <param name="To">Where it ended.</param>
/// <param name="NextLength">The length to try for the next one.</param>
/// <param name="AimedAtBound">
/// Whether it tried to land on a bound. If it fell short, the equations may be singular there.
/// </param>
/// <param name="LeftKink">Whether the curve has a kink at <paramref name="From"/>.</param>
internal readonly record struct CurveStep(
    CurvePoint From, CurvePoint To, double NextLength, bool AimedAtBound, bool LeftKink);

/// <summary>The range that a parameter must keep to.</summary>
internal readonly record struct Bounds(double Lower, double Upper)
{
    public bool Contains(double value) => value >= Lower && value <= Upper;

    /// <summary>The bound that lies ahead for a slope of this sign.</summary>
    public double Towards(double slope) => slope < 0 ? Lower : Upper;
}
