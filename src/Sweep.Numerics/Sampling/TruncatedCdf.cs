namespace Sweep.Numerics.Sampling;

/// <summary>
/// The exact CDF of a truncated distribution and its inverse, accurate even when the range lies far out in a tail.
/// </summary>
internal sealed class TruncatedCdf
{
    private readonly Cdf cdf;
    private readonly Tails outside;

    public TruncatedCdf(Distribution distribution)
    {
        cdf = Cdf.Of(distribution.Kind, distribution.Arguments);
        Least = Math.Max(distribution.Minimum, cdf.Least);
        Greatest = Math.Min(distribution.Maximum, cdf.Greatest);
        var low = cdf.TailsAt(Least);
        var high = cdf.TailsAt(Greatest);
        outside = new Tails(low.Lower, high.Upper);
        Mass = Math.Max(0, low.Lower < 0.5 ? high.Lower - low.Lower : low.Upper - high.Upper);
    }

    public double Least { get; }

    public double Greatest { get; }

    public double Mass { get; }

    /// <summary>The probabilities below and above a value within the range.</summary>
    public Tails TailsAt(double value)
    {
        // Each is a difference within the distribution's smaller tail, which has all its digits.
        var (lower, upper) = cdf.TailsAt(value);
        var below = outside.Lower < 0.5 ? lower - outside.Lower : cdf.TailsAt(Least).Upper - upper;
        var above = outside.Upper < 0.5 ? upper - outside.Upper : cdf.TailsAt(Greatest).Lower - lower;
        return new Tails(Math.Clamp(below / Mass, 0, 1), Math.Clamp(above / Mass, 0, 1));
    }

    public double Quantile(double probability) => Quantile(new Tails(probability, 1 - probability));

    public double Quantile(Tails tails) => Math.Clamp(cdf.Invert(Untruncated(tails)), Least, Greatest);

    /// <summary>
    /// The error in a probability that rounding amounts to, in the draw itself and in <see cref="Quantile(Tails)"/>.
    /// </summary>
    public double ProbabilityError(Tails tails)
    {
        var (lower, upper) = Untruncated(tails);
        return 1e-15 + (cdf.TailError * Math.Min(lower, upper) / Mass);
    }

    private Tails Untruncated(Tails tails) =>
        new(outside.Lower + (tails.Lower * Mass), outside.Upper + (tails.Upper * Mass));
}
