namespace Sweep.Kernels.Emit;

/// <summary>
/// Fits a schedule into as many locals as the processor has registers, evicting the value that is needed latest.
/// Left to itself the JIT spills to a stack that is not aligned for wide vectors, and gives up on many locals.
/// </summary>
internal sealed class RegisterAllocator(List<Operation> schedule, int registerCount, Func<int, int> spillSlot)
{
    // The JIT stops optimising a method at 8,000 references to locals or 60,000 bytes of IL.
    private const int MaxAssignmentsPerMethod = 1400;

    private readonly LiveRange?[] registers = new LiveRange?[registerCount];
    private readonly Dictionary<Operation, LiveRange> ranges = [];
    private readonly Stack<int> freeSpills = [];
    private readonly List<Assignment> assignments = [];
    private int spillCount;

    public List<Assignment> Allocate()
    {
        var methodStart = 0;
        foreach (var operation in schedule)
        {
            if (assignments.Count - methodStart >= MaxAssignmentsPerMethod)
            {
                Array.ForEach([.. registers.OfType<LiveRange>()], Evict);
                assignments.Add(Assignment.Boundary);
                methodStart = assignments.Count;
            }

            Assign(operation);
        }

        return assignments;
    }

    private void Assign(Operation operation)
    {
        var operands = Array.ConvertAll(operation.Operands, RangeOf);
        var distinct = operands.Distinct().ToArray();
        foreach (var operand in distinct)
        {
            operand.Uses.Dequeue();
        }

        foreach (var operand in distinct.Where(operand => operand.Register < 0 && operand.Uses.Count > 0))
        {
            TryCache(operand, distinct);
        }

        var sources = Array.ConvertAll(operands, operand => operand.Location);
        // Spill slots are freed last, or making room for the result could overwrite an operand.
        var dead = Array.FindAll(distinct, operand => operand.Uses.Count == 0);
        Array.ForEach(dead, Vacate);
        switch (operation.Primitive)
        {
            case Primitive.Store:
                assignments.Add(new Assignment(Primitive.Copy, new Location(operation.Slot, false), sources));
                if (operands[0].Slot < 0)
                {
                    operands[0].Slot = operation.Slot;
                }

                break;
            case Primitive.Flag:
                assignments.Add(new Assignment(Primitive.Flag, default, sources));
                break;
            default:
                var target = Occupy(RangeOf(operation), FreeRegister() ?? NeededLatest(_ => true) ?? 0);
                assignments.Add(new Assignment(operation.Primitive, target, sources));
                break;
        }

        foreach (var operand in dead.Where(operand => operand.IsSpilled))
        {
            freeSpills.Push(operand.Slot);
        }
    }

    // An operand can be read straight from memory. So it is loaded into a register only if one is free, or holds a
    // value that is needed later and has a copy in memory already.
    private void TryCache(LiveRange value, LiveRange[] inUse)
    {
        var register = FreeRegister()
            ?? NeededLatest(held => held.Slot >= 0 && Array.IndexOf(inUse, held) < 0 && held.NextUse > value.NextUse);
        if (register is { } chosen)
        {
            var source = value.Location;
            assignments.Add(new Assignment(Primitive.Copy, Occupy(value, chosen), [source]));
        }
    }

    private int? FreeRegister() => Array.IndexOf(registers, null) is >= 0 and var free ? free : null;

    private int? NeededLatest(Func<LiveRange, bool> mayGo)
    {
        LiveRange? latest = null;
        foreach (var held in registers)
        {
            if (held is not null && mayGo(held) && (latest is null || held.NextUse > latest.NextUse))
            {
                latest = held;
            }
        }

        return latest?.Register;
    }

    private Location Occupy(LiveRange value, int register)
    {
        if (registers[register] is { } previous)
        {
            Evict(previous);
        }

        registers[register] = value;
        value.Register = register;
        return value.Location;
    }

    private void Evict(LiveRange value)
    {
        if (value.Slot < 0)
        {
            value.Slot = freeSpills.TryPop(out var slot) ? slot : spillSlot(spillCount++);
            value.IsSpilled = true;
            assignments.Add(new Assignment(Primitive.Copy, new Location(value.Slot, false), [value.Location]));
        }

        Vacate(value);
    }

    private void Vacate(LiveRange value)
    {
        if (value.Register >= 0)
        {
            registers[value.Register] = null;
            value.Register = -1;
        }
    }

    private LiveRange RangeOf(Operation value) =>
        ranges.TryGetValue(value, out var known) ? known : ranges[value] = new LiveRange(value);

    /// <summary>Where a value is kept, and the positions in the schedule at which it is still to be read.</summary>
    private sealed class LiveRange(Operation value)
    {
        public Queue<int> Uses { get; } = new(value.Users.Select(user => user.Position).Order());

        public int Register { get; set; } = -1;

        public int Slot { get; set; } = value.Slot;

        public bool IsSpilled { get; set; }

        public int NextUse => Uses.Peek();

        public Location Location => Register >= 0 ? new(Register, true) : new(Slot, false, value.Element);
    }
}
