using System.Collections.Concurrent;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The search of a family's scenarios, compiled for each set of conservation laws that turns up. Threads share it.
/// </summary>
internal sealed class EquilibriumPrograms(ReproductionProgram reproduction, int lanes)
{
    private readonly Conservation conservation = EquilibriumSystem.ConservationOf(reproduction.Family);
    private readonly ConcurrentDictionary<ConservationLaw[], Lazy<EquilibriumProgram>> programs = [];

    public Conservation.Specializer<EquilibriumSearch> CreateSearches() =>
        new(conservation, laws => new EquilibriumSearch(programs.GetOrAdd(laws, _ => new(() => Compile(laws))).Value));

    private EquilibriumProgram Compile(ConservationLaw[] laws) =>
        new(EquilibriumSystem.Whole(reproduction.Family, laws), reproduction, lanes);
}
