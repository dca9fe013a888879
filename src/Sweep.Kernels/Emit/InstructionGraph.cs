using System.Runtime.InteropServices;
using Sweep.Symbolic;

namespace Sweep.Kernels.Emit;

/// <summary>Makes instructions, each distinct one once, and hands out the slots of the frame.</summary>
internal sealed class InstructionGraph(int width)
{
    // Further constants share slots, and are broadcast as they are loaded, to leave the cache to the states.
    private const int MaxFullWidthConstants = 32;

    private readonly Dictionary<(Primitive, Instruction, Instruction, Instruction), Instruction> made = [];
    private readonly Dictionary<long, Instruction> constants = [];
    private int packedSlot;

    public int SlotCount { get; private set; }

    public int InstructionCount => made.Count;

    public bool HasProducts { get; private set; }

    public IReadOnlyList<(int Slot, int Element, double Value)> Constants =>
        [.. constants.Select(pair => (pair.Value.Slot, pair.Value.Element, BitConverter.Int64BitsToDouble(pair.Key)))];

    /// <summary>Copies of the tables that kernels read by address. They must live as long as any frame.</summary>
    public Dictionary<double[], double[]> PinnedTables { get; } = [];

    public int AllocateSlots(int count)
    {
        SlotCount += count;
        return SlotCount - count;
    }

    public Instruction Load(int slot, bool isFixed) => new(this, Primitive.Load, [], isFixed, slot);

    public Instruction Store(int slot, Instruction value) => new(this, Primitive.Store, [value], isFixed: false, slot);

    public Instruction Flag(Instruction mask) => new(this, Primitive.Flag, [mask], isFixed: false);

    /// <summary>A value of its own that equals another, and is never hoisted.</summary>
    public Instruction Copy(Instruction value) => new(this, Primitive.Copy, [value], isFixed: false);

    /// <summary>
    /// A product reads whole slots, so a constant, which may share one, is first copied into its own.
    /// </summary>
    public Instruction Vector(IEnumerable<Instruction> items)
    {
        Instruction[] operands = [.. items.Select(item => item.IsConstant ? Make(Primitive.Copy, item) : item)];
        return new(this, Primitive.Vector, operands, Array.TrueForAll(operands, operand => operand.IsFixed));
    }

    public Instruction Dot(Expr row, Instruction vector)
    {
        HasProducts = true;
        return new(this, Primitive.Dot, [vector], vector.IsFixed) { Row = row };
    }

    public Instruction Constant(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        if (constants.TryGetValue(bits, out var load))
        {
            return load;
        }

        var element = constants.Count < MaxFullWidthConstants ? -1 : constants.Count % width;
        if (element <= 0)
        {
            packedSlot = AllocateSlots(1);
        }

        return constants[bits] =
            new(this, Primitive.Load, [], isFixed: true, packedSlot, element) { IsConstant = true };
    }

    public Instruction Make(Primitive primitive, params Instruction[] operands)
    {
        var key = (primitive, operands[0], operands[operands.Length / 2], operands[^1]);
        ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(made, key, out _);
        return known ??= new(this, primitive, operands, Array.TrueForAll(operands, operand => operand.IsFixed));
    }

    public Instruction Add(Instruction a, Instruction b) =>
        CanFuse(b, a) ? Make(Primitive.MultiplyAdd, [.. b.Operands, a])
        : CanFuse(a, b) ? Make(Primitive.MultiplyAdd, [.. a.Operands, b])
        : Make(Primitive.Add, a, b);

    public Instruction Subtract(Instruction a, Instruction b) =>
        CanFuse(b, a) ? Make(Primitive.NegatedMultiplyAdd, [.. b.Operands, a])
        : CanFuse(a, b) ? Make(Primitive.MultiplySubtract, [.. a.Operands, b])
        : Make(Primitive.Subtract, a, b);

    // A fixed product is better computed once, outside the kernel. Whether a product has other users plays no part,
    // so a formula rounds alike in every kernel.
    private static bool CanFuse(Instruction product, Instruction other) =>
        product.Primitive == Primitive.Multiply && (!product.IsFixed || other.IsFixed);
}
