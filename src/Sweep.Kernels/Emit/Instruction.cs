using Sweep.Symbolic;

namespace Sweep.Kernels.Emit;

/// <summary>
/// The operations that every width has, each with one IEEE 754 result. A condition is a mask of all ones or all zeros.
/// </summary>
internal enum Primitive : byte
{
    Load,
    Store,
    Flag,
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,

    /// <summary>a·b + c, rounded once.</summary>
    MultiplyAdd,

    /// <summary>a·b − c, rounded once.</summary>
    MultiplySubtract,

    /// <summary>c − a·b, rounded once.</summary>
    NegatedMultiplyAdd,
    Sqrt,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Select,

    /// <summary>Shifts the bits up by the width of the fraction, which makes a small integer an exponent.</summary>
    ShiftToExponent,

    /// <summary>Shifts the bits down by the width of the fraction, which leaves the sign and the exponent.</summary>
    ShiftFromExponent,
    ShiftToHighHalf,
    ShiftFromHighHalf,
    Floor,

    /// <summary>Reads the number at each lane's own address, which is given as a whole number.</summary>
    Gather,

    /// <summary>The operands of the products with a matrix's rows. It has no value of its own.</summary>
    Vector,

    /// <summary>A row of constants times a vector, summed in order with one rounding for each entry.</summary>
    Dot,
}

/// <summary>A value in an <see cref="InstructionGraph"/>, or the storing of one.</summary>
internal sealed class Instruction(
    InstructionGraph graph, Primitive primitive, Instruction[] operands, bool isFixed, int slot = -1, int element = -1)
{
    public InstructionGraph Graph => graph;

    public Primitive Primitive => primitive;

    public Instruction[] Operands => operands;

    /// <summary>Whether it depends on constants and fixed variables alone.</summary>
    public bool IsFixed => isFixed;

    /// <summary>The slot of a load or a store.</summary>
    public int Slot => slot;

    /// <summary>For a load of one number into every lane, its place within the slot.</summary>
    public int Element => element;

    /// <summary>Whether it loads a constant, which is the same in every lane.</summary>
    public bool IsConstant { get; init; }

    /// <summary>The <see cref="Op.Row"/> of a product.</summary>
    public Expr? Row { get; init; }

    public static Instruction operator +(Instruction a, Instruction b) => a.Graph.Add(a, b);

    public static Instruction operator +(Instruction a, double b) => a + a.Graph.Constant(b);

    public static Instruction operator -(Instruction a, Instruction b) => a.Graph.Subtract(a, b);

    public static Instruction operator -(Instruction a, double b) => a + -b;

    public static Instruction operator -(Instruction a) => a.With(Primitive.Xor, -0.0);

    public static Instruction operator *(Instruction a, Instruction b) => a.With(Primitive.Multiply, b);

    public static Instruction operator *(Instruction a, double b) => a.With(Primitive.Multiply, b);

    public static Instruction operator /(Instruction a, Instruction b) => a.With(Primitive.Divide, b);

    public static Instruction operator <(Instruction a, double b) => a.With(Primitive.Less, b);

    public static Instruction operator >(Instruction a, double b) => a.Graph.Constant(b).With(Primitive.Less, a);

    public static Instruction operator !(Instruction mask) =>
        mask.With(Primitive.Xor, BitConverter.Int64BitsToDouble(-1));

    public Instruction With(Primitive operation, params Instruction[] others) =>
        graph.Make(operation, [this, .. others]);

    public Instruction With(Primitive operation, double other) => With(operation, graph.Constant(other));

    public Instruction Abs() => With(Primitive.And, BitConverter.Int64BitsToDouble(long.MaxValue));

    public Instruction Is(double value) => With(Primitive.Equal, value);

    public Instruction Choose(Instruction then, Instruction otherwise) => With(Primitive.Select, then, otherwise);

    public Instruction Choose(double then, Instruction otherwise) => Choose(graph.Constant(then), otherwise);
}
