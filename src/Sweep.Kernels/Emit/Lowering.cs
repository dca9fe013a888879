using Sweep.Symbolic;

namespace Sweep.Kernels.Emit;

/// <summary>Translates formulas into instructions.</summary>
internal sealed class Lowering(InstructionGraph graph)
{
    private const int MaxPowerByMultiplying = 64;

    // A condition's entry is its mask.
    private readonly Dictionary<Expr, Instruction> lowered = [];

    public void Declare(Expr variable, Instruction load) => lowered.Add(variable, load);

    public void Lower(IEnumerable<Expr> formulas)
    {
        bool NeedsNoCode(Expr node) => node.Op is Op.Constant or Op.Table or Op.Row || lowered.ContainsKey(node);

        foreach (var node in ExprGraph.InOrder(formulas, NeedsNoCode))
        {
            lowered[node] = Translate(node);
        }
    }

    public Instruction Number(Expr node) => node.IsConstant ? graph.Constant(node.Value)
        : node.IsCondition ? lowered[node].With(Primitive.And, 1)
        : lowered[node];

    public Instruction Mask(Expr node) => node.IsCondition ? lowered[node] : !Number(node).Is(0);

    private Instruction Translate(Expr node) => node.Op switch
    {
        Op.Variable => throw new InvalidOperationException($"The variable '{node.Name}' has no slot."),
        Op.Add => Number(node[0]) + Number(node[1]),
        Op.Subtract => Number(node[0]) - Number(node[1]),
        Op.Multiply => Binary(Primitive.Multiply, node),
        Op.Divide => Binary(Primitive.Divide, node),
        Op.Negate => -Number(node[0]),
        Op.Power => Power(Number(node[0]), node[1]),
        Op.RoughPower => ElementaryFunctions.RoughPower(Number(node[0]), node[1].Value),
        Op.Exp => ElementaryFunctions.Exp(Number(node[0])),
        Op.Log => ElementaryFunctions.Log(Number(node[0])),
        Op.Sqrt => Number(node[0]).With(Primitive.Sqrt),
        Op.Abs => Number(node[0]).Abs(),
        Op.Min => Binary(Primitive.Min, node),
        Op.Max => Binary(Primitive.Max, node),
        Op.Sin => ElementaryFunctions.Sine(Number(node[0]), quarterTurnsAhead: 0),
        Op.Cos => ElementaryFunctions.Sine(Number(node[0]), quarterTurnsAhead: 1),
        Op.Tanh => ElementaryFunctions.Tanh(Number(node[0])),
        Op.Tan => ElementaryFunctions.Sine(Number(node[0]), 0) / ElementaryFunctions.Sine(Number(node[0]), 1),
        Op.Asin => ElementaryFunctions.Asin(Number(node[0])),
        Op.Acos => ElementaryFunctions.Acos(Number(node[0])),
        Op.Atan => ElementaryFunctions.Atan(Number(node[0])),
        Op.Floor => Number(node[0]).With(Primitive.Floor),
        Op.Ceil => -(-Number(node[0])).With(Primitive.Floor),
        Op.Mod => Mod(Number(node[0]), Number(node[1])),
        Op.Steps => TableLookup.Steps(node[0].TimeTable, Number(node[1])),
        Op.Series => TableLookup.Series(node[0].TimeTable, Number(node[1]), Number(node[2])),
        Op.Vector => graph.Vector(node.Operands.ToArray().Select(Number)),
        Op.Dot when node.HasNamedTable => throw new InvalidOperationException("A named table has not been bound."),
        Op.Dot or Op.Call => graph.Dot(node[0], lowered[node[1]]),
        Op.Less => Binary(Primitive.Less, node),
        Op.LessOrEqual => Binary(Primitive.LessOrEqual, node),
        Op.Equal => Binary(Primitive.Equal, node),
        Op.And => Mask(node[0]).With(Primitive.And, Mask(node[1])),
        Op.Or => Mask(node[0]).With(Primitive.Or, Mask(node[1])),
        Op.Not => node[0].IsCondition ? !Mask(node[0]) : Number(node[0]).Is(0),
        Op.If when node[2].IsZero => Mask(node[0]).With(Primitive.And, Number(node[1])),
        Op.If => Mask(node[0]).Choose(Number(node[1]), Number(node[2])),
        _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "No instruction is defined."),
    };

    private static Instruction Mod(Instruction a, Instruction b)
    {
        var remainder = b.With(Primitive.NegatedMultiplyAdd, (a / b).With(Primitive.Floor), a);
        return (remainder * b < 0).Choose(0, remainder);
    }

    private Instruction Binary(Primitive primitive, Expr node) => Number(node[0]).With(primitive, Number(node[1]));

    private Instruction Power(Instruction x, Expr exponent)
    {
        var size = Math.Abs(exponent.Value);
        if (!double.IsInteger(2 * size) || size > MaxPowerByMultiplying)
        {
            return ElementaryFunctions.Power(x, Number(exponent));
        }

        var result = double.IsInteger(size) ? null : x.With(Primitive.Sqrt);
        for (var (bits, square) = ((int)size, x); bits != 0; bits >>= 1, square *= square)
        {
            if ((bits & 1) != 0)
            {
                result = result is null ? square : result * square;
            }
        }

        result ??= graph.Constant(1);
        return exponent.Value < 0 ? graph.Constant(1) / result : result;
    }
}
