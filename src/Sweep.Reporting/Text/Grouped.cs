namespace Sweep.Reporting.Text;

/// <summary>One row of a list for people: a single item, or all the elements of an indexed name.</summary>
/// <param name="Name">The item's name, or the indexed name without its brackets.</param>
/// <param name="Items">What the row stands for.</param>
internal sealed record Grouped<T>(string Name, IReadOnlyList<T> Items)
{
    public bool IsGroup => Items.Count > 1;

    /// <summary>What its total is called, as a formula of the model language.</summary>
    public string TotalName => IsGroup ? $"sum({Name})" : Name;
}

/// <summary>Keeps the lists of an indexed model short, by giving a row to each name rather than each element.</summary>
internal static class Grouped
{
    /// <summary>A list of up to this many rows is short enough to show whole.</summary>
    public const int MaxRows = 12;

    /// <summary>"N" for "N[old]", and "I(0)" for "I[old](0)".</summary>
    public static string BareName(string name) =>
        name.IndexOf('[') is > 0 and var open ? name[..open] + name[(name.LastIndexOf(']') + 1)..] : name;

    /// <summary>A row for each name, in the order in which they first appear.</summary>
    public static List<Grouped<T>> ByName<T>(IEnumerable<T> items, Func<T, string> name) =>
    [
        .. items.GroupBy(item => BareName(name(item)), (bare, group) =>
            new Grouped<T>(group.Count() == 1 ? name(group.First()) : bare, [.. group])),
    ];

    /// <summary>A row for each item if they are few, and otherwise for each name.</summary>
    public static List<Grouped<T>> IfMany<T>(IReadOnlyCollection<T> items, Func<T, string> name) =>
        items.Count > MaxRows
        ? ByName(items, name)
        : [.. items.Select(item => new Grouped<T>(name(item), [item]))];

    /// <summary>The values as they are if they are few, and otherwise with each indexed name's added up.</summary>
    public static List<(string Name, double Value)> Totals(IReadOnlyDictionary<string, double> values) =>
        IfMany(values, pair => pair.Key).ConvertAll(row => (row.TotalName, row.Items.Sum(pair => pair.Value)));
}
