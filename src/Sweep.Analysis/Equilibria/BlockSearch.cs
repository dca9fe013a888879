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

    /// <summary>The equilibria of each scenario in turn. Its search stays loaded with it until the next is asked for.</summary>
    public IEnumerable<(double[] Inputs, EquilibriumSearch Search, EquilibriumSet Found)> Run(IEnumerable<double[]> scenarios, CancellationToken cancellation)
    {
        foreach (var batch in scenarios.Chunk(tracer?.Lanes ?? 1))
        {
            cancellation.ThrowIfCancellationRequested();
            var chosen = Array.ConvertAll(batch, inputs => searches.At(inputs));
            tracer?.Run(Enumerable.Range(0, batch.Length).Sum(lane => Load(lane, chosen[lane].System, batch[lane]) ? 1 << lane : 0));
            for (var lane = 0; lane < batch.Length; lane++)
            {
                var found = tracer?.Branches[lane] is { IsFollowed: true } branch ? chosen[lane].Adopt(batch[lane], branch.Crossings) : null;
                yield return (batch[lane], chosen[lane], found ?? chosen[lane].Run(batch[lane], SearchEffort.Study, cancellation));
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
            tracer!.Load(lane, inputs, system.PointOf(solver.DiseaseFreeState, 1 / solver.R0), EquilibriumSearch.Far(1 / solver.R0), level: 1);
        }

        return isOrdinary;
    }
}
