using Sweep.Numerics.Functions;

namespace Sweep.Numerics.Sampling;

/// <summary>A distribution of positive numbers whose CDF has no closed inverse.</summary>
internal abstract class NumericallyInvertedCdf(double greatest, double mean) : Cdf(0, greatest)
{
    private const int MaxIterations = 200;

    /// <summary>Newton's method squares its error, so one more step from here reaches rounding.</summary>
    private const double LastStep = 1e-8;

    /// <summary>The tails are exponentials of terms about this large, which nearly cancel.</summary>
    public override double TailError => 1e-15 * (Shapes + 10) * Elementary.Log(Shapes + 10);

    /// <summary>The sum of its shape arguments.</summary>
    protected abstract double Shapes { get; }

    /// <summary>
    /// Newton's method on the logarithms of the smaller tail and of x, where these distributions are nearly straight.
    /// </summary>
    public override double Invert(Tails tails)
    {
        var fromBelow = tails.Lower <= tails.Upper;
        var low = 0.0;
        var high = Greatest;
        var x = mean;
        for (var iteration = 0; iteration < MaxIterations && x > low && x < high; iteration++)
        {
            var tail = fromBelow ? LowerTail(x) : UpperTail(x);
            var excess = fromBelow ? Elementary.Log(tail / tails.Lower) : Elementary.Log(tails.Upper / tail);
            var next = x * Elementary.Exp(-excess * tail / Elementary.Exp(LogDensity(x) + Elementary.Log(x)));
            if (excess > 0)
            {
                high = x;
            }
            else
            {
                low = x;
            }

            if (Math.Abs(excess) < Math.Max(LastStep, TailError))
            {
                return double.IsFinite(next) ? Math.Clamp(next, low, high) : x;
            }

            // Every fourth late step bisects, so that the bracket closes even where Newton creeps.
            var mustBisect = iteration >= 12 && iteration % 4 == 0;
            x = next > low && next < high && !mustBisect ? next : Midway(low, high);
        }

        return x;
    }

    protected override Tails TailsInside(double x) => new(LowerTail(x), UpperTail(x));

    protected abstract double LowerTail(double x);

    protected abstract double UpperTail(double x);

    protected abstract double LogDensity(double x);

    /// <summary>Halves the count of doubles between two, which finds a root at 1e-200 as soon as one at 1.</summary>
    private static double Midway(double low, double high) =>
        BitConverter.UInt64BitsToDouble(
            (BitConverter.DoubleToUInt64Bits(low) + BitConverter.DoubleToUInt64Bits(high)) / 2);
}

internal sealed class BetaCdf(double a, double b) : NumericallyInvertedCdf(1, a / (a + b))
{
    private readonly double logBeta = SpecialFunctions.BetaLn(a, b);

    protected override double Shapes => a + b;

    protected override double LowerTail(double x) => SpecialFunctions.BetaRegularized(a, b, x);

    // Near 0, 1 - x would round x away.
    protected override double UpperTail(double x) =>
        x < (a + 1) / (a + b + 2) ? 1 - LowerTail(x) : SpecialFunctions.BetaRegularized(b, a, 1 - x);

    protected override double LogDensity(double x) =>
        ((a - 1) * Elementary.Log(x)) + ((b - 1) * Elementary.Log(1 - x)) - logBeta;
}

internal sealed class GammaCdf(double shape, double scale) : NumericallyInvertedCdf(
    double.PositiveInfinity, shape * scale)
{
    private readonly double logNormalizer = SpecialFunctions.GammaLn(shape) + Elementary.Log(scale);

    protected override double Shapes => shape;

    protected override double LowerTail(double x) => SpecialFunctions.GammaLowerRegularized(shape, x / scale);

    protected override double UpperTail(double x) =>
        x / scale < 1 ? 1 - LowerTail(x) : SpecialFunctions.GammaUpperRegularized(shape, x / scale);

    protected override double LogDensity(double x) =>
        ((shape - 1) * Elementary.Log(x / scale)) - (x / scale) - logNormalizer;
}
