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
    public string NameOf(int element) => sets.Count switch
    {
        0 => name,
        1 => $"{name}[{sets[0].Labels[element]}]",
        _ => $"{name}[{string.Join(',', LabelsOf(element))}]",
    };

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
        var first = element * sets[axis].Count;
        if (axis == sets.Count - 1)
        {
            return sets[axis].PositionOf(labels) is >= 0 and var last ? first + last : -1;
        }

        for (var comma = labels.IndexOf(','); comma >= 0; comma = labels.IndexOf(',', comma + 1))
        {
            if (sets[axis].PositionOf(labels[..comma]) is >= 0 and var position
                && Find(labels[(comma + 1)..], axis + 1, first + position) is >= 0 and var found)
            {
                return found;
            }
        }

        return -1;
    }
}
