using static System.Math;

namespace Sweep.Numerics.Functions;

/// <summary>
/// The elementary functions, with the same bits on every machine: the system's library picks its code by processor.
/// Each sums the leading terms of a Taylor series in twice the precision, so its error is under 0.7 of the last place,
/// and a result such as 10^6 is exact.
/// </summary>
internal static partial class Elementary
{
    // Beyond these the exponential is infinite, or zero.
    private const double MaxExponent = 710;
    private const double MinExponent = -746;

    // Below this, x² is lost beside x, so a function that starts as x is x.
    private const double Negligible = 1e-17;

    private static DoubleDouble Ln2 => new(0.6931471805599453, 2.3190468138462996e-17);

    private static DoubleDouble Ln10 => new(2.302585092994046, -2.1707562233822494e-16);

    private static DoubleDouble TwoThirds => new(0.6666666666666666, 3.700743415417188e-17);

    /// <summary>(eˣ − 1 − x − x²/2)/x³.</summary>
    private static ReadOnlySpan<double> ExpSeries =>
    [
        1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
        1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800, 1.0 / 87178291200,
    ];

    /// <summary>(atanh x − x − x³/3)/x⁵, in powers of x².</summary>
    private static ReadOnlySpan<double> AtanhSeries =>
    [
        1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15,
        1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27,
    ];

    public static double Exp(double x) => Exp(new DoubleDouble(x, 0));

    public static double Exp(DoubleDouble x)
    {
        if (x.High is not (> MinExponent and < MaxExponent))
        {
            return x.High < 0 ? 0 : x.High * double.PositiveInfinity;
        }

        var excess = ReduceExponential(x, out var doublings);
        var sum = DoubleDouble.Normalized(1, excess.High);
        return ScaleB(sum.High + (sum.Low + excess.Low), doublings);
    }

    /// <summary>eˣ − 1, with no digits lost near zero.</summary>
    public static double ExpMinusOne(double x) => Abs(x) switch
    {
        < Negligible => x,
        < 50 => WideExpMinusOne(x).High,
        _ => Exp(x) - 1,
    };

    public static double Tanh(double x)
    {
        if (Abs(x) is < Negligible or double.NaN)
        {
            return x;
        }

        // Past 20 it rounds to 1.
        var rise = WideExpMinusOne(2 * Min(Abs(x), 20));
        return CopySign((rise / (rise + 2)).High, x);
    }

    public static double Log(double x) => IsOrdinary(x) ? WideLog(x).High : LogOfSpecial(x);

    public static double Log10(double x) => IsOrdinary(x) ? (WideLog(x) / Ln10).High : LogOfSpecial(x);

    /// <summary>The logarithm of a finite number above zero, to about 19 digits.</summary>
    public static DoubleDouble WideLog(DoubleDouble x)
    {
        var exponent = ILogB(x.High);
        var nearOne = ScaleB(x.High, -exponent);
        if (nearOne > Sqrt(2))
        {
            nearOne *= 0.5;
            exponent++;
        }

        // log m = 2 atanh((m − 1)/(m + 1))
        var low = x.Low == 0 ? 0 : ScaleB(x.Low, -exponent);
        var ratio = DoubleDouble.Sum(nearOne - 1, low) / (DoubleDouble.Sum(nearOne, 1) + low);
        var square = ratio * ratio;
        var series = TwoThirds + (2 * square.High * Polynomial(square.High, AtanhSeries));
        return (Ln2 * exponent) + new DoubleDouble(2 * ratio.High, 2 * ratio.Low) + (ratio * square * series);
    }

    /// <summary>A power, with the special cases of IEEE 754.</summary>
    public static double Pow(double x, double y)
    {
        var size = Abs(x);
        if (y == 0 || x == 1 || (size == 1 && double.IsInfinity(y)))
        {
            return 1;
        }

        if (x < 0 && IsOrdinary(size) && Floor(y) != y)
        {
            return double.NaN;
        }

        var logarithm = IsOrdinary(size) ? WideLog(size) : LogOfSpecial(size);
        var rough = y * logarithm.High;
        var power = Abs(rough) < -MinExponent ? Exp(logarithm * y) : Exp(rough);
        return double.IsNegative(x) && double.IsOddInteger(y) ? -power : power;
    }

    private static bool IsOrdinary(double x) => x is > 0 and < double.PositiveInfinity;

    private static double LogOfSpecial(double x) => x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;

    private static DoubleDouble WideExpMinusOne(double x)
    {
        var excess = ReduceExponential(x, out var doublings);
        var scale = ScaleB(1, doublings);
        return DoubleDouble.Sum(scale, -1) + (excess * scale);
    }

    /// <summary>The excess in eˣ = 2^doublings · (1 + excess).</summary>
    private static DoubleDouble ReduceExponential(DoubleDouble x, out int doublings)
    {
        var whole = Round(x.High * (1 / Ln2.High));
        doublings = (int)whole;
        var rest = FusedMultiplyAdd(-whole, Ln2.High, x.High);
        var restLow = x.Low - (whole * Ln2.Low);
        var halfSquare = DoubleDouble.Product(0.5 * rest, rest);
        var leading = DoubleDouble.Normalized(rest, halfSquare.High);
        var tail = rest * rest * rest * Polynomial(rest, ExpSeries);
        var small = leading.Low + halfSquare.Low + (restLow * (1 + leading.High + tail));
        return DoubleDouble.Sum(leading.High, tail + small);
    }

    /// <summary>
    /// The even and the odd terms are summed side by side, which halves the wait. Their count is even.
    /// </summary>
    private static double Polynomial(double x, ReadOnlySpan<double> coefficients)
    {
        var square = x * x;
        var even = coefficients[^2];
        var odd = coefficients[^1];
        for (var k = coefficients.Length - 4; k >= 0; k -= 2)
        {
            even = FusedMultiplyAdd(even, square, coefficients[k]);
            odd = FusedMultiplyAdd(odd, square, coefficients[k + 1]);
        }

        return FusedMultiplyAdd(odd, x, even);
    }
}
