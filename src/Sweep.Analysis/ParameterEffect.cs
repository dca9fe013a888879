namespace Sweep.Analysis;

/// <summary>How one parameter bears on R0.</summary>
public sealed class ParameterEffect
{
    internal ParameterEffect()
    {
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its value in this analysis.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// (∂R0/∂p)(p/R0), with the movement of the disease-free state; null where R0 has no such derivative.
    /// </summary>
    public double? Elasticity { get; internal init; }

    /// <summary>
    /// The value in its range, nearest the present one, at which R0 = 1; null if there is none, or if none was sought.
    /// </summary>
    public double? Threshold { get; internal init; }

    /// <summary>
    /// Whether no threshold was sought, as for the less influential parameters of a very large model.
    /// </summary>
    public bool IsThresholdSkipped { get; internal init; }
}
