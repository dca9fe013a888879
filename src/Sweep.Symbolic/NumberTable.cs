using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

/// <summary>
/// The entries of an array, such as a contact matrix, with the last index running fastest. In a named table each
/// entry is an input, as a variable is, and its number is only the declared value. In any other they are constants.
/// </summary>
internal sealed class NumberTable
{
    private readonly IReadOnlyList<IReadOnlyList<string>> labels;
    private readonly Dictionary<string, int>[] positions;

    /// <param name="name">The name that the entries' names start with.</param>
    /// <param name="values">The entries. The array must not be changed afterwards.</param>
    /// <param name="labels">The labels of each dimension.</param>
    public NumberTable(string name, double[] values, IReadOnlyList<IReadOnlyList<string>> labels)
    {
        Name = name;
        Values = values;
        this.labels = labels;
        positions = [.. labels.Select(set => set.Index().ToDictionary(label => label.Item, label => label.Index))];
        Constants = new NumberTable(values);
        var names = Fingerprint.Of(
            MemoryMarshal.AsBytes(string.Join('\n', [name, .. labels.SelectMany(set => set)]).AsSpan()), 0);
        Fingerprint = Fingerprint.Of(MemoryMarshal.AsBytes([names, Constants.Fingerprint]), (long)Op.Variable);
    }

    private NumberTable(double[] constants)
    {
        Name = "";
        Values = constants;
        labels = [];
        positions = [];
        Constants = this;
        HasZeros = Array.IndexOf(constants, 0.0) >= 0;
        Fingerprint = Fingerprint.Of(MemoryMarshal.AsBytes(constants.AsSpan()), (long)Op.Constant);
    }

    public string Name { get; }

    public double[] Values { get; }

    public bool IsNamed => Name.Length > 0;

    /// <summary>Whether any entry is known to be zero, which no entry of a named table is.</summary>
    public bool HasZeros { get; }

    public Fingerprint Fingerprint { get; }

    /// <summary>The same numbers as constants.</summary>
    public NumberTable Constants { get; }

    public static NumberTable Of(double[] constants) => new(constants);

    /// <summary>The name of an entry, such as <c>C[young,old]</c>.</summary>
    public string NameOf(int index)
    {
        var parts = new string[labels.Count];
        for (var dimension = labels.Count - 1; dimension >= 0; dimension--)
        {
            index = Math.DivRem(index, labels[dimension].Count, out var position);
            parts[dimension] = labels[dimension][position];
        }

        return $"{Name}[{string.Join(',', parts)}]";
    }

    /// <summary>The index of the entry of that name, or −1.</summary>
    public int IndexOf(string name) =>
        IsNamed && name.StartsWith(Name, StringComparison.Ordinal) && name.AsSpan(Name.Length) is ['[', .., ']']
            ? IndexOf(name[(Name.Length + 1)..^1], dimension: 0, outer: 0)
            : -1;

    public Expr Entry(int index) => IsNamed ? Expr.Variable(NameOf(index)) : Values[index];

    // A label may itself hold a comma, so each comma is tried as the end of this dimension's label.
    private int IndexOf(string rest, int dimension, int outer)
    {
        var first = outer * labels[dimension].Count;
        if (dimension == labels.Count - 1)
        {
            return positions[dimension].TryGetValue(rest, out var last) ? first + last : -1;
        }

        for (var comma = rest.IndexOf(','); comma >= 0; comma = rest.IndexOf(',', comma + 1))
        {
            if (positions[dimension].TryGetValue(rest[..comma], out var position)
                && IndexOf(rest[(comma + 1)..], dimension + 1, first + position) is >= 0 and var index)
            {
                return index;
            }
        }

        return -1;
    }
}
