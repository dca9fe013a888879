namespace Sweep.Models.Text;

/// <summary>Gathers the faults of independent parts of an input, so that a person can mend several in one go.</summary>
internal sealed class Faults
{
    private const int MaxShown = 10;

    private readonly List<Diagnostic> found = [];

    public bool IsEmpty => found.Count == 0;

    /// <summary>
    /// Runs a check and keeps its faults. It gives up at once when there are as many as anyone would read.
    /// </summary>
    public void Try(Action check)
    {
        try
        {
            check();
        }
        catch (InputException fault)
        {
            found.AddRange([.. fault.Diagnostics.Except(found)]);
            if (found.Count >= MaxShown)
            {
                ThrowIfAny();
            }
        }
    }

    public void ThrowIfAny()
    {
        if (found.Count > 0)
        {
            var byLine = found.GroupBy(fault => fault.File).SelectMany(file => file.OrderBy(fault => fault.Line));
            throw new InputException([.. byLine.Take(MaxShown)]);
        }
    }

    /// <summary>Checks every item, and reports the faults of all that fail.</summary>
    public static void Check<T>(IEnumerable<T> items, Action<T> check)
    {
        var faults = new Faults();
        foreach (var item in items)
        {
            faults.Try(() => check(item));
        }

        faults.ThrowIfAny();
    }

    /// <summary>Converts every item, or reports the faults of all that cannot be.</summary>
    public static List<TResult> Select<T, TResult>(IEnumerable<T> items, Func<T, TResult> convert)
    {
        var results = new List<TResult>();
        Check(items, item => results.Add(convert(item)));
        return results;
    }
}
