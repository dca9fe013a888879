using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>Matches names to headers that may be in another case, or have spaces for underscores.</summary>
internal sealed class ColumnNames(IEnumerable<string> names)
{
    private const int MaxNameLength = 1000;
    private const string Ignored = " \n_-.\"'#";

    private readonly ILookup<string, (int Index, string Item)> byLooseName =
        names.Index().ToLookup(name => Loose(name.Item));

    /// <summary>The positions of the names that are spelt exactly so or, if none is, nearly so.</summary>
    public List<int> Matching(string text)
    {
        var near = Loose(text) is { Length: > 0 } key ? byLooseName[key].ToList() : [];
        var exact = near.FindAll(name => Typography.Fold(name.Item) == Typography.Fold(text));
        return (exact.Count > 0 ? exact : near).ConvertAll(name => name.Index);
    }

    private static string Loose(string name) => name.Length > MaxNameLength
        ? ""
        : string.Concat(Typography.Fold(name).Where(c => !Ignored.Contains(c))).ToLowerInvariant();
}
