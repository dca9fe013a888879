using System.Runtime.InteropServices;
using Sweep.Kernels.Emit;
using Sweep.Kernels.Loops;
using Sweep.Symbolic;

namespace Sweep.Kernels;

/// <summary>
/// Compiles formulas into kernels that share one frame layout. The arithmetic is the same to the bit at every
/// width. A product that is added to something is fused with the addition, so it is not rounded on its own.
/// </summary>
internal sealed class KernelBuilder
{
    private readonly InstructionGraph graph;
    private readonly LaneShape shape;
    private readonly Lowering lowering;
    private readonly Dictionary<Instruction, Instruction> hoisted = [];
    private readonly Assembler assembler;

    /// <param name="width">The lanes of one vector.</param>
    /// <param name="vectors">
    /// How many vectors make a slot. A kernel runs on each in turn, and the processor overlaps the runs of a short one
    /// that would otherwise wait on its own results.
    /// </param>
    public KernelBuilder(int width, int vectors = 1)
    {
        shape = new LaneShape(width, vectors);
        graph = new InstructionGraph(width);
        lowering = new Lowering(graph);
        assembler = new Assembler(graph, shape);
    }

    public int Lanes => shape.Lanes;

    /// <summary>
    /// Gives slots to variables that hold still from one <see cref="KernelProgram.Prepare"/> to the next.
    /// </summary>
    public Slots Fixed(IReadOnlyList<Expr> variables) => Declare(variables, isFixed: true);

    /// <summary>Gives slots to variables that each kernel reads afresh, and may store to.</summary>
    public Slots Varying(IReadOnlyList<Expr> variables) => Declare(variables, isFixed: false);

    /// <summary>Slots that kernels write and only the caller reads.</summary>
    public Slots Results(int count) => new(graph.AllocateSlots(count), count);

    /// <summary>A new varying variable with its slot.</summary>
    public SlotVariable NewVariable() => VariableAt(graph.AllocateSlots(1));

    /// <summary>Lets formulas read one of the <see cref="Results"/>. Call it once for a slot.</summary>
    public SlotVariable VariableAt(int slot)
    {
        var variable = Expr.Variable($"#slot{slot}");
        lowering.Declare(variable, graph.Load(slot, isFixed: false));
        return new SlotVariable(slot, variable);
    }

    public int SlotOf(Expr variable) => lowering.Number(variable).Slot;

    /// <summary>New varying variables in consecutive slots.</summary>
    public SlotVariable[] NewVariables(int count) => [.. Enumerable.Range(0, count).Select(_ => NewVariable())];

    /// <summary>
    /// Adds a kernel. Every value and the flag are computed from the slots as they were before any of its stores.
    /// Work is done roughly in the order of <paramref name="milestones"/>, and then of the stores.
    /// </summary>
    public Kernel Add(IEnumerable<Store> stores, Expr? flag = null, IReadOnlyList<Expr>? milestones = null)
    {
        Store[] all = [.. stores];
        lowering.Lower([.. all.Select(store => store.Value), flag ?? Expr.Zero, .. milestones ?? []]);
        var results = all.Select(store => graph.Store(store.Slot, lowering.Number(store.Value))).ToList();
        if (flag is not null)
        {
            results.Add(graph.Flag(lowering.Mask(flag)));
        }

        return new Kernel(assembler.Assemble(results, [.. (milestones ?? []).Select(lowering.Number)], Hoist));
    }

    /// <summary>Adds a kernel that makes some stores once for each shift, with some slots moved by that much.</summary>
    public Kernel AddLoop(Store[] stores, IReadOnlySet<int> moving, int[] shifts)
    {
        lowering.Lower(stores.Select(store => store.Value));
        var results = stores.Select(store => graph.Store(store.Slot, lowering.Number(store.Value))).ToList();
        return new Kernel([assembler.Repeat(results, Hoist, moving, shifts)]);
    }

    /// <summary>Ends the building: a kernel added later would not find its constants in the frames.</summary>
    public KernelProgram Build()
    {
        var stores = hoisted.Select(pair => graph.Store(pair.Value.Slot, pair.Key));
        var prepare = new Kernel(assembler.Assemble([.. stores], [], value => value));
        return new KernelProgram(shape, graph.SlotCount, graph.Constants, prepare, graph.PinnedTables);
    }

    private Slots Declare(IReadOnlyList<Expr> variables, bool isFixed)
    {
        var slots = Results(variables.Count);
        for (var i = 0; i < variables.Count; i++)
        {
            lowering.Declare(variables[i], graph.Load(slots[i], isFixed));
        }

        return slots;
    }

    private Instruction Hoist(Instruction value)
    {
        if (!value.IsFixed || value.Primitive == Primitive.Load)
        {
            return value;
        }

        ref var load = ref CollectionsMarshal.GetValueRefOrAddDefault(hoisted, value, out _);
        return load ??= graph.Load(graph.AllocateSlots(1), isFixed: true);
    }
}
