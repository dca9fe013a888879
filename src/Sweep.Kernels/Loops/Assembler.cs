using Sweep.Kernels.Emit;
using Sweep.Symbolic;

namespace Sweep.Kernels.Loops;

/// <summary>
/// Turns a kernel's instructions into passes of straight code, loops and matrix products. No operation is changed or
/// reordered within its formula, so the plan has no bearing on a result's bits.
/// </summary>
internal sealed class Assembler(InstructionGraph graph, LaneShape shape)
{
    private readonly List<int> spareSlots = [];
    private readonly Dictionary<Expr, double[]> packedMatrices = [];

    /// <summary>What makes the machine code of each pass, once it is first needed.</summary>
    /// <param name="results">The stores, and then the flag if there is one.</param>
    /// <param name="milestones">The values that straight code should reach first, in this order.</param>
    /// <param name="resolve">Gives the load that replaces a hoisted instruction.</param>
    public List<Func<Segment>> Assemble(
        List<Instruction> results, Instruction[] milestones, Func<Instruction, Instruction> resolve)
    {
        var mayRepeat =
            results.Count >= LoopPlan.MinLongLoop || graph.InstructionCount > LoopPlan.MaxInstructionsWrittenOut;
        if (mayRepeat || graph.HasProducts)
        {
            var forest = new Forest(results, resolve);
            if (LoopPlan.Of(forest) is { Count: > 1 } passes)
            {
                return Assemble(forest, passes, milestones, resolve);
            }
        }

        return [Straight(results, milestones, resolve, firstSpare: 0)];
    }

    /// <summary>One loop that makes some stores for each shift of the moving slots.</summary>
    public Func<Segment> Repeat(
        List<Instruction> results, Func<Instruction, Instruction> resolve, IReadOnlySet<int> moving, int[] shifts)
    {
        // A running total has a register of its own, so that a turn need not wait for the last one's store.
        var totals = results.ConvertAll(result => result.Slot).FindAll(slot => !moving.Contains(slot));
        var registers = LaneType.Registers(shape.Width) - totals.Count;
        Location RegisterOf(int total) => new(registers + totals.IndexOf(total), IsRegister: true);
        bool IsTotal(Location at) => !at.IsRegister && totals.Contains(at.Index);
        Location Moved(Location at) => !at.IsRegister && moving.Contains(at.Index) ? at with { Column = 0 } : at;

        List<Assignment> body = [];
        var schedule = Scheduler.Order(results, [], resolve);
        foreach (var (primitive, target, sources) in new RegisterAllocator(schedule, registers, SpareSlot).Allocate())
        {
            var read = Array.ConvertAll(sources, source => IsTotal(source) ? RegisterOf(source.Index) : Moved(source));
            body.Add(new Assignment(primitive, Moved(target), read));
            if (IsTotal(target))
            {
                body.Add(new Assignment(Primitive.Copy, RegisterOf(target.Index), read));
            }
        }

        var prologue = totals.ConvertAll(slot => new Assignment(Primitive.Copy, RegisterOf(slot), [new(slot, false)]));
        var offsets = Array.ConvertAll(shifts, shift => shape.OffsetOf(shift));
        return Emitting(new Loop(prologue, body, offsets, shifts.Length), shape);
    }

    private List<Func<Segment>> Assemble(
        Forest forest, List<Pass> passes, Instruction[] milestones, Func<Instruction, Instruction> resolve)
    {
        var passOf = new Dictionary<Tree, Pass>();
        passes.ForEach(pass => pass.Trees.ForEach(tree => passOf[tree] = pass));
        var spareCount = GiveSlots(forest, passes, passOf);

        Func<Segment> StraightPass(Pass pass)
        {
            var loads = new Dictionary<Node, Instruction>();
            Instruction FromEarlierPass(Instruction operand)
            {
                var node = forest.NodeOf(resolve(operand));
                if (node.Tree is null || ReferenceEquals(passOf[node.Tree], pass))
                {
                    return node.Instruction;
                }

                return loads.TryGetValue(node, out var load)
                    ? load
                    : loads[node] = graph.Load(node.Slot, isFixed: false);
            }

            var roots = pass.Trees.Select(tree => tree.Root).Where(root => root.Slot >= 0);
            var results = roots.Select(root => graph.Store(root.Slot, root.Instruction)).ToList();
            if (forest.Flag is { } mask && ReferenceEquals(pass, passes[^1]))
            {
                results.Add(graph.Flag(mask.Instruction));
            }

            return Straight(results, milestones, FromEarlierPass, spareCount);
        }

        return [.. passes.Where(pass => pass.Trees.Count > 0 || forest.Flag is not null).Select(pass => pass.Kind switch
        {
            PassKind.Loop => LoopOver(pass.Trees),
            PassKind.Product => Product(pass.Trees[0]),
            _ => StraightPass(pass),
        })];
    }

