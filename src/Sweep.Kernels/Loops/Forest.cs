using Sweep.Kernels.Emit;

namespace Sweep.Kernels.Loops;

/// <summary>An instruction within one kernel, as a part of a <see cref="Tree"/>.</summary>
internal sealed class Node(Instruction instruction, Node[] operands)
{
    public Instruction Instruction => instruction;

    public Node[] Operands => operands;

    public bool IsLoad => instruction.Primitive == Primitive.Load;

    public int Uses { get; set; }

    /// <summary>Whether it is computed on its own, so that its users read it as they read a load.</summary>
    public bool IsRoot { get; set; }

    public bool IsLeaf => IsRoot || IsLoad;

    /// <summary>The slot that holds it, or −1 while it has none.</summary>
    public int Slot { get; set; } = instruction.Slot;

    /// <summary>The tree that computes a root.</summary>
    public Tree? Tree { get; set; }

    public int Height { get; set; }

    public int Size { get; set; }
}

/// <summary>A root and all the instructions that serve it alone. The tree of a vector computes its products.</summary>
internal sealed class Tree(Node root)
{
    public Node Root => root;

    /// <summary>What it reads, from left to right.</summary>
    public List<Node> Leaves { get; } = [];

    /// <summary>The roots that it gives values to.</summary>
    public List<Node> Outputs { get; } = [];

    /// <summary>The trees that must run first: those that it reads, and those that read what it overwrites.</summary>
    public List<Tree> Predecessors { get; } = [];

    /// <summary>The same for all trees that differ only in the slots that they read and write.</summary>
    public int Shape { get; set; }

    public bool IsProduct => root.Instruction.Primitive == Primitive.Vector;
}

/// <summary>
/// Cuts a kernel's graph into small trees. An indexed model gives many trees of one shape, and those can be a loop.
/// </summary>
internal sealed class Forest
{
    // A taller tree is a long sum or the like, and becomes one tree for each term. The longest polynomial is lower.
    private const int MaxHeight = 40;

    // A larger tree is unlikely to have a twin, though its parts may.
    private const int MaxSize = 200;

    private const int SlotShape = -1;
    private const int ConstantShape = -2;

    private readonly Dictionary<Instruction, Node> nodes = [];
    private readonly List<Node> order = [];
    private readonly Dictionary<(Primitive, int, int, int), int> shapes = [];
    private readonly List<Tree> trees = [];

    /// <param name="results">The stores and the flag.</param>
    /// <param name="resolve">Gives the load that replaces a hoisted instruction.</param>
    public Forest(IReadOnlyList<Instruction> results, Func<Instruction, Instruction> resolve)
    {
        var values = results.Select(result => Collect(resolve(result.Operands[0]), resolve)).ToArray();
        var loaded = order.Where(node => node.IsLoad).Select(node => node.Slot).ToHashSet();
        CutShared();
        var overwriters = new List<Node>();
        foreach (var (result, value) in results.Zip(values))
        {
            value.IsRoot = !value.IsLoad;
            if (result.Primitive == Primitive.Flag)
            {
                Flag = value;
            }
            else if (loaded.Contains(result.Slot))
            {
                overwriters.Add(Home(value, result.Slot, mustBeAlone: true));
            }
            else
            {
                Home(value, result.Slot, mustBeAlone: false);
            }
        }

        CutLarge();
        Plant(overwriters);
    }

    /// <summary>Every tree, each after its predecessors.</summary>
    public IReadOnlyList<Tree> Trees => trees;

    /// <summary>The mask that the kernel returns, if it has one.</summary>
    public Node? Flag { get; }

    public int InstructionCount => order.Count;

    public Node NodeOf(Instruction instruction) => nodes[instruction];

    private Node Collect(Instruction goal, Func<Instruction, Instruction> resolve)
    {
        var path = new Stack<(Instruction Instruction, Node[] Operands, int Next)>();
        if (!nodes.TryGetValue(goal, out var node))
        {
            path.Push((goal, new Node[goal.Operands.Length], 0));
        }

        while (path.TryPop(out var top))
        {
            var (instruction, operands, next) = top;
            while (next < operands.Length && nodes.TryGetValue(resolve(instruction.Operands[next]), out var known))
            {
                known.Uses++;
                operands[next++] = known;
            }

            if (next == operands.Length)
            {
                node = Add(instruction, operands);
                continue;
            }

            var missing = resolve(instruction.Operands[next]);
            path.Push((instruction, operands, next));
            path.Push((missing, new Node[missing.Operands.Length], 0));
        }

        node!.Uses++;
        return node;
    }

    private Node Add(Instruction instruction, Node[] operands)
    {
        order.Add(nodes[instruction] = new Node(instruction, operands));
        return order[^1];
    }

    private void CutShared()
    {
        foreach (var node in order.Where(node => !node.IsLoad))
        {
            node.IsRoot |= node.Uses > 1 || node.Instruction.Primitive is Primitive.Vector or Primitive.Dot;
            if (node.Instruction.Primitive == Primitive.Vector)
            {
                CutOperands(node);
            }
        }
    }

