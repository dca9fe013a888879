using Sweep.Models.Text;

namespace Sweep.Studies.Toml;

/// <summary>The keys of a section or an inline table, in the order of the file.</summary>
/// <param name="title">How messages refer to it.</param>
/// <param name="place">Where it starts.</param>
internal sealed class TomlTable(string title, Place place)
{
    private readonly OrderedDictionary<string, TomlValue> values = [];

    public IReadOnlyList<TomlValue> Values => values.Values;

    public TomlValue? this[string key] => values.GetValueOrDefault(key);

    public void Add(TomlValue value)
    {
        if (!values.TryAdd(value.Key, value))
        {
            throw value.KeyPlace.Error(
                FormattableString.Invariant(
                    $"{Spelling.Quote(value.Key)} is already given on line {values[value.Key].KeyPlace.Line}"),
                value.Content is TomlTable ? "join the two" : "keep one of them");
        }
    }

    public TomlValue Required(string key, string example) =>
        this[key] ?? throw place.Error($"{title} has no '{key}'", $"add one, such as {key} = {example}");

    /// <summary>Refuses any other keys.</summary>
    public TomlTable WithOnly(params string[] known) => WithOnly(known, _ => null);

    /// <summary>Refuses any other keys, with the advice that <paramref name="advise"/> has for them.</summary>
    public TomlTable WithOnly(string[] known, Func<string, string?> advise)
    {
        Faults.Check(Values.Where(value => !known.Contains(value.Key)), unknown => throw unknown.KeyPlace.Error(
            $"{Spelling.Quote(unknown.Key)} is not a key of {title}",
            advise(unknown.Key) ?? Spelling.Suggest(unknown.Key, known, "its keys are " + Spelling.List(known))));
        return this;
    }
}
