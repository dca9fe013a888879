using static System.Math;

namespace Sweep.Numerics.Functions;

internal static partial class Elementary
{
    /// <summary>A larger angle is known to no better than a degree, so its sine is NaN.</summary>
    public const double MaxAngle = 1e14;

    // What is left of π/2 after the two doubles of a quarter turn.
    private const double QuarterTurnRemainder = -1.4973849048591698e-33;

    private static DoubleDouble QuarterTurn => new(PI / 2, 6.123233995736766e-17);

    /// <summary>(sin x − x + x³/6)/x⁵, in powers of −x².</summary>
    private static ReadOnlySpan<double> SineSeries =>
    [
        1.0 / 120, 1.0 / 5040, 1.0 / 362880, 1.0 / 39916800, 1.0 / 6227020800, 1.0 / 1307674368000,
        1.0 / 355687428096000, 1.0 / 121645100408832000,
    ];

    /// <summary>(x − atan x)/x³, in powers of −x².</summary>
    private static ReadOnlySpan<double> AtanSeries =>
    [
        1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13,
        1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25,
    ];

    public static double Sin(double x) => x == 0 ? x : Sine(x, quarterTurnsAhead: 0).High;

    public static double Cos(double x) => Sine(x, quarterTurnsAhead: 1).High;

    public static double Tan(double x) => x == 0 ? x : (Sine(x, 0) / Sine(x, 1)).High;

    public static double Atan(double x) => CopySign(Angle(Min(Abs(x), 1 / Negligible), 1).High, x);

    public static double Asin(double x) => CopySign(Angle(Abs(x), OtherSide(x)).High, x);

    public static double Acos(double x)
    {
        var angle = Angle(OtherSide(x), Abs(x));
        return x < 0 ? ((QuarterTurn * 2) - angle).High : angle.High;
    }

    private static DoubleDouble Sine(double x, int quarterTurnsAhead)
    {
        if (!(Abs(x) <= MaxAngle))
        {
            return double.NaN;
        }

        var turns = Round(x * (2 / PI));
        var rest = FusedMultiplyAdd(-turns, QuarterTurn.High, x)
            - DoubleDouble.Product(turns, QuarterTurn.Low)
            - (turns * QuarterTurnRemainder);
        var square = rest * rest;
        var series = (TwoThirds * -0.25) + (square.High * Polynomial(-square.High, SineSeries));
        var sine = rest + (rest * square * series);
        var quadrant = ((long)turns + quarterTurnsAhead) & 3;
        var size = quadrant % 2 == 0 ? sine : OtherSide(sine);
        return quadrant < 2 ? size : -size;
    }

    /// <summary>√(1 − x²).</summary>
    private static DoubleDouble OtherSide(DoubleDouble x) => ((1 - x) * (1 + x)).Sqrt();

    /// <summary>The angle of a point in the first quadrant.</summary>
    private static DoubleDouble Angle(DoubleDouble y, DoubleDouble x)
    {
        if (y.High > x.High)
        {
            return QuarterTurn - Angle(x, y);
        }

        // Adding a point's distance to its x halves its angle. The series is short once that is under π/16.
        var parts = 1;
        while (y.High > 0.2 * x.High)
        {
            x += ((x * x) + (y * y)).Sqrt();
            parts *= 2;
        }

        var slope = y / x;
        var square = slope.High * slope.High;
        return (slope - (slope.High * square * Polynomial(-square, AtanSeries))) * parts;
    }
}
