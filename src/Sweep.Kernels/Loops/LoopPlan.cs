namespace Sweep.Kernels.Loops;

internal enum PassKind
{
    /// <summary>Trees of any shapes, written out one after another.</summary>
    Straight,

    /// <summary>Trees of one shape, which share their code.</summary>
    Loop,

    /// <summary>The products of a matrix's rows with one vector.</summary>
    Product,
}

/// <summary>Trees that run together, in this order.</summary>
internal sealed record Pass(PassKind Kind, List<Tree> Trees);

/// <summary>
/// Orders a forest into passes, with trees of one shape in a loop wherever none has to wait for a tree of another shape
/// in between. Loops keep a large model's code, and the time to compile it, from growing with its groups.
/// </summary>
internal static class LoopPlan
{
    /// <summary>Code that is written out keeps values in registers, so up to this size only long loops pay.</summary>
    public const int MaxInstructionsWrittenOut = 12_000;

    /// <summary>The fewest turns of a long loop.</summary>
    public const int MinLongLoop = 64;

    // A smaller kernel fits the processor's cache of decoded instructions, and compiles in a few milliseconds.
    private const int MinInstructionsForLoops = 1200;
    private const int MinLoop = 8;

    /// <summary>The passes. The last is straight, though it may have no tree.</summary>
    public static List<Pass> Of(Forest forest)
    {
        var minTurns = forest.InstructionCount switch
        {
            < MinInstructionsForLoops => int.MaxValue,
            <= MaxInstructionsWrittenOut => MinLongLoop,
            _ => MinLoop,
        };

        // Straight code is put off until a loop needs it, so that it comes in a few long passes.
        var passes = new List<Pass>();
        var waiting = new List<Tree>();
        var isWaiting = new HashSet<Tree>();
        foreach (var group in Groups(forest.Trees))
        {
            if (group.Count < minTurns && !group[0].IsProduct)
            {
                waiting.AddRange(group);
                isWaiting.UnionWith(group);
                continue;
            }

            if (group.Exists(tree => tree.Predecessors.Exists(isWaiting.Contains)))
            {
                passes.Add(new Pass(PassKind.Straight, waiting));
                waiting = [];
                isWaiting = [];
            }

            passes.Add(new Pass(group[0].IsProduct ? PassKind.Product : PassKind.Loop, group));
        }

        passes.Add(new Pass(PassKind.Straight, waiting));
        return passes;
    }

    /// <summary>
    /// A tree's level counts the changes of shape on the way to it, so the links of a long sum share a level. Within a
    /// group they are ordered by depth, which lets the processor overlap the links of several sums.
    /// </summary>
    private static IEnumerable<List<Tree>> Groups(IReadOnlyList<Tree> trees)
    {
        var ranks = new Dictionary<Tree, Rank>(trees.Count);
        var groups = new Dictionary<long, List<Tree>>();
        foreach (var tree in trees)
        {
            var level = 0;
            var depth = 0;
            foreach (var before in tree.Predecessors)
            {
                level = Math.Max(level, ranks[before].Level + (before.Shape == tree.Shape ? 0 : 1));
                depth = Math.Max(depth, ranks[before].Depth + 1);
            }

            ranks[tree] = new Rank(level, depth);
            var key = ((long)level << 32) + tree.Shape;
            if (!groups.TryGetValue(key, out var group))
            {
                groups[key] = group = [];
            }

            group.Add(tree);
        }

        return groups.Keys.Order().Select(key => groups[key].OrderBy(tree => ranks[tree].Depth).ToList());
    }

    private sealed record Rank(int Level, int Depth);
}
