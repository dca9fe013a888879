namespace Sweep.Numerics.Graphs;

/// <summary>The numbers from 0 up to a count, in sets that can be joined (union–find).</summary>
internal sealed class DisjointSets(int count)
{
    // Each member points to another of its set, and the one that points to itself stands for them all.
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public void Join(int a, int b) => parents[SetOf(a)] = SetOf(b);

    /// <summary>The member that stands for a member's set, until that set is next joined to another.</summary>
    public int SetOf(int member)
    {
        while (parents[member] != member)
        {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }

        return member;
    }
}
