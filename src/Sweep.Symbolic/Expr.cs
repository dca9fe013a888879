using System.Globalization;
using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

/// <summary>
/// An immutable formula. Formulas of the same structure are equal, so a dictionary keyed on them shares
/// subexpressions with no pool to lock or leak. Never walk one by recursion: see <see cref="ExprGraph"/>.
/// </summary>
internal sealed partial class Expr : IEquatable<Expr>
{
    // A hash this long stands in for the structure, so that comparing two formulas never walks them.
    private readonly Fingerprint fingerprint;
    private readonly Expr[] operands;
    private readonly object? payload;

    private Expr(Op op, Expr[] operands, Fingerprint fingerprint, object? payload = null, double value = double.NaN)
    {
        Op = op;
        Value = value;
        this.operands = operands;
        this.fingerprint = fingerprint;
        this.payload = payload;
        HasNamedTable = payload is TableRow { Table.IsNamed: true };
        HasProduct = op == Op.Dot;
        foreach (var operand in operands)
        {
            HasNamedTable |= operand.HasNamedTable;
            HasProduct |= operand.HasProduct;
        }
    }

    public static Expr Zero { get; } = Constant(0);

    public static Expr One { get; } = Constant(1);

    public static Expr Time { get; } = Variable("t");

    public Op Op { get; }

    /// <summary>The number of a constant; NaN for anything else.</summary>
    public double Value { get; }

    /// <summary>The name of a variable. Those that the engine makes start with '#', which no user can type.</summary>
    public string Name => payload as string ?? "";

    public ReadOnlySpan<Expr> Operands => operands;

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Value == 0;

    public bool IsCondition => Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not;

    public bool IsSum => Op is Op.Add or Op.Subtract;

    /// <summary>Whether it is a square root, or a power whose exponent may not be whole.</summary>
    public bool IsRoot => Op == Op.Sqrt || (Op == Op.Power && !double.IsInteger(operands[1].Value));

    /// <summary>Whether there is an <see cref="Op.Dot"/> anywhere within it.</summary>
    public bool HasProduct { get; }

    /// <summary>Whether it depends on inputs that are entries of a table, and so are not among its variables.</summary>
    public bool HasNamedTable { get; }

    public Expr this[int operand] => operands[operand];

    public static Expr Constant(double value) =>
        new(Op.Constant, [], Hash(Op.Constant, MemoryMarshal.AsBytes([value])), value: value);

    public static Expr Variable(string name) =>
        new(Op.Variable, [], Hash(Op.Variable, MemoryMarshal.AsBytes(name.AsSpan())), name);

    public bool Equals(Expr? other) =>
        other is not null && fingerprint.Low == other.fingerprint.Low && fingerprint.High == other.fingerprint.High;

    public override bool Equals(object? obj) => Equals(obj as Expr);

    public override int GetHashCode() => (int)fingerprint.Low;

    public override string ToString() => Op switch
    {
        Op.Constant => Value.ToString("R", CultureInfo.InvariantCulture),
        Op.Variable => Name,
        _ => $"{Op}(…)",
    };

    private static Expr Node(Op op, Expr[] operands, object? payload = null)
    {
        var parts = op == Op.Vector ? new Fingerprint[operands.Length] : stackalloc Fingerprint[operands.Length];
        for (var i = 0; i < operands.Length; i++)
        {
            parts[i] = operands[i].fingerprint;
        }

        if (op is Op.Add or Op.Multiply && parts[0].Follows(parts[1]))
        {
            parts.Reverse();
        }

        return new Expr(op, operands, Hash(op, MemoryMarshal.AsBytes(parts)), payload);
    }

    private static Fingerprint Hash(Op op, ReadOnlySpan<byte> content) => Fingerprint.Of(content, (long)op);
}
