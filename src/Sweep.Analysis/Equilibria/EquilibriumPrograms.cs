using System.Collections.Concurrent;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The search of a family's scenarios, compiled for each set of conservation laws that turns up. Threads share it.
/// </summary>
internal sealed class EquilibriumPrograms
{
    private readonly Conservation conservation;
    private readonly ConcurrentDictionary<ConservationLaw[], EquilibriumProgram> programs = [];

    public EquilibriumPrograms(ReproductionProgram reproduction, int lanes)
    {
        Reproduction = reproduction;
        conservation = EquilibriumSystem.ConservationOf(reproduction.Family);
        var general = ProgramOf(conservation.General);
        AcrossLanes = LaneTracerProgram.For(general.System, general.InFactor, lanes);
    }

    public ReproductionProgram Reproduction { get; }

    /// <summary>For the scenarios that have no laws of their own, if the model's form allows it.</summary>
    public LaneTracerProgram? AcrossLanes { get; }

    public Conservation.Specializer<EquilibriumSearch> CreateSearches() =>
        new(conservation, laws => new EquilibriumSearch(ProgramOf(laws)));

    private EquilibriumProgram ProgramOf(ConservationLaw[] laws) =>
        programs.GetOrAdd(laws, _ =>
            new EquilibriumProgram(EquilibriumSystem.Whole(Reproduction.Family, laws), Reproduction));
}
