using System.Globalization;
using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>The ordered labels that indices run over, such as age groups or places.</summary>
internal sealed class IndexSet
{
    private readonly Dictionary<string, int> positions = [];

    // A label is nearly always asked for as it was written, which spares working out its key.
    private readonly Dictionary<string, int> asWritten = [];

    /// <param name="indices">The names of the indices that run over it.</param>
    /// <param name="labels">Its labels, no two with the same <see cref="KeyOf"/>.</param>
    public IndexSet(IReadOnlyList<string> indices, IReadOnlyList<string> labels)
    {
        Indices = indices;
        Labels = labels;
        foreach (var label in labels)
        {
            asWritten.Add(label, positions.Count);
            positions.Add(KeyOf(label), positions.Count);
        }

        var numbers = labels.Select(NumberOf).OfType<double>().ToList();
        Numbers = numbers.Count == labels.Count ? numbers : null;
    }

    public IReadOnlyList<string> Indices { get; }

    public IReadOnlyList<string> Labels { get; }

    /// <summary>The labels as numbers, if all of them are.</summary>
    public IReadOnlyList<double>? Numbers { get; }

    public int Count => Labels.Count;

    /// <summary>
    /// What a label is compared by, so that spaces, pasted dashes and the form of a number do not matter.
    /// </summary>
    public static string KeyOf(string label) =>
        NumberOf(label) is { } number ? Spelling.Number(number) : Typography.Bare(label);

    /// <summary>Where a label stands, counted from 0; -1 if it is none of these.</summary>
    public int PositionOf(string label) =>
        asWritten.TryGetValue(label, out var position) ? position : positions.GetValueOrDefault(KeyOf(label), -1);

    public bool Includes(IndexSet other) => other == this || other.positions.Keys.All(positions.ContainsKey);

    public bool HasSameOrder(IndexSet other) => other == this || other.positions.Keys.SequenceEqual(positions.Keys);

    private static double? NumberOf(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number) ? number + 0 : null;
}
