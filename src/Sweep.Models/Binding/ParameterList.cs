using System.Collections;

namespace Sweep.Models.Binding;

/// <summary>
/// All the parameters of a model. Each is made when it is asked for, because a table may have a million.
/// </summary>
internal sealed class ParameterList(Scope scope) : IReadOnlyList<Parameter>
{
    private readonly Lazy<(ParameterValues Of, int Element)[]> entries = new(() => [.. EntriesOf(scope)]);

    public int Count => entries.Value.Length;

    public Parameter this[int index] => entries.Value[index].Of[entries.Value[index].Element];

    public IEnumerator<Parameter> GetEnumerator() =>
        EntriesOf(scope).Select(entry => entry.Of[entry.Element]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static IEnumerable<(ParameterValues Of, int Element)> EntriesOf(Scope scope) =>
        from declaration in scope.Declarations
        where declaration.Parameters is not null
        from element in Enumerable.Range(0, declaration.Shape.Count)
        where declaration.IsParameter(element)
        select (declaration.Parameters!, element);
}
