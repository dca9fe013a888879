namespace Sweep.Models.Binding;

/// <summary>
/// The label at which each index stands while a formula is written out. A later index hides an earlier one of its name.
/// </summary>
internal sealed class IndexValues
{
    private readonly IndexValues? earlier;

    private IndexValues(string name, IndexSet set, int position, IndexValues? earlier)
    {
        Name = name;
        Set = set;
        Position = position;
        this.earlier = earlier;
    }

    public static IndexValues None { get; } = new("", new IndexSet([], []), 0, null);

    /// <summary>The index that was given its label last.</summary>
    public string Name { get; }

    public IndexSet Set { get; }

    public int Position { get; }

    public string Label => Set.Labels[Position];

    public bool IsEmpty => earlier is null;

    /// <summary>Every index, in the order in which they were given their labels.</summary>
    public IEnumerable<IndexValues> All => earlier is null ? [] : earlier.All.Append(this);

    public IndexValues With(string name, IndexSet set, int position) => new(name, set, position, this);

    public IndexValues? Find(string name) => Name == name ? this : earlier?.Find(name);

    /// <summary>These values with one more index, at each of its labels in turn.</summary>
    public IEnumerable<IndexValues> Over(string name, IndexSet set) =>
        Enumerable.Range(0, set.Count).Select(position => With(name, set, position));

    public override string ToString() => string.Join(", ", All.Select(index => $"{index.Name} = {index.Label}"));
}
