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
        Op.Power or Op.RoughPower => Math.Pow(a, b),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Abs => Math.Abs(a),
        Op.Min => a < b ? a : b,
        Op.Max => a > b ? a : b,
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tanh => Math.Tanh(a),
        Op.Less => Number(a < b),
        Op.LessOrEqual => Number(a <= b),
        Op.Equal => Number(a == b),
        Op.And => Number(a != 0 && b != 0),
        Op.Or => Number(a != 0 || b != 0),
        Op.Not => Number(a == 0),
        Op.If => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "A leaf has no operands to compute with."),
    };

    private static double Number(bool condition) => condition ? 1 : 0;
}
