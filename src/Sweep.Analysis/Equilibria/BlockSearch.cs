using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// One thread's means to search many scenarios with a study's effort. Where a model has only one branch, it is followed
/// across lanes. Any scenario that this does not settle is searched alone.
/// </summary>
internal sealed class BlockSearch(EquilibriumPrograms programs)
{
    private readonly Conservation.Specializer<EquilibriumSearch> searches = programs.CreateSearches();
    private readonly ReproductionSolver solver = programs.Reproduction.CreateSolver();
    private readonly LaneTracer? tracer = programs.AcrossLanes is { } program ? new LaneTracer(program) : null;

    /// <summary>
    /// The equilibria of each scenario in turn. Its search stays loaded with it until the next is asked for.
    /// </summary>
    public IEnumerable<(double[] Inputs, EquilibriumSearch Search, EquilibriumSet Found)> Run(
        IEnumerable<double[]> scenarios, CancellationToken cancellation)
    {
        foreach (var batch in scenarios.Chunk(tracer?.Lanes ?? 1))
        {
            cancellation.ThrowIfCancellationRequested();
            var chosen = Array.ConvertAll(batch, inputs => searches.At(inputs));
            var loaded = 0;
            for (var lane = 0; tracer is not null && lane < batch.Length; lane++)
            {
                loaded |= Load(lane, chosen[lane].System, batch[lane]) ? 1 << lane : 0;
            }

            tracer?.Run(loaded);
            foreach (var (lane, (inputs, search)) in batch.Zip(chosen).Index())
            {
                var branch = tracer?.Branches[lane];
                var found = branch is { IsFollowed: true } ? search.Adopt(inputs, branch.Crossings) : null;
                yield return (inputs, search, found ?? search.Run(inputs, SearchEffort.Study, cancellation));
            }
        }
    }

    private bool Load(int lane, EquilibriumSystem system, double[] inputs)
    {
        inputs.CopyTo(solver.Inputs);
        solver.Solve();
        var isOrdinary = system == programs.AcrossLanes!.System && solver.R0 > 0;
        if (isOrdinary)
        {
            var threshold = system.PointOf(solver.DiseaseFreeState, 1 / solver.R0);
            tracer!.Load(lane, inputs, threshold, EquilibriumSearch.Far(threshold[^1]), level: 1);
        }

        return isOrdinary;
    }
}
