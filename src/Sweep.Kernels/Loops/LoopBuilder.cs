using Sweep.Kernels.Emit;

namespace Sweep.Kernels.Loops;

/// <summary>
/// Makes one loop of trees of one shape. Its body is the first tree, and a table says how far each turn's slots lie
/// from the first's. Slots that move together, as the elements of two arrays do, share a column of that table.
/// </summary>
internal sealed class LoopBuilder(List<Tree> trees, LaneShape shape)
{
    // Register 0 holds the last turn's result, for a sum that adds to it.
    private static readonly Location Carried = new(0, IsRegister: true);

    private readonly List<int[]> columns = [];
    private readonly List<Assignment> prologue = [];
    private readonly List<Assignment> body = [];
    private int nextLeaf;

    public Loop Build()
    {
        Compute(trees[0].Root, Carried, firstFreeRegister: 1);
        body.Add(new Assignment(Primitive.Copy, Locate(tree => tree.Root), [Carried]));
        var offsets = new int[trees.Count * columns.Count];
        for (var i = 0; i < offsets.Length; i++)
        {
            offsets[i] = columns[i % columns.Count][i / columns.Count];
        }

        return new Loop(prologue, body, offsets, trees.Count);
    }

    private void Compute(Node node, Location target, int firstFreeRegister)
    {
        var sources = new Location[node.Operands.Length];
        for (var i = 0; i < sources.Length; i++)
        {
            if (node.Operands[i].IsLeaf)
            {
                sources[i] = LocateLeaf(nextLeaf++);
            }
            else
            {
                sources[i] = new Location(firstFreeRegister++, IsRegister: true);
                Compute(node.Operands[i], sources[i], firstFreeRegister);
            }
        }

        body.Add(new Assignment(node.Instruction.Primitive, target, sources));
    }

    private Location LocateLeaf(int leaf)
    {
        var isLastResult =
            Enumerable.Range(1, trees.Count - 1).All(turn => trees[turn].Leaves[leaf] == trees[turn - 1].Root);
        if (!isLastResult || prologue.Count > 0)
        {
            return Locate(tree => tree.Leaves[leaf]);
        }

        prologue.Add(new Assignment(Primitive.Copy, Carried, [LocationOf(trees[0].Leaves[leaf])]));
        return Carried;
    }

    private Location Locate(Func<Tree, Node> pick)
    {
        var first = pick(trees[0]);
        var offsets = new int[trees.Count];
        for (var turn = 0; turn < offsets.Length; turn++)
        {
            offsets[turn] = AddressOf(pick(trees[turn])) - AddressOf(first);
        }

        if (!offsets.AsSpan().ContainsAnyExcept(0))
        {
            return LocationOf(first);
        }

        var column = columns.FindIndex(known => known.AsSpan().SequenceEqual(offsets));
        if (column < 0)
        {
            column = columns.Count;
            columns.Add(offsets);
        }

        return LocationOf(first) with { Column = column };
    }

    // Every constant is broadcast, so that those with a whole slot and those that share one can take turns.
    private static Location LocationOf(Node node) =>
        new(node.Slot, IsRegister: false, node.Instruction.IsConstant ? Math.Max(node.Instruction.Element, 0) : -1);

    private int AddressOf(Node node) => shape.OffsetOf(node.Slot, Math.Max(node.Instruction.Element, 0));
}
