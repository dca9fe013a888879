namespace Sweep.Kernels.Emit;

/// <summary>A register, a slot of the frame, or one number of a slot that stands for every lane.</summary>
internal readonly record struct Place(int Index, bool IsRegister, int Element = -1);

/// <summary>An operation on places. A copy to or from a slot is a store or a load.</summary>
internal sealed record Move(Primitive Primitive, Place Target, Place[] Sources)
{
    /// <summary>Marks where one method ends and the next begins. No register holds a value across it.</summary>
    public static Move Boundary { get; } = new(Primitive.Load, default, []);
}

/// <summary>
/// Fits a schedule into as many locals as the processor has registers, evicting the value that is needed latest.
/// Left to itself the JIT spills to a stack that is not aligned for wide vectors, and gives up on many locals.
/// </summary>
internal sealed class RegisterAllocator(List<Operation> schedule, int registerCount, Func<int, int> spillSlot)
{
    // The JIT stops optimising a method at 8,000 references to locals or 60,000 bytes of IL.
    private const int MovesPerMethod = 1400;

    private readonly Residence?[] registers = new Residence?[registerCount];
    private readonly Dictionary<Operation, Residence> residences = [];
    private readonly Stack<int> freeSpills = [];
    private readonly List<Move> moves = [];
    private int spillCount;

    public List<Move> Allocate()
    {
        var methodStart = 0;
        foreach (var operation in schedule)
        {
            if (moves.Count - methodStart >= MovesPerMethod)
            {
                Array.ForEach([.. registers.OfType<Residence>()], Evict);
                moves.Add(Move.Boundary);
                methodStart = moves.Count;
            }

            Assign(operation);
        }

        return moves;
    }

    private void Assign(Operation operation)
    {
        var operands = Array.ConvertAll(operation.Operands, ResidenceOf);
        var distinct = operands.Distinct().ToArray();
        foreach (var operand in distinct)
        {
            operand.Uses.Dequeue();
        }

        foreach (var operand in distinct.Where(operand => operand.Register < 0 && operand.Uses.Count > 0))
        {
            TryCache(operand, distinct);
        }

        var sources = Array.ConvertAll(operands, operand => operand.Place);
        // Spill slots are freed last, or making room for the result could overwrite an operand.
        var dead = Array.FindAll(distinct, operand => operand.Uses.Count == 0);
        Array.ForEach(dead, Vacate);
        switch (operation.Primitive)
        {
            case Primitive.Store:
                moves.Add(new Move(Primitive.Copy, new Place(operation.Slot, false), sources));
                operands[0].Slot = operands[0].Slot < 0 ? operation.Slot : operands[0].Slot;
                break;
            case Primitive.Flag:
                moves.Add(new Move(Primitive.Flag, default, sources));
                break;
            default:
                var target = Occupy(ResidenceOf(operation), FreeRegister() ?? NeededLatest(_ => true) ?? 0);
                moves.Add(new Move(operation.Primitive, target, sources));
                break;
        }

        foreach (var operand in dead.Where(operand => operand.IsSpilled))
        {
            freeSpills.Push(operand.Slot);
        }
    }

    // A value in memory can be an operand where it is, so it earns a register only from one that costs no store.
    private void TryCache(Residence value, Residence[] inUse)
    {
        var register = FreeRegister()
            ?? NeededLatest(held => held.Slot >= 0 && Array.IndexOf(inUse, held) < 0 && held.NextUse > value.NextUse);
        if (register is { } chosen)
        {
            var source = value.Place;
            moves.Add(new Move(Primitive.Copy, Occupy(value, chosen), [source]));
        }
    }

    private int? FreeRegister() => Array.IndexOf(registers, null) is >= 0 and var free ? free : null;

    private int? NeededLatest(Func<Residence, bool> mayGo)
    {
        Residence? latest = null;
        foreach (var held in registers)
        {
            if (held is not null && mayGo(held) && (latest is null || held.NextUse > latest.NextUse))
            {
                latest = held;
            }
        }

        return latest?.Register;
    }

    private Place Occupy(Residence value, int register)
    {
        if (registers[register] is { } previous)
        {
            Evict(previous);
        }

        registers[register] = value;
        value.Register = register;
        return value.Place;
    }

    private void Evict(Residence value)
    {
        if (value.Slot < 0)
        {
            value.Slot = freeSpills.TryPop(out var slot) ? slot : spillSlot(spillCount++);
            value.IsSpilled = true;
            moves.Add(new Move(Primitive.Copy, new Place(value.Slot, false), [value.Place]));
        }

        Vacate(value);
    }

    private void Vacate(Residence value)
    {
        if (value.Register >= 0)
        {
            registers[value.Register] = null;
            value.Register = -1;
        }
    }

    private Residence ResidenceOf(Operation value) =>
        residences.TryGetValue(value, out var known) ? known : residences[value] = new Residence(value);

    private sealed class Residence(Operation value)
    {
        public Queue<int> Uses { get; } = new(value.Users.Select(user => user.Position).Order());

        public int Register { get; set; } = -1;

        public int Slot { get; set; } = value.Slot;

        public bool IsSpilled { get; set; }

        public int NextUse => Uses.Peek();

        public Place Place => Register >= 0 ? new Place(Register, true) : new Place(Slot, false, value.Element);
    }
}
