namespace Sweep.Fitting.Definition;

/// <summary>The largest fit that is accepted. The limits page of the manual states each.</summary>
internal static class FitLimits
{
    public const int FreeInputs = 100;
    public const int Outputs = 100;
    public const int Starts = 100_000;
    public const int Draws = 1_000_000;

    /// <summary>Draws times their columns.</summary>
    public const int DrawnValues = 20_000_000;

    /// <summary>The data's rows times the observed columns.</summary>
    public const int Observations = 200_000;

    /// <summary>Observations times free inputs, which is the size of a Jacobian.</summary>
    public const int Derivatives = 4_000_000;
}
