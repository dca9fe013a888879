using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

/// <summary>
/// An immutable formula. Formulas of the same structure are equal, so a dictionary keyed on them shares
/// subexpressions with no pool to lock or leak. Never walk one by recursion: see <see cref="ExprGraph"/>.
/// </summary>
internal sealed partial class Expr : IEquatable<Expr>
{
    private readonly UInt128 fingerprint;
    private readonly Expr[] operands;

    private Expr(Op op, Expr[] operands, UInt128 fingerprint, double value = double.NaN, string name = "")
    {
        Op = op;
        Value = value;
        Name = name;
        this.operands = operands;
        this.fingerprint = fingerprint;
    }

    public static Expr Zero { get; } = Constant(0);

    public static Expr One { get; } = Constant(1);

    public static Expr Time { get; } = Variable("t");

    public Op Op { get; }

    /// <summary>The number of a constant; NaN for anything else.</summary>
    public double Value { get; }

    /// <summary>The name of a variable. Those that the engine makes start with '#', which no user can type.</summary>
    public string Name { get; }

    public ReadOnlySpan<Expr> Operands => operands;

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Value == 0;

    public bool IsCondition => Op is >= Op.Less and <= Op.Not;

    public Expr this[int operand] => operands[operand];

    public static Expr Constant(double value) =>
        new(Op.Constant, [], Hash(Op.Constant, MemoryMarshal.AsBytes([value])), value);

    public static Expr Variable(string name) =>
        new(Op.Variable, [], Hash(Op.Variable, MemoryMarshal.AsBytes(name.AsSpan())), name: name);

    public bool Equals(Expr? other) => other is not null && fingerprint == other.fingerprint;

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => (int)(ulong)fingerprint;

    public override string ToString() => Op switch
    {
        Op.Constant => Value.ToString("R", System.Globalization.CultureInfo.InvariantCulture),
        Op.Variable => Name,
        _ => $"{Op}(…)",
    };

    private static Expr Node(Op op, params Expr[] operands)
    {
        Span<UInt128> parts = stackalloc UInt128[operands.Length];
        for (var i = 0; i < operands.Length; i++)
        {
            parts[i] = operands[i].fingerprint;
        }

        if (op is Op.Add or Op.Multiply && parts[0] > parts[1])
        {
            parts.Reverse();
        }

        return new Expr(op, operands, Hash(op, MemoryMarshal.AsBytes(parts)));
    }

    private static UInt128 Hash(Op op, ReadOnlySpan<byte> content) => XxHash128.HashToUInt128(content, (long)op);
}