    /// <summary>
    /// Gives a spare slot to each value that cannot stay in a register, and returns how many it took.
    /// </summary>
    private int GiveSlots(Forest forest, List<Pass> passes, Dictionary<Tree, Pass> passOf)
    {
        var crossing = new HashSet<Node>();
        foreach (var tree in forest.Trees)
        {
            crossing.UnionWith(
                tree.Leaves.Where(leaf => leaf.Tree is not null && !ReferenceEquals(passOf[leaf.Tree], passOf[tree])));
        }

        if (forest.Flag is { } mask)
        {
            crossing.Add(mask);
        }

        var count = 0;
        foreach (var pass in passes)
        {
            foreach (var node in pass.Trees.SelectMany(tree => tree.Outputs))
            {
                if (node.Slot < 0 && (pass.Kind != PassKind.Straight || crossing.Contains(node)))
                {
                    node.Slot = SpareSlot(count++);
                }
            }
        }

        return count;
    }

    private Func<Segment> Straight(
        List<Instruction> results, Instruction[] milestones, Func<Instruction, Instruction> resolve, int firstSpare)
    {
        var schedule = Scheduler.Order(results, milestones, resolve);
        var registers = LaneType.Registers(shape.Width);
        var assignments = new RegisterAllocator(schedule, registers, index => SpareSlot(firstSpare + index)).Allocate();
        return Emitting(assignments, shape);
    }

    private Func<Segment> LoopOver(List<Tree> trees) => Emitting(new LoopBuilder(trees, shape).Build(), shape);

    // One vector may serve a matrix and several functions.
    private Func<Segment> Product(Tree tree) => InTurn([.. tree.Outputs
        .GroupBy(output => output.Instruction.Row!.Function)
        .Select(outputs => outputs.Key is null ? Product(tree, [.. outputs]) : Call(tree, [.. outputs]))]);

    private Func<Segment> Call(Tree tree, List<Node> outputs) => Emitting(new FunctionCall(
        [.. outputs.Select(output => output.Instruction.Row!.CallResult)],
        Offsets(tree.Leaves),
        Offsets(outputs),
        shape.Width), shape);

    private int[] Offsets(List<Node> nodes) => [.. nodes.Select(node => shape.OffsetOf(node.Slot))];

    private Func<Segment> Product(Tree tree, List<Node> outputs)
    {
        var rows = outputs.ConvertAll(output => output.Instruction.Row!);
        var key = Expr.Vector(rows);
        if (!packedMatrices.TryGetValue(key, out var packed))
        {
            packedMatrices[key] = packed = MatrixProduct.Pack(rows.ConvertAll(row => row.Row));
        }

        return Emitting(new MatrixProduct(packed, Offsets(tree.Leaves), Offsets(outputs)), shape);
    }

    // These are static so that a kernel does not keep the whole graph alive.
    private static Func<Segment> Emitting(List<Assignment> code, LaneShape shape) =>
        () => SegmentEmitter.Compile(code, shape);

    private static Func<Segment> Emitting(Loop loop, LaneShape shape) => () => SegmentEmitter.Compile(loop, shape);

    private static Func<Segment> Emitting(MatrixProduct product, LaneShape shape) =>
        () => OnEachVector(product.At(shape.Width), shape);

    private static Func<Segment> Emitting(FunctionCall call, LaneShape shape) => () => OnEachVector(call.Run, shape);

    private static Func<Segment> InTurn(Func<Segment>[] parts) => () => Kernel.InTurn(parts);

    private static Segment OnEachVector(Segment vector, LaneShape shape) => shape.Vectors == 1 ? vector : frame =>
    {
        for (var lane = 0; lane < shape.Lanes; lane += shape.Width)
        {
            vector(frame + (lane * sizeof(double)));
        }

        return 0;
    };

    // Kernels on one frame run one at a time, so they share their spare slots.
    private int SpareSlot(int index)
    {
        while (spareSlots.Count <= index)
        {
            spareSlots.Add(graph.AllocateSlots(1));
        }

        return spareSlots[index];
    }
}
