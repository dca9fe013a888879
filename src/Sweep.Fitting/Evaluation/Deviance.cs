using Sweep.Fitting.Definition;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>
/// Minus an observation's log-density, written as r²/2 + c. The deviance residual r says how far the model is from the
/// observation, and c is what would be left if it were exact. No large terms cancel in this form, so it keeps its
/// digits for counts of billions and for a negative binomial that is nearly Poisson (Loader, 2000).
/// </summary>
internal static class Deviance
{
    /// <summary>Beyond this k, a negative binomial is Poisson to the last digit.</summary>
    private const double MaxSize = 1e30;

    /// <summary>A mean count may fall this far below zero through an integrator's error.</summary>
    private const double NegativeTolerance = 1e-6;

    private const double HalfLogTwoPi = 0.91893853320467274;

    /// <summary>An observation as the formulas take it, and the part of c that depends on it alone.</summary>
    public static (double Datum, double Constant) Prepare(NoiseKind kind, double observed)
    {
        var logarithm = Expr.Log(observed).Value;
        return kind switch
        {
            NoiseKind.Normal => (observed, HalfLogTwoPi),
            NoiseKind.LogNormal => (logarithm, HalfLogTwoPi + logarithm),
            _ => (observed, observed == 0 ? 0 : HalfLogTwoPi + (logarithm / 2) + StirlingError(observed).Value),
        };
    }

    /// <summary>r, and the rest of c. One of them is not finite where the arguments are not allowed.</summary>
    public static (Expr Residual, Expr Offset) Of(NoiseKind kind, Expr datum, Expr mean, Expr noise) => kind switch
    {
        NoiseKind.Normal => ((datum - mean) * (1 / noise), Expr.Log(noise)),
        NoiseKind.LogNormal => ((datum - Expr.Log(mean)) * (1 / noise), Expr.Log(noise)),
        NoiseKind.Poisson => OfPoisson(datum, MeanCount(mean)),
        NoiseKind.NegBin => OfNegativeBinomial(datum, MeanCount(mean), noise),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private static (Expr Residual, Expr Offset) OfPoisson(Expr count, Expr mean)
    {
        var gap = count - mean;
        return (Signed(Expr.If(count > 0, count * LogRatio(count, mean, gap), 0) - gap, gap), 0);
    }

    private static (Expr Residual, Expr Offset) OfNegativeBinomial(Expr count, Expr mean, Expr noise)
    {
        var size = Expr.If(noise > 0, Expr.Min(noise, MaxSize), double.NaN);
        var total = count + size;
        var gap = count - mean;
        var first = count * LogRatio(count * (mean + size), mean * total, size * gap);
        var half = Expr.If(count > 0, first, 0) - (size * LogRatio(total, mean + size, gap));
        return (Signed(half, gap), (0.5 * Expr.Log(total / size)) - StirlingError(total) + StirlingError(size));
    }

    private static Expr MeanCount(Expr mean) => Expr.If(mean >= -NegativeTolerance, Expr.Max(mean, 0), double.NaN);

    /// <summary>The residual whose square is twice a half deviance, with the sign of the gap.</summary>
    private static Expr Signed(Expr halfDeviance, Expr gap)
    {
        var size = Expr.Sqrt(2 * Expr.Abs(halfDeviance));
        return Expr.If(gap < 0, -size, size);
    }

    /// <summary>log(a/b), with the rounding of a ratio near 1 undone by the exact difference a − b.</summary>
    private static Expr LogRatio(Expr a, Expr b, Expr difference)
    {
        var ratio = a / b;
        return Expr.Log(ratio) + Expr.If(Expr.Abs(ratio - 1) < 0.5, (difference - ((ratio - 1) * b)) / a, 0);
    }

    /// <summary>
    /// log Γ(x + 1) less Stirling's formula for it. The series is exact to rounding from 8 on, and a smaller x is
    /// moved there by Γ(x + 8) = x(x + 1)…(x + 7) Γ(x).
    /// </summary>
    private static Expr StirlingError(Expr x)
    {
        const int Shift = 8;
        double[] coefficients = [1 / 156.0, -691 / 360360.0, 1 / 1188.0, -1 / 1680.0, 1 / 1260.0, -1 / 360.0, 1 / 12.0];
        var isSmall = x < Shift;
        var moved = Expr.If(isSmall, x + Shift, x);
        var inverse = 1 / moved;
        var series = inverse * coefficients.Aggregate(Expr.Zero, (sum, next) => (sum * (inverse * inverse)) + next);
        var shares = Enumerable.Range(1, Shift - 1).Aggregate(Expr.One, (product, i) => product * ((x + i) * inverse));
        return series + Expr.If(isSmall, ((x + 0.5) * Expr.Log(moved / x)) - Expr.Log(shares) - Shift, 0);
    }
}
