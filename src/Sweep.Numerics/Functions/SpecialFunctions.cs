using static Sweep.Numerics.Functions.Elementary;

namespace Sweep.Numerics.Functions;

/// <summary>
/// The functions behind the normal, gamma and beta distributions. They rest on <see cref="Elementary"/>, since a
/// library's would call the system's and differ between processors. Formulas are numbered as in NIST's DLMF.
/// </summary>
internal static class SpecialFunctions
{
    // A term, or a change, this small beside the whole is lost to rounding.
    private const double Converged = 2.3e-16;

    // A series or continued fraction takes a few times the square root of its shapes, which are far below 10^10.
    private const int MaxTerms = 1_000_000;

    // Below this, erf's Taylor series is short and 1 − erf loses no digits.
    private const double MaxErfArgument = 0.5;

    // The trapezoid rule's error in erfc is exp(−π²/h²), and 13 of its nodes reach as far out as matters.
    private const double NodeSpacing = 0.5;
    private static readonly double[] NodeWeights =
        [.. Enumerable.Range(1, 13).Select(n => Exp(-n * n * NodeSpacing * NodeSpacing))];

    private static readonly double RootPi = Math.Sqrt(Math.PI);

    private static DoubleDouble LogRootTwoPi => new(0.9189385332046728, -3.8782941580672414e-17);

