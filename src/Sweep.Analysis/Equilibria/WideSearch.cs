using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>Looks in each face, and on each switch, for the equilibria that no threshold leads to.</summary>
internal sealed class WideSearch(EquilibriumProgram program, SteadyStateEquations equations, MultiStart multiStart)
{
    /// <summary>
    /// Where infection needs infection, as when worms must mate, its upper branch is easier to find at this factor.
    /// </summary>
    public const double Boost = 30;

    private const int MinStarts = 4;

    // A flood starts this far above every size that the scenario names.
    private const double FloodMargin = 100;

    private readonly EquilibriumSystem system = program.System;
    private readonly FaceFinder faceFinder = new(program, equations);
    private readonly SlidingEquilibria[] switches =
        [.. program.Sliding.Select(border => new SlidingEquilibria(border))];

    /// <summary>
    /// Adds what it finds to each set. For each it returns the endemic equilibria that are new, at whatever factor.
    /// </summary>
    public List<List<double[]>> Run(List<EquilibriumSet> sets, SearchEffort effort)
    {
        var scenarios = sets.ConvertAll(found => Begin(found, effort));
        multiStart.Run();
        do
        {
            scenarios.ForEach(AddPairs);
        }
        while (multiStart.Run());

        var seeds = scenarios.ConvertAll(NewEndemic);
        if (switches.Length > 0)
        {
            scenarios.ForEach(SearchSwitches);
        }

        return seeds;
    }

    private Scenario Begin(EquilibriumSet found, SearchEffort effort)
    {
        var starts = effort.Starts;
        if (found.HasLostBranch)
        {
            starts = Math.Max(starts, SearchEffort.Diagram(system.Count).Starts);
        }

        var (initial, faces) = faceFinder.Of(found);
        var needsBoost = system.Structure.HasHigherOrderEntries || found.R0 == 0;
        var scenario = new Scenario(found, faces, Math.Max(MinStarts, starts / Math.Max(faces.Count, 1)))
        {
            Boosted = needsBoost ? new EquilibriumSet(system, found.Inputs, found.Origin, found.Scale) : null,
            PairsLeft = starts / MinStarts,
        };

        var flood = FloodMargin * program.LargestSize([.. found.Inputs, .. initial, found.Scale]);
        multiStart.AddSolution(found, initial);
        foreach (var face in faces)
        {
            multiStart.AddFace(found, face, 1, scenario.StartsInFace, flood);
            if (scenario.Boosted is { } boosted && system.HasInfected(face))
            {
                multiStart.AddFace(boosted, face, Boost, MinStarts, flood);
            }
        }

        return scenario;
    }

    // Pairs each equilibrium that is new since the last round with all those before it.
    private void AddPairs(Scenario scenario)
    {
        var points = scenario.Found.Isolated;
        for (; scenario.Paired < points.Count; scenario.Paired++)
        {
            for (var other = 0; other < scenario.Paired && scenario.PairsLeft > 0; other++)
            {
                multiStart.AddBetween(scenario.Found, points[scenario.Paired], points[other]);
                scenario.PairsLeft--;
            }
        }
    }

    private List<double[]> NewEndemic(Scenario scenario)
    {
        var points = scenario.Found.Isolated[scenario.KnownBefore..];
        points.AddRange(scenario.Boosted?.Isolated ?? []);
        return points.FindAll(point => system.Prevalence(point) > 0);
    }

    private void SearchSwitches(Scenario scenario)
    {
        // Half the time on each side is as good a first guess as any.
        var found = scenario.Found;
        var count = Math.Max(scenario.StartsInFace, SearchEffort.Study.Starts);
        var guesses = scenario.Faces.SelectMany(face =>
            Enumerable.Range(0, count).Select(start => multiStart.StartAt(found, face, 0.5, start, count)));
        foreach (var (point, state) in switches.SelectMany(border => border.From(found, guesses)))
        {
            if (!found.IsKnown(point))
            {
                found.Isolated.Add(point);
                found.Sliding[point] = state;
            }
        }
    }

    private sealed record Scenario(EquilibriumSet Found, List<bool[]> Faces, int StartsInFace)
    {
        public int KnownBefore { get; } = Found.Isolated.Count;

        /// <summary>What is found at the factor <see cref="Boost"/>, if that is tried.</summary>
        public EquilibriumSet? Boosted { get; init; }

        public int Paired { get; set; }

        public int PairsLeft { get; set; }
    }
}
