using Sweep.Models.Syntax;

namespace Sweep.Models;

/// <summary>
/// A state, parameter or definition with one element for each combination of labels. Elements are numbered from 0,
/// with the last index running fastest. A name without an index has no sets and one element.
/// </summary>
internal sealed class IndexedName(string name, IReadOnlyList<IndexSet> sets)
{
    public string Name => name;

    public IReadOnlyList<IndexSet> Sets => sets;

    public int Count { get; } = sets.Aggregate(1, (count, set) => count * set.Count);

    /// <summary>Whether its elements are states.</summary>
    public bool IsState { get; init; }

    /// <summary>The name of an element as an input or a column, such as <c>C[young,old]</c>.</summary>
    public string NameOf(int element) => sets.Count == 0 ? name : $"{name}[{string.Join(',', LabelsOf(element))}]";

    /// <summary>The name of an element as a formula writes it, such as <c>I['75+']</c>.</summary>
    public string WrittenNameOf(int element) =>
        sets.Count == 0 ? name : $"{name}[{string.Join(", ", LabelsOf(element).Select(FormulaText.Label))}]";

    public string[] LabelsOf(int element) => [.. PositionsOf(element).Select((at, axis) => sets[axis].Labels[at])];

    /// <summary>Where an element stands in each of the sets.</summary>
    public int[] PositionsOf(int element)
    {
        var positions = new int[sets.Count];
        for (var axis = sets.Count - 1; axis >= 0; axis--)
        {
            element = Math.DivRem(element, sets[axis].Count, out positions[axis]);
        }

        return positions;
    }

    public int ElementAt(ReadOnlySpan<int> positions)
    {
        var element = 0;
        for (var axis = 0; axis < sets.Count; axis++)
        {
            element = (element * sets[axis].Count) + positions[axis];
        }

        return element;
    }

    /// <summary>The element that the text between the brackets of a name stands for; -1 if there is none.</summary>
    public int Find(string labels) => Find(labels, 0, 0);

    // A label may hold a comma itself, so each comma is tried as the end of one.
    private int Find(string labels, int axis, int element)
    {
        var ends = axis == sets.Count - 1
            ? [labels.Length]
            : Enumerable.Range(0, labels.Length).Where(at => labels[at] == ',');
        foreach (var end in ends)
        {
            if (sets[axis].PositionOf(labels[..end]) is not (>= 0 and var position))
            {
                continue;
            }

            var next = (element * sets[axis].Count) + position;
            var found = end == labels.Length ? next : Find(labels[(end + 1)..], axis + 1, next);
            if (found >= 0)
            {
                return found;
            }
        }

        return -1;
    }
}