    /// <summary>Stirling's series (5.11.1), from its last term to its first, in odd powers of 1/x.</summary>
    private static ReadOnlySpan<double> StirlingSeries =>
        [-3617.0 / 122400, 1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    /// <summary>log Γ(x), for x above zero.</summary>
    public static double GammaLn(double x) => x is 1 or 2 ? 0 : WideGammaLn(x).High;

    public static double BetaLn(double a, double b) => WideBetaLn(a, b).High;

    public static double Erfc(double x) => x switch
    {
        <= -MaxErfArgument => 2 - Erfc(-x),
        < MaxErfArgument => 1 - Erf(x),
        > 30 => 0,
        _ => Exp(-DoubleDouble.Product(x, x)) * ScaledErfc(x),
    };

    /// <summary>Newton's method, on erf near the middle and on the logarithm of erfc in the tail.</summary>
    public static double ErfcInv(double p)
    {
        if (p is > 1 or <= 0)
        {
            return p > 1 ? -ErfcInv(2 - p) : double.PositiveInfinity;
        }

        // Both curves bend one way only, so the steps shrink steadily, and the one after a small one is lost to
        // rounding.
        var isCentral = p >= 0.47;
        var x = isCentral ? 0 : Math.Sqrt(-Log(p));
        double step;
        do
        {
            if (isCentral)
            {
                step = (1 - p - Erf(x)) * RootPi / 2 * Exp(x * x);
            }
            else
            {
                var scaled = ScaledErfc(x);
                step = (WideLog(scaled) - DoubleDouble.Product(x, x) - WideLog(p)).High * RootPi / 2 * scaled;
            }

            x += step;
        }
        while (Math.Abs(step) > 1e-9 * x);

        return x;
    }

    /// <summary>The chance that a gamma variable of scale 1 is below x.</summary>
    public static double GammaLowerRegularized(double shape, double x) =>
        x < shape + 1 ? GammaSeries(shape, x) : 1 - GammaFraction(shape, x);

    public static double GammaUpperRegularized(double shape, double x) =>
        x < Math.Max(shape, 1) ? 1 - GammaSeries(shape, x) : GammaFraction(shape, x);

    /// <summary>The chance that a beta variable is below x.</summary>
    public static double BetaRegularized(double a, double b, double x)
    {
        if (x is <= 0 or >= 1)
        {
            return x <= 0 ? 0 : 1;
        }

        var front = Exp((WideLog(x) * a) + (WideLog(DoubleDouble.Sum(1, -x)) * b) - WideBetaLn(a, b));
        return x < (a + 1) / (a + b + 2)
            ? front / (a * BetaFraction(a, b, x))
            : 1 - (front / (b * BetaFraction(b, a, 1 - x)));
    }

    private static DoubleDouble WideBetaLn(double a, double b) =>
        WideGammaLn(a) + WideGammaLn(b) - WideGammaLn(DoubleDouble.Sum(a, b));

    // Γ(x + 1) = x Γ(x) raises the argument to where Stirling's series is exact to rounding.
    private static DoubleDouble WideGammaLn(DoubleDouble x)
    {
        DoubleDouble product = 1;
        for (; x.High is > 0 and < 10; x += 1)
        {
            product *= x;
        }

        var series = 0.0;
        foreach (var coefficient in StirlingSeries)
        {
            series = (series / (x.High * x.High)) + coefficient;
        }

        return ((x - 0.5) * WideLog(x)) - x + LogRootTwoPi + (series / x.High) - WideLog(product);
    }

    // 7.6.1
    private static double Erf(double x)
    {
        var sum = 0.0;
        for (var n = 13; n > 0; n--)
        {
            sum = -x * x / n * (sum + (1.0 / ((2 * n) + 1)));
        }

        return 2 / RootPi * (x + (x * sum));
    }

    /// <summary>
    /// exp(x²) erfc x, by the trapezoid rule on its integral (7.7.1) and the residue at that integral's pole.
    /// </summary>
    private static double ScaledErfc(double x)
    {
        var sum = 0.0;
        for (var n = NodeWeights.Length; n > 0; n--)
        {
            sum += NodeWeights[n - 1] / ((n * n * NodeSpacing * NodeSpacing) + (x * x));
        }

        var pole = x < Math.PI / NodeSpacing ? 2 * Exp(x * x) / ExpMinusOne(2 * Math.PI / NodeSpacing * x) : 0;
        return (NodeSpacing / Math.PI * ((1 / x) + (2 * x * sum))) - pole;
    }

    /// <summary>xᵃ e⁻ˣ / Γ(a).</summary>
    private static double GammaFront(double shape, double x) => x is <= 0 or double.PositiveInfinity
        ? 0
        : Exp((WideLog(x) * shape) - x - WideGammaLn(shape));

    // 8.7.1
    private static double GammaSeries(double shape, double x)
    {
        var term = 1.0;
        var sum = 1.0;
        for (var n = 1; n < MaxTerms && term > Converged / 4 * sum; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return GammaFront(shape, x) / shape * sum;
    }

    // 8.9.2, with its steps taken two at a time.
    private static double GammaFraction(double shape, double x) => GammaFront(shape, x) is var front && front == 0
        ? 0
        : front / ContinuedFraction(x - shape + 1, n => (n * (shape - n), x - shape + (2 * n) + 1));

    // 8.17.22
    private static double BetaFraction(double a, double b, double x) => ContinuedFraction(1, n =>
    {
        var m = n / 2;
        var numerator = n % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
        return (numerator * x / ((a + (n - 1)) * (a + n)), 1);
    });

    /// <summary>first + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method.</summary>
    private static double ContinuedFraction(double first, Func<int, (double Numerator, double Denominator)> term)
    {
        // A ratio that happens to be zero is moved just off it, and the next step undoes that.
        static double OffZero(double ratio) => ratio == 0 ? 1e-300 : ratio;

        var value = first;
        var above = first;
        var below = 0.0;
        var wasStill = false;
        for (var n = 1; n < MaxTerms; n++)
        {
            var (numerator, denominator) = term(n);
            above = OffZero(denominator + (numerator / above));
            below = 1 / OffZero(denominator + (numerator * below));
            value *= above * below;

            // Odd and even steps can differ greatly in size, so one of each must change nothing.
            var isStill = !(Math.Abs((above * below) - 1) > Converged);
            if (isStill && wasStill)
            {
                break;
            }

            wasStill = isStill;
        }

        return value;
    }
}
