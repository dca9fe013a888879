namespace Sweep.Explorer;

/// <summary>Keeps the few values that were used last. Threads share it.</summary>
internal sealed class Recent<TKey, TValue>(int capacity)
    where TKey : notnull
    where TValue : class
{
    private readonly OrderedDictionary<TKey, Lazy<TValue>> entries = [];

    /// <summary>A value is made once, however many threads ask for it meanwhile.</summary>
    public TValue GetOrAdd(TKey key, Func<TValue> make)
    {
        Lazy<TValue>? entry;
        lock (entries)
        {
            if (!entries.Remove(key, out entry))
            {
                entry = new Lazy<TValue>(make);
            }

            entries.Add(key, entry);
        }

        try
        {
            var value = entry.Value;
            Trim();
            return value;
        }
        catch
        {
            // A run of failures, as while a line is being typed, must not push out the last good value.
            lock (entries)
            {
                entries.Remove(key);
            }

            throw;
        }
    }

    public TValue? Find(TKey key)
    {
        lock (entries)
        {
            return entries.GetValueOrDefault(key) is { IsValueCreated: true } entry ? entry.Value : null;
        }
    }

    private void Trim()
    {
        lock (entries)
        {
            while (entries.Count > capacity)
            {
                entries.RemoveAt(0);
            }
        }
    }
}
