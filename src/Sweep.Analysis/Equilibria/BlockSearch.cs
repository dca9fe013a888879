using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>One thread's means to search many scenarios with a study's effort, each under its own laws.</summary>
internal sealed class BlockSearch(EquilibriumPrograms programs)
{
    // Enough scenarios to keep the lanes full, and few enough for their starts to stay in the cache.
    private const int BatchSize = 64;

    private readonly Conservation.Specializer<EquilibriumSearch> searches = programs.CreateSearches();

    /// <summary>The equilibria of each scenario in turn.</summary>
    public IEnumerable<Attractors> Run(IEnumerable<double[]> scenarios, CancellationToken cancellation)
    {
        foreach (var batch in scenarios.Chunk(BatchSize))
        {
            cancellation.ThrowIfCancellationRequested();
            var results = new Attractors[batch.Length];
            foreach (var group in Enumerable.Range(0, batch.Length).GroupBy(k => searches.At(batch[k])))
            {
                int[] places = [.. group];
                var sets = group.Key.Run(Array.ConvertAll(places, k => batch[k]), SearchEffort.Study, cancellation);
                for (var i = 0; i < places.Length; i++)
                {
                    results[places[i]] = new Attractors(group.Key, sets[i]);
                }
            }

            foreach (var result in results)
            {
                yield return result;
            }
        }
    }
}
