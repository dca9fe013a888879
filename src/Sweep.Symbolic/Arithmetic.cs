using Sweep.Numerics.Functions;

namespace Sweep.Symbolic;

/// <summary>The meaning of each operation on plain numbers.</summary>
internal static class Arithmetic
{
    public static double Compute(Op op, double a, double b, double c) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Power or Op.RoughPower => Elementary.Pow(a, b),
        Op.Exp => Elementary.Exp(a),
        Op.Log => Elementary.Log(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Abs => Math.Abs(a),
        Op.Min => a < b ? a : b,
        Op.Max => a > b ? a : b,
        Op.Sin => Elementary.Sin(a),
        Op.Cos => Elementary.Cos(a),
        Op.Tanh => Elementary.Tanh(a),
        Op.Less => Number(a < b),
        Op.LessOrEqual => Number(a <= b),
        Op.Equal => Number(a == b),
        Op.And => Number(a != 0 && b != 0),
        Op.Or => Number(a != 0 || b != 0),
        Op.Not => Number(a == 0),
        Op.If => a != 0 ? b : c,
        Op.Floor => Math.Floor(a),
        Op.Ceil => Math.Ceiling(a),
        Op.Mod => Mod(a, b),
        Op.Tan => Elementary.Tan(a),
        Op.Asin => Elementary.Asin(a),
        Op.Acos => Elementary.Acos(a),
        Op.Atan => Elementary.Atan(a),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on plain numbers."),
    };

    // A quotient that rounds up to a whole number, as 1/0.1 does, would leave a remainder of the wrong sign.
    private static double Mod(double a, double b)
    {
        var remainder = Math.FusedMultiplyAdd(-b, Math.Floor(a / b), a);
        return remainder * b < 0 ? 0 : remainder;
    }

    private static double Number(bool condition) => condition ? 1 : 0;
}
