using System.Globalization;

namespace Sweep.Numerics.Sampling;

/// <summary>A study file spells these in lower case.</summary>
internal enum DistributionKind
{
    Uniform,
    LogUniform,
    Triangular,
    Normal,
    LogNormal,
    Beta,
    Gamma,
}

/// <summary>
/// A distribution truncated to the range from <paramref name="Minimum"/> to <paramref name="Maximum"/>.
/// </summary>
/// <param name="Kind">Its family.</param>
/// <param name="Arguments">In the order of <see cref="ArgumentNames"/>.</param>
/// <param name="Minimum">The lower end of the range, which may be infinite.</param>
/// <param name="Maximum">The upper end of the range, which may be infinite.</param>
internal sealed record Distribution(
    DistributionKind Kind, IReadOnlyList<double> Arguments, double Minimum, double Maximum)
{
    /// <summary>Less than this vanishes when added to 1, and means a slip in the arguments.</summary>
    private const double MinMass = 1e-16;

    /// <summary>Outside these, the incomplete beta and gamma functions lose their accuracy.</summary>
    private const double MinShape = 1e-3, MaxShape = 1e8;

    /// <summary>The probability that the untruncated distribution puts inside the range.</summary>
    public double MassInRange => new TruncatedCdf(this).Mass;

    public static IReadOnlyList<string> ArgumentNames(DistributionKind kind) => kind switch
    {
        DistributionKind.Triangular => ["a", "mode", "b"],
        DistributionKind.Normal => ["mean", "sd"],
        DistributionKind.LogNormal => ["median", "sigma"],
        DistributionKind.Gamma => ["shape", "scale"],
        _ => ["a", "b"],
    };

    /// <summary>Why nothing can be drawn from it, or null.</summary>
    public string? Problem() => ArgumentProblem() ?? RangeProblem();

    public override string ToString() =>
        $"{Kind.ToString().ToLowerInvariant()}({string.Join(", ", Arguments.Select(Text))})";

    private string? ArgumentProblem()
    {
        var first = Arguments[0];
        var second = Arguments[1];
        var last = Arguments[^1];
        return Kind switch
        {
            _ when !Arguments.All(double.IsFinite) => $"the arguments of {this} must be finite numbers",
            DistributionKind.Uniform or DistributionKind.LogUniform or DistributionKind.Triangular when first >= last =>
                $"{this} needs a below b",
            DistributionKind.LogUniform when first <= 0 => $"{this} needs a above 0",
            DistributionKind.Triangular when second < first || second > last =>
                $"{this} needs its mode between a and b",
            DistributionKind.Normal when second <= 0 => $"{this} needs an sd above 0",
            DistributionKind.LogNormal when first <= 0 =>
                $"{this} needs a median above 0; give the median itself, not its logarithm",
            DistributionKind.LogNormal when second <= 0 => $"{this} needs a sigma above 0",
            DistributionKind.Beta when first <= 0 || second <= 0 => $"{this} needs a and b above 0",
            DistributionKind.Beta when !IsShape(first) || !IsShape(second) =>
                $"{this} needs a and b between 0.001 and 1e8",
            DistributionKind.Gamma when first <= 0 || second <= 0 => $"{this} needs a shape and a scale above 0",
            DistributionKind.Gamma when !IsShape(first) => $"{this} needs a shape between 0.001 and 1e8",
            _ => null,
        };
    }

    private string? RangeProblem()
    {
        var cdf = new TruncatedCdf(this);
        if (cdf.Mass < MinMass)
        {
            return $"{this} has no mass inside the range [{Text(Minimum)}, {Text(Maximum)}]";
        }

        return double.IsFinite(cdf.Quantile(1 - MinMass) - cdf.Quantile(MinMass))
            ? null
            : $"{this} gives numbers too large to compute with";
    }

    private static bool IsShape(double value) => value is >= MinShape and <= MaxShape;

    private static string Text(double value) =>
        double.IsInfinity(value) ? (value < 0 ? "-inf" : "inf") : value.ToString("R", CultureInfo.InvariantCulture);
}
