namespace Sweep.Kernels.Emit;

/// <summary>An instruction within one kernel, where hoisted values have become loads.</summary>
internal sealed class Operation(Primitive primitive, int slot = -1, int element = -1)
{
    public Primitive Primitive => primitive;

    public int Slot => slot;

    public int Element => element;

    public Operation[] Operands { get; set; } = [];

    /// <summary>The operations that read it, once each.</summary>
    public List<Operation> Users { get; } = [];

    /// <summary>Its place in the schedule; −1 until it has one, and always for a load.</summary>
    public int Position { get; set; } = -1;

    public bool IsAvailable => Position >= 0 || primitive == Primitive.Load;
}

/// <summary>
/// Orders a kernel's instructions: depth first, but with anything that frees a register done at once,
/// and each store as early as the readers of its slot's old value allow.
/// </summary>
internal sealed class Scheduler
{
    private readonly Dictionary<Instruction, Operation> operations = [];
    private readonly Dictionary<int, Operation> loads = [];
    private readonly Dictionary<int, Operation> stores = [];
    private readonly Dictionary<Operation, int> pendingUsers = [];
    private readonly List<Operation> schedule = [];

    public static List<Operation> Order(
        IReadOnlyList<Instruction> results,
        IReadOnlyList<Instruction> milestones,
        Func<Instruction, Instruction> resolve)
    {
        var scheduler = new Scheduler();
        scheduler.Collect(results, resolve);
        var roots = results.Select(result => scheduler.operations[result]).ToArray();
        var copies = scheduler.CopyOverwrittenSources(roots);
        var goals =
            milestones.Where(scheduler.operations.ContainsKey).Select(milestone => scheduler.operations[milestone]);
        foreach (var goal in copies.Concat(goals).Concat(roots.Select(root => root.Operands[0])))
        {
            scheduler.Reach(goal);
        }

        // The flag goes last, since it is the method's result.
        foreach (var root in roots)
        {
            scheduler.Reach(root);
        }

        return Interleaving.Apply(scheduler.schedule);
    }

    private void Collect(IReadOnlyList<Instruction> results, Func<Instruction, Instruction> resolve)
    {
        var pending = new Stack<Instruction>();
        Operation OperationOf(Instruction instruction)
        {
            if (!operations.TryGetValue(instruction, out var operation))
            {
                operation = new Operation(instruction.Primitive, instruction.Slot, instruction.Element);
                operations[instruction] = operation;
                pending.Push(instruction);
            }

            return operation;
        }

        foreach (var result in results)
        {
            OperationOf(result);
        }

        while (pending.TryPop(out var instruction))
        {
            var operation = operations[instruction];
            Connect(operation, Array.ConvertAll(instruction.Operands, operand => OperationOf(resolve(operand))));
            if (operation is { Primitive: Primitive.Load or Primitive.Store, Element: < 0 })
            {
                (operation.Primitive == Primitive.Load ? loads : stores).Add(operation.Slot, operation);
            }
        }
    }

    private static void Connect(Operation user, Operation[] operands)
    {
        user.Operands = operands;
        for (var i = 0; i < operands.Length; i++)
        {
            if (Array.IndexOf(operands, operands[i]) == i)
            {
                operands[i].Users.Add(user);
            }
        }
    }

    // Without a copy, two stores that swap their slots would each wait for the other.
    private List<Operation> CopyOverwrittenSources(Operation[] roots)
    {
        var copies = new List<Operation>();
        foreach (var root in roots)
        {
            if (root.Operands[0] is { Primitive: Primitive.Load } source && stores.ContainsKey(source.Slot))
            {
                var copy = new Operation(Primitive.Copy);
                source.Users.Remove(root);
                Connect(copy, [source]);
                Connect(root, [copy]);
                copies.Add(copy);
            }
        }

        return copies;
    }

    private void Reach(Operation goal)
    {
        var path = new Stack<Operation>([goal]);
        while (path.TryPeek(out var top))
        {
            if (top.IsAvailable)
            {
                path.Pop();
            }
            else if (Array.Find(top.Operands, operand => !operand.IsAvailable) is { } missing)
            {
                path.Push(missing);
            }
            else
            {
                PlaceWithFollowers(top);
            }
        }
    }

    private void PlaceWithFollowers(Operation first)
    {
        var candidates = new Queue<Operation>();
        Place(first, candidates);
        while (candidates.TryDequeue(out var candidate))
        {
            var isReady =
                !candidate.IsAvailable && Array.TrueForAll(candidate.Operands, operand => operand.IsAvailable);
            if (isReady && NeedsNoNewRegister(candidate))
            {
                Place(candidate, candidates);
            }
        }
    }

    private void Place(Operation operation, Queue<Operation> candidates)
    {
        operation.Position = schedule.Count;
        schedule.Add(operation);
        operation.Users.ForEach(candidates.Enqueue);
        foreach (var operand in operation.Operands.Distinct())
        {
            var left = pendingUsers[operand] = PendingUsers(operand) - 1;
            if (operand.Primitive != Primitive.Load && left == 1)
            {
                operand.Users.ForEach(candidates.Enqueue);
            }
            else if (operand.Primitive == Primitive.Load && left == 0 && stores.TryGetValue(operand.Slot, out var next))
            {
                candidates.Enqueue(next);
            }
        }
    }

    private bool NeedsNoNewRegister(Operation operation) => operation.Primitive switch
    {
        Primitive.Flag => false,
        Primitive.Store => !loads.TryGetValue(operation.Slot, out var old) || PendingUsers(old) == 0,
        _ => operation.Operands.Any(operand => operand.Primitive != Primitive.Load && PendingUsers(operand) == 1),
    };

    private int PendingUsers(Operation operation) => pendingUsers.GetValueOrDefault(operation, operation.Users.Count);
}
