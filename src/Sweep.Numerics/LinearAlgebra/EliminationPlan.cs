namespace Sweep.Numerics.LinearAlgebra;

/// <summary>
/// One pivot of a sparse elimination, with the rows below it and the columns beside it that are not zero.
/// </summary>
internal sealed record Elimination(int Pivot, int[] Rows, int[] Columns);

internal static class EliminationPlan
{
    /// <summary>
    /// Takes the diagonal pivots in the order that fills in least (Markowitz's rule), with any that are marked
    /// <paramref name="last"/> after all the others.
    /// </summary>
    public static List<Elimination> For(int size, Func<int, int, bool> isNonZero, bool[]? last = null)
    {
        var left = Enumerable.Range(0, size).ToList();
        var columnsOf = left.ConvertAll(i => left.Where(j => j != i && isNonZero(i, j)).ToHashSet());
        var rowsOf = left.ConvertAll(j => left.Where(i => columnsOf[i].Contains(j)).ToHashSet());
        var plan = new List<Elimination>();
        while (left.Count > 0)
        {
            var ready = last is null || left.TrueForAll(k => last[k]) ? left : left.FindAll(k => !last[k]);
            var pivot = ready.MinBy(k => rowsOf[k].Count * columnsOf[k].Count);
            var step = new Elimination(pivot, [.. rowsOf[pivot].Order()], [.. columnsOf[pivot].Order()]);
            left.Remove(pivot);
            plan.Add(step);
            Link(columnsOf, step.Rows, step.Columns, pivot);
            Link(rowsOf, step.Columns, step.Rows, pivot);
        }

        return plan;
    }

    private static void Link(List<HashSet<int>> neighbours, int[] from, int[] to, int pivot)
    {
        foreach (var i in from)
        {
            neighbours[i].UnionWith(to);
            neighbours[i].Remove(i);
            neighbours[i].Remove(pivot);
        }
    }
}
