namespace Sweep.Models.Text;

/// <summary>Gathers the faults of independent parts of an input, so that a person can mend several in one go.</summary>
internal sealed class Faults
{
    private const int MostShown = 10;

    private readonly List<Diagnostic> found = [];

    /// <summary>Runs a check and keeps its faults. It gives up at once when there are as many as anyone would read.</summary>
    public void Try(Action check)
    {
        try
        {
            check();
        }
        catch (InputException fault)
        {
            found.AddRange([.. fault.Diagnostics.Except(found)]);
            if (found.Count >= MostShown)
            {
                ThrowIfAny();
            }
        }
    }

    public void ThrowIfAny()
    {
        if (found.Count > 0)
        {
            throw new InputException([.. found.GroupBy(d => d.File).SelectMany(file => file.OrderBy(d => d.Line)).Take(MostShown)]);
        }
    }

    /// <summary>Converts every item, or reports the faults of all that cannot be.</summary>
    public static List<TResult> Select<T, TResult>(IEnumerable<T> items, Func<T, TResult> convert)
    {
        var (faults, results) = (new Faults(), new List<TResult>());
        foreach (var item in items)
        {
            faults.Try(() => results.Add(convert(item)));
        }

        faults.ThrowIfAny();
        return results;
    }
}
