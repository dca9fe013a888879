namespace Sweep.Symbolic;

// Building a formula folds its constants and drops zeros and ones, which is what keeps derivatives sparse.
internal sealed partial class Expr
{
    public static implicit operator Expr(double value) => Constant(value);

    public static Expr operator +(Expr a, Expr b) => Apply(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Apply(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Apply(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Apply(Op.Divide, a, b);

    public static Expr operator -(Expr a) => Apply(Op.Negate, a);

    public static Expr operator <(Expr a, Expr b) => Apply(Op.Less, a, b);

    public static Expr operator >(Expr a, Expr b) => Apply(Op.Less, b, a);

    public static Expr operator <=(Expr a, Expr b) => Apply(Op.LessOrEqual, a, b);

    public static Expr operator >=(Expr a, Expr b) => Apply(Op.LessOrEqual, b, a);

    public static Expr operator &(Expr a, Expr b) => Apply(Op.And, a, b);

    public static Expr operator |(Expr a, Expr b) => Apply(Op.Or, a, b);

    public static Expr operator !(Expr a) => Apply(Op.Not, a);

    public static Expr AreEqual(Expr a, Expr b) => Apply(Op.Equal, a, b);

    public static Expr IsFinite(Expr a) => Abs(a) < double.PositiveInfinity;

    public static Expr Pow(Expr a, Expr b) => Apply(Op.Power, a, b);

    public static Expr Exp(Expr a) => Apply(Op.Exp, a);

    public static Expr Log(Expr a) => Apply(Op.Log, a);

    public static Expr Sqrt(Expr a) => Apply(Op.Sqrt, a);

    public static Expr Abs(Expr a) => Apply(Op.Abs, a);

    /// <summary>a if a &lt; b, else b: a NaN passes through only as the second operand.</summary>
    public static Expr Min(Expr a, Expr b) => Apply(Op.Min, a, b);

    /// <summary>a if a &gt; b, else b: a NaN passes through only as the second operand.</summary>
    public static Expr Max(Expr a, Expr b) => Apply(Op.Max, a, b);

    public static Expr Floor(Expr a) => Apply(Op.Floor, a);

    public static Expr Mod(Expr a, Expr b) => Apply(Op.Mod, a, b);

    public static Expr If(Expr condition, Expr then, Expr otherwise) => Apply(Op.If, condition, then, otherwise);

    public static Expr Sum(IEnumerable<Expr> terms)
    {
        var sum = Zero;
        foreach (var term in terms)
        {
            sum += term;
        }

        return sum;
    }

    public static Expr Apply(Op op, params Expr[] operands) => op switch
    {
        Op.Vector => Vector(operands),
        Op.Dot => Dot(operands[0].Row, operands[1]),
        Op.Steps when operands[1].IsConstant => operands[0].TimeTable.StepAt(operands[1].Value),
        Op.Series when operands[2].IsConstant => operands[0].TimeTable.LineAt(operands[2].Value, operands[1]),
        Op.Steps or Op.Series or Op.Increase or Op.Call => Node(op, operands),
        _ => Fold(op, operands[0], operands[operands.Length / 2], operands[^1]) ?? Node(op, operands),
    };

    private static Expr? Fold(Op op, Expr a, Expr b, Expr c) => a.IsConstant && b.IsConstant && c.IsConstant
        ? Constant(Arithmetic.Compute(op, a.Value, b.Value, c.Value))
        : Simplify(op, a, b, c);

    private static Expr? Simplify(Op op, Expr a, Expr b, Expr c) => op switch
    {
        Op.Add when a.IsZero => b,
        Op.Add or Op.Subtract when b.IsZero => a,
        Op.Add when b.Op == Op.Negate => a - b[0],
        Op.Add when a.Op == Op.Negate => b - a[0],
        Op.Subtract when a.IsZero => -b,
        Op.Subtract when a.Equals(b) => Zero,
        Op.Subtract when b.Op == Op.Negate => a + b[0],
        Op.Subtract when a.Op == Op.Negate => -(a[0] + b),
        Op.Multiply when a.IsZero || b.IsZero => Zero,
        Op.Multiply when a.Value == 1 => b,
        Op.Multiply or Op.Divide or Op.Power when b.Value == 1 => a,
        Op.Multiply when a.Value == -1 => -b,
        Op.Multiply or Op.Divide when b.Value == -1 => -a,
        Op.Divide when a.IsZero => Zero,
        Op.Multiply or Op.Divide when a.Op == Op.Negate => -Apply(op, a[0], b),
        Op.Multiply or Op.Divide when b.Op == Op.Negate => -Apply(op, a, b[0]),
        Op.Negate when a.Op == Op.Negate => a[0],
        Op.Power when b.IsZero => One,
        Op.And or Op.Or when a.IsConstant => Apply(op, b, a),
        Op.And when b.IsZero => Zero,
        Op.Or when b.IsConstant && !b.IsZero => One,
        Op.And or Op.Or when b.IsConstant && a.IsCondition => a,
        Op.If when a.IsConstant => a.IsZero ? c : b,
        Op.If when b.Equals(c) => b,
        _ => null,
    };
}
