using Sweep.Models.Syntax;

namespace Sweep.Models.Binding;

/// <summary>A statement, and the elements that its left side stands for.</summary>
internal sealed class Line
{
    private readonly IndexedName shape;

    /// <summary>For each subscript, its index, or null if it is a label.</summary>
    private readonly string?[] indexAt;

    /// <summary>For each subscript, the positions that it takes in the name's set.</summary>
    private readonly int[][] positionsAt;

    private readonly Indices indices;

    public Line(Statement statement, IndexedName shape, IndexBinder binder)
    {
        var subscripts = statement.Subscripts;
        IndexBinder.CheckSubscripts(shape, subscripts.Count, statement.Place);
        Statement = statement;
        this.shape = shape;
        indices = binder.Indices;
        indexAt = [.. subscripts.Select(s => s is Reference index && indices.Contains(index.Name) ? index.Name : null)];
        FreeIndices = [.. indexAt.OfType<string>().Distinct()];
        positionsAt =
            [.. subscripts.Select((subscript, axis) => PositionsOf(subscript, indexAt[axis], shape.Sets[axis]))];
        Count = (int)indices.Combinations(FreeIndices);
        binder.Spend(Count + positionsAt.Sum(positions => positions.Length), statement.Place);
    }

    public Statement Statement { get; }

    /// <summary>The indices of its left side, each once.</summary>
    public IReadOnlyList<string> FreeIndices { get; }

    public int Count { get; }

    /// <summary>Whether it has an index of its own for each of the name's sets, over that whole set.</summary>
    public bool IsGeneral => FreeIndices.Count == shape.Sets.Count
        && FreeIndices.Zip(shape.Sets).All(pair => indices[pair.First].HasSameOrder(pair.Second));

    /// <summary>Its elements, with the last of its indices running fastest.</summary>
    public IEnumerable<int> Elements => IsGeneral
        ? Enumerable.Range(0, Count)
        : indices.Over(FreeIndices, IndexValues.None).Select(values => shape.ElementAt(
            [.. indexAt.Select((index, axis) => positionsAt[axis][index is null ? 0 : values.Find(index)!.Position])]));

    /// <summary>The labels at which its indices stand for one of its elements.</summary>
    public IndexValues ValuesAt(int element)
    {
        var values = IndexValues.None;
        var positions = shape.PositionsOf(element);
        foreach (var index in FreeIndices)
        {
            var axis = Array.IndexOf(indexAt, index);
            var own = indices[index];
            var set = shape.Sets[axis];
            values = values.With(
                index, own, own == set ? positions[axis] : own.PositionOf(set.Labels[positions[axis]]));
        }

        return values;
    }

    /// <summary>Whether another line that shares an element with it is as general in every subscript.</summary>
    public bool IsWithin(Line other) => indexAt.Index().All(subscript =>
    {
        var (axis, index) = subscript;
        if (other.indexAt[axis] is not { } wider)
        {
            return index is null;
        }

        // An index that is repeated, as in C[i, i], ties its subscripts together.
        var isTiedAlike = indexAt[Array.IndexOf(other.indexAt, wider)] == index;
        return isTiedAlike && (index is null || indices[wider].Includes(indices[index]));
    });

    private int[] PositionsOf(Formula subscript, string? index, IndexSet set)
    {
        if (index is not null)
        {
            return indices[index] == set
                ? [.. Enumerable.Range(0, set.Count)]
                : [.. indices[index].Labels.Select(label => Indices.PositionOf(label, set, subscript.Place))];
        }

        var written = Indices.LabelOf(subscript) ?? throw subscript.Place.Error(
            "a subscript on the left is an index or a label",
            "move an offset to the right side, and put a label that is not a name in quotes, as in '20-24'");
        return [Indices.PositionOf(written, set, subscript.Place)];
    }
}
