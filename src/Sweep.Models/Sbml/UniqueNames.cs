namespace Sweep.Models.Sbml;

/// <summary>Gives out names, each once.</summary>
internal sealed class UniqueNames(IEnumerable<string> taken)
{
    /// <summary>Leaves room within the limit of a name for the number that tells it from another.</summary>
    private const int MaxStem = ModelLimits.NameLength - 8;

    private readonly HashSet<string> used = [.. taken];
    private readonly Dictionary<string, int> counts = [];

    /// <summary>The name that is wanted or, if that is taken, the same with a number after it.</summary>
    public string Fresh(string wanted)
    {
        var stem = wanted[..Math.Min(wanted.Length, MaxStem)];
        var name = wanted.Length <= ModelLimits.NameLength ? wanted : stem;
        while (!used.Add(name))
        {
            counts[stem] = counts.GetValueOrDefault(stem, 1) + 1;
            name = FormattableString.Invariant($"{stem}_{counts[stem]}");
        }

        return name;
    }
}
