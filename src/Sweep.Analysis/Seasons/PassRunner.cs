using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Runs many searches across vector lanes, on one thread. A search is written for one scenario, as an iterator
/// that yields the passes it needs next and finds their results when it resumes. The passes of all the searches are
/// integrated together, and none sees its neighbours.
/// </summary>
internal sealed class PassRunner
{
    // Enough passes that the lanes are seldom idle at the end of a block.
    private const int Capacity = 256;

    private readonly Dictionary<PassProgram, Queue> queues = [];

    /// <summary>One search that runs several side by side.</summary>
    public static IEnumerable<Pass[]> Together(IEnumerable<IEnumerable<Pass[]>> searches, int maxAtOnce = int.MaxValue)
    {
        using var waiting = searches.GetEnumerator();
        var running = new List<IEnumerator<Pass[]>>();
        var all = new List<Pass>();
        while (true)
        {
            running.RemoveAll(search => !search.MoveNext());
            while (running.Count < maxAtOnce && waiting.MoveNext())
            {
                if (waiting.Current.GetEnumerator() is var search && search.MoveNext())
                {
                    running.Add(search);
                }
            }

            if (running.Count == 0)
            {
                yield break;
            }

            all.Clear();
            running.ForEach(search => all.AddRange(search.Current));
            yield return [.. all];
        }
    }

    public void Run(IEnumerable<Pass[]> search, CancellationToken cancellation)
    {
        foreach (var passes in search)
        {
            foreach (var pass in passes)
            {
                if (!queues.TryGetValue(pass.Program, out var queue))
                {
                    queues[pass.Program] = queue = new Queue(pass.Program);
                }

                queue.Add(pass, cancellation);
            }

            foreach (var queue in queues.Values)
            {
                queue.Flush(cancellation);
            }
        }
    }

    private sealed class Queue(PassProgram program)
    {
        private readonly IMeasurer measurer = program.CreateMeasurer();
        private readonly ScenarioBlock block = new(program.InputCount, program.ResultCount, Capacity);
        private readonly List<Pass> passes = [];

        public void Add(Pass pass, CancellationToken cancellation)
        {
            passes.Add(pass);
            if (passes.Count == Capacity)
            {
                Flush(cancellation);
            }
        }

        public void Flush(CancellationToken cancellation)
        {
            if (passes.Count == 0)
            {
                return;
            }

            Pass[] taken = [.. passes];
            passes.Clear();
            block.Reset(taken.Length);
            for (var input = 0; input < program.InputCount; input++)
            {
                var column = block.Input(input);
                for (var k = 0; k < taken.Length; k++)
                {
                    column[k] = taken[k].Inputs[input];
                }
            }

            measurer.Measure(block, cancellation);
            for (var result = 0; result < program.ResultCount; result++)
            {
                var column = block.Result(result);
                var failures = block.Failures(result);
                for (var k = 0; k < taken.Length; k++)
                {
                    taken[k].Results[result] = column[k];
                    if (failures[k] != Failure.None)
                    {
                        taken[k].Failure = failures[k];
                    }
                }
            }
        }
    }
}
