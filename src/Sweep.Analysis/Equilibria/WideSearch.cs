using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Equilibria;

/// <summary>Looks in each face, and on each switch, for the equilibria that no threshold leads to.</summary>
internal sealed class WideSearch(EquilibriumProgram program, SteadyStateEquations equations, MultiStart multiStart)
{
    public const int MaxFaces = 64;

    /// <summary>
    /// Where infection needs infection, as when worms must mate, its upper branch is easier to find at this factor.
    /// </summary>
    public const double Boost = 30;

    private const int MinStarts = 4;

    // A flood starts this far above every size that the scenario names.
    private const double FloodMargin = 100;

    private readonly EquilibriumSystem system = program.System;
    private readonly SlidingEquilibria[] switches =
        [.. program.Sliding.Select(border => new SlidingEquilibria(border))];

    /// <summary>
    /// Adds what it finds, and returns a point of each endemic branch that it met, at whatever factor.
    /// </summary>
    public List<double[]> Run(EquilibriumSet found, double[] inputs, double[] initial, int starts)
    {
        var faces = FacesToSearch(found, inputs, initial);
        var startsInFace = Math.Max(MinStarts, starts / Math.Max(faces.Count, 1));
        var sizes = inputs.Concat(initial).Append(found.Scale).Select(EquilibriumProgram.SizeOf);
        var flood = FloodMargin * Math.Max(sizes.Max(), program.LargestConstant);
        var needsBoost = system.Structure.HasHigherOrderEntries || found.R0 == 0;
        var boosted = new EquilibriumSet(system, found.Scale);

        multiStart.Follow(found, initial);
        foreach (var face in faces)
        {
            multiStart.Search(found, face, 1, startsInFace, flood);
            if (needsBoost && IsEndemic(face))
            {
                multiStart.Search(boosted, face, Boost, MinStarts, flood);
            }
        }

        multiStart.SearchBetween(found, starts / MinStarts);
        var seeds = found.Isolated.Concat(boosted.Isolated).Where(point => system.Prevalence(point) > 0).ToList();
        faces.ForEach(face => SearchSwitches(found, inputs, face, Math.Max(startsInFace, SearchEffort.Study.Starts)));
        return seeds;
    }

    private bool IsEndemic(bool[] empty) => empty.Zip(system.IsInfected).Contains((false, true));

    private List<bool[]> FacesToSearch(EquilibriumSet found, double[] inputs, double[] initial)
    {
        var needs = program.Needs(inputs);
        var all = Faces.Within(equations, system.MayBeAbsent, system.IsInfected, initial, found.Scale, needs);
        var faces = all.Take(MaxFaces + 1).ToList();
        found.HasUnsearchedFaces = faces.Count > MaxFaces;
        if (faces.TrueForAll(empty => empty.Contains(true)))
        {
            faces.Add(new bool[system.Count]);
        }

        // Passive hosts have only the one steady state without infection, unless they have a continuum of them.
        var isDiseaseFreeKnown = system.Structure.HasPassiveHosts
            && found is { DiseaseFree: not null, UninfectedTotals: 0 };
        return isDiseaseFreeKnown ? faces.FindAll(IsEndemic) : faces;
    }

    private void SearchSwitches(EquilibriumSet found, double[] inputs, bool[] face, int starts)
    {
        // Half the time on each side is as good a first guess as any.
        var guesses = multiStart.Starts(found, face, 0.5, starts);
        foreach (var (point, state) in switches.SelectMany(border =>
            border.From(inputs, [.. equations.Origin], guesses)))
        {
            if (!found.IsKnown(point))
            {
                found.Isolated.Add(point);
                found.Sliding[point] = state;
            }
        }
    }
}
