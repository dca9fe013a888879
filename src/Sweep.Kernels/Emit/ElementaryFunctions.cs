using Sweep.Numerics.Functions;

namespace Sweep.Kernels.Emit;

/// <summary>
/// The elementary functions from primitives alone, so that every width and machine gives the same bits.
/// Each reduces its argument to a short interval, where a Taylor series is exact to rounding.
/// </summary>
internal static class ElementaryFunctions
{
    private const double TwoTo52 = 4503599627370496;
    private const double ExponentBias = 1023;

    // Adding this pushes the fraction off the end of the number, which rounds it to an integer.
    private const double RoundingShift = 1.5 * TwoTo52;

    private const double Ln2 = 0.6931471805599453;
    private const double Ln2Remainder = 2.3190468138462996e-17;

    public static Instruction Exp(Instruction x)
    {
        var (doublings, excess) = ReduceExponential(Clamp(x, -746, 710));
        // Two factors reach both the subnormal numbers and infinity, where one exponent field could not.
        var half = Round(doublings * 0.5);
        return (excess + 1) * PowerOfTwo(half) * PowerOfTwo(doublings - half);
    }

    public static Instruction Log(Instruction x)
    {
        var graph = x.Graph;
        var isSubnormal = x < 2.2250738585072014e-308;
        var normal = isSubnormal.Choose(x * TwoTo52, x);
        var fraction = normal.With(Primitive.And, BitConverter.Int64BitsToDouble((1L << 52) - 1)).With(Primitive.Or, 1);
        var isLarge = fraction > Math.Sqrt(2);
        var exponent = normal.With(Primitive.ShiftFromExponent).With(Primitive.Or, TwoTo52) - (TwoTo52 + ExponentBias)
            - isSubnormal.With(Primitive.And, 52) + isLarge.With(Primitive.And, 1);
        var nearOne = isLarge.Choose(fraction * 0.5, fraction);

        // log m = 2 atanh((m − 1)/(m + 1))
        var ratio = (nearOne - 1) / (nearOne + 1);
        var series = Polynomial(ratio * ratio, 11, k => 2.0 / ((2 * k) + 1));
        var finite = (exponent * Ln2Remainder) + (ratio * series) + (exponent * Ln2);
        var ofPositive = x.Is(double.PositiveInfinity).Choose(x, finite);
        return (x > 0).Choose(ofPositive, x.Is(0).Choose(double.NegativeInfinity, graph.Constant(double.NaN)));
    }

    public static Instruction Power(Instruction x, Instruction y)
    {
        var size = Exp(y * Log(x.Abs()));
        var isEven = (Round(y * 0.5) * 2).With(Primitive.Equal, y);
        var isWhole = Round(y).With(Primitive.Equal, y);
        var ofNegative = isEven.Choose(size, isWhole.Choose(-size, x.Graph.Constant(double.NaN)));
        return y.Is(0).Choose(1, (x < 0).Choose(ofNegative, size));
    }

    /// <summary>
    /// The high half of a positive number's bits is nearly linear in its logarithm. The result must stay a normal
    /// number.
    /// </summary>
    public static Instruction RoughPower(Instruction x, double y)
    {
        const double HighHalfOfOne = ExponentBias * (1 << 20);
        var highHalf = x.With(Primitive.ShiftFromHighHalf).With(Primitive.Or, TwoTo52) - (TwoTo52 + HighHalfOfOne);
        return ((highHalf * y) + (TwoTo52 + HighHalfOfOne)).With(Primitive.ShiftToHighHalf);
    }

    public static Instruction Sine(Instruction x, int quarterTurnsAhead)
    {
        var turns = Round(x * (2 / Math.PI));
        var rest = x - (turns * (Math.PI / 2)) - (turns * 6.123233995736766e-17) - (turns * -1.4973849048591698e-33);
        var square = rest * rest;
        var sine = rest * Polynomial(square, 9, k => Sign(k) / Factorial((2 * k) + 1));
        var cosine = Polynomial(square, 10, k => Sign(k) / Factorial(2 * k));

        // The quadrant is one of −1, 0, 1 and 2.
        var ahead = turns + quarterTurnsAhead;
        var quadrant = ahead - (Round((ahead * 0.25) - 0.125) * 4);
        var size = quadrant.Abs().Is(1).Choose(cosine, sine);
        var value = ((quadrant - 0.5).Abs() > 1).Choose(-size, size);
        return (x.Abs() > Elementary.MaxAngle).Choose(double.NaN, value);
    }

    public static Instruction Tanh(Instruction x)
    {
        var (doublings, excess) = ReduceExponential(Clamp(x, -20, 20) * 2);
        var scale = PowerOfTwo(doublings);
        var expMinusOne = scale - 1 + (scale * excess);
        return expMinusOne / (expMinusOne + 2);
    }

    public static Instruction Atan(Instruction x) => WithSignOf(x, Angle(x.Abs(), x.Graph.Constant(1)));

    public static Instruction Asin(Instruction x) => WithSignOf(x, Angle(x.Abs(), OtherSide(x)));

    public static Instruction Acos(Instruction x)
    {
        var angle = Angle(OtherSide(x), x.Abs());
        return (x < 0).Choose(-angle + Math.PI, angle);
    }

    /// <summary>The angle of a point in the first quadrant.</summary>
    private static Instruction Angle(Instruction y, Instruction x)
    {
        var isSteep = x.With(Primitive.Less, y);
        var slope = isSteep.Choose(x, y) / isSteep.Choose(y, x);

        // atan s = π/4 + atan((s − 1)/(s + 1)) brings every slope within tan(π/8) of zero.
        var isTurned = slope > Math.Sqrt(2) - 1;
        var rest = isTurned.Choose((slope - 1) / (slope + 1), slope);
        var series = Polynomial(rest * rest, 21, k => Sign(k) / ((2 * k) + 1));
        var angle = isTurned.With(Primitive.And, Math.PI / 4) + (rest * series);
        return isSteep.Choose(-angle + (Math.PI / 2), angle);
    }

    /// <summary>√(1 − x²), with no digits lost near ±1.</summary>
    private static Instruction OtherSide(Instruction x) => ((-x + 1) * (x + 1)).With(Primitive.Sqrt);

    private static Instruction WithSignOf(Instruction x, Instruction size) =>
        size.With(Primitive.Or, x.With(Primitive.And, -0.0));

    /// <summary>exp x = 2^doublings · (1 + excess).</summary>
    private static (Instruction Doublings, Instruction Excess) ReduceExponential(Instruction x)
    {
        var doublings = Round(x * (1 / Ln2));
        var rest = x - (doublings * Ln2) - (doublings * Ln2Remainder);
        return (doublings, rest * Polynomial(rest, 13, k => 1 / Factorial(k + 1)));
    }

    // NaN passes through, being the second operand.
    private static Instruction Clamp(Instruction x, double low, double high) =>
        x.Graph.Constant(high).With(Primitive.Min, x.Graph.Constant(low).With(Primitive.Max, x));

    private static Instruction Round(Instruction x) => x + RoundingShift - RoundingShift;

    private static Instruction PowerOfTwo(Instruction exponent) =>
        (exponent + (TwoTo52 + ExponentBias)).With(Primitive.ShiftToExponent);

    private static Instruction Polynomial(Instruction x, int terms, Func<int, double> coefficient)
    {
        var sum = x.Graph.Constant(coefficient(terms - 1));
        for (var k = terms - 2; k >= 0; k--)
        {
            sum = (sum * x) + coefficient(k);
        }

        return sum;
    }

    private static double Sign(int k) => k % 2 == 0 ? 1 : -1;

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
}