    private static void CutOperands(Node node)
    {
        foreach (var operand in node.Operands)
        {
            operand.IsRoot = !operand.IsLoad;
        }
    }

    /// <summary>Has a value computed straight into its slot if it can be, and otherwise copied there.</summary>
    private Node Home(Node value, int slot, bool mustBeAlone)
    {
        var isShared = value.Uses > 1 || value.Instruction.Primitive == Primitive.Dot;
        var stored = value.Slot >= 0 || (mustBeAlone && isShared) ? CopyOf(value) : value;
        stored.Slot = slot;
        return stored;
    }

    private Node CopyOf(Node value)
    {
        var copy = Add(value.Instruction.Graph.Copy(value.Instruction), [value]);
        copy.IsRoot = true;
        return copy;
    }

    private void CutLarge()
    {
        foreach (var node in order)
        {
            node.Size = 1;
            foreach (var operand in node.Operands.Where(operand => !operand.IsLeaf))
            {
                node.Height = Math.Max(node.Height, operand.Height + 1);
                node.Size += operand.Size;
            }
        }

        // The cut follows a long sum down to its start, so that all its terms come out alike.
        var onSpine = new HashSet<Node>();
        foreach (var node in Enumerable.Reverse(order))
        {
            if (node.Height > MaxHeight || (node.Height > 0 && onSpine.Contains(node)))
            {
                onSpine.Add(node.Operands.Where(operand => !operand.IsLeaf).MaxBy(operand => operand.Height)!);
                CutOperands(node);
            }
            else if (node.Size > MaxSize)
            {
                CutOperands(node);
            }
        }
    }

    /// <summary>
    /// Makes the trees. One that overwrites a slot which the kernel reads waits for all of its readers.
    /// </summary>
    private void Plant(List<Node> overwriters)
    {
        var isOverwriter = overwriters.ToHashSet();
        foreach (var root in order.Where(node => node.IsRoot && !isOverwriter.Contains(node)))
        {
            if (root.Instruction.Primitive == Primitive.Dot)
            {
                root.Tree = root.Operands[0].Tree!;
                root.Tree.Outputs.Add(root);
            }
            else
            {
                trees.Add(Grow(root));
            }
        }

        var late = overwriters.ConvertAll(Grow);
        var overwritten = overwriters.Select(node => node.Slot).ToHashSet();
        IEnumerable<int> Clashes(Tree tree) => tree.Leaves
            .Where(leaf => leaf.IsLoad && leaf.Slot != tree.Root.Slot && overwritten.Contains(leaf.Slot))
            .Select(leaf => leaf.Slot);

        // Two that read each other's slots could each wait for the other, so such a value goes through a spare slot.
        var contested = late.SelectMany(Clashes).ToHashSet();
        var last = new List<Tree>();
        foreach (var tree in late.OrderBy(tree => contested.Contains(tree.Root.Slot)))
        {
            if (contested.Contains(tree.Root.Slot) && Clashes(tree).Any())
            {
                var copy = CopyOf(tree.Root);
                copy.Slot = tree.Root.Slot;
                tree.Root.Slot = -1;
                trees.Add(tree);
                last.Add(Grow(copy));
            }
            else
            {
                (contested.Contains(tree.Root.Slot) ? last : trees).Add(tree);
            }
        }

        trees.AddRange(last);
        var writers = trees.Where(tree => overwritten.Contains(tree.Root.Slot)).ToDictionary(tree => tree.Root.Slot);
        foreach (var reader in trees)
        {
            foreach (var slot in Clashes(reader))
            {
                writers[slot].Predecessors.Add(reader);
            }
        }
    }

    private Tree Grow(Node root)
    {
        var tree = root.Tree = new Tree(root);
        if (tree.IsProduct)
        {
            tree.Leaves.AddRange(root.Operands);
            tree.Shape = ShapeOf((Primitive.Vector, shapes.Count, 0, 0));
        }
        else
        {
            tree.Outputs.Add(root);
            tree.Shape = ShapeOf(root, tree.Leaves);
        }

        tree.Predecessors.AddRange(tree.Leaves.Where(leaf => !leaf.IsLoad).Select(leaf => leaf.Tree!));
        return tree;
    }

    // It recurses, since no tree is tall any more.
    private int ShapeOf(Node node, List<Node> leaves)
    {
        Span<int> parts = [0, 0, 0];
        for (var i = 0; i < node.Operands.Length; i++)
        {
            var operand = node.Operands[i];
            if (operand.IsLeaf)
            {
                leaves.Add(operand);
                parts[i] = operand.Instruction.IsConstant ? ConstantShape : SlotShape;
            }
            else
            {
                parts[i] = ShapeOf(operand, leaves);
            }
        }

        return ShapeOf((node.Instruction.Primitive, parts[0], parts[1], parts[2]));
    }

    private int ShapeOf((Primitive, int, int, int) parts)
    {
        shapes.TryAdd(parts, shapes.Count);
        return shapes[parts];
    }
}
