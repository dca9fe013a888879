namespace Sweep.Numerics.Sampling;

internal static class SamplingLimits
{
    /// <summary>Sobol indices take two dimensions an input, and there are direction numbers for 512.</summary>
    public const int MaxInputs = 256;

    /// <summary>The Sobol sequence has 2^32 points.</summary>
    public const long MaxDraws = 4_000_000_000;

    /// <summary>Times by formulas. Each point of a band keeps a quantile summary of about 9 kB.</summary>
    public const int MaxBandPoints = 20_000;
}
