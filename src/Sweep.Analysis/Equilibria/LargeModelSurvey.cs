using Sweep.Analysis.Branches;
using Sweep.Analysis.Checks;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// What can be said of the equilibria of a model that is too large to search: the disease-free state alone.
/// </summary>
internal static class LargeModelSurvey
{
    public static bool IsNeeded(Model model) =>
        model.States.Count(state => !state.IsTally) > SteadyStateSystem.MaxStates;

    public static (IReadOnlyList<Equilibrium> Equilibria, IReadOnlyList<string> Notes) Of(
        ModelFamily family, ReproductionSurvey? reproduction)
    {
        var model = family.Model;
        var reason = EquilibriumSystem.TooLarge(model);
        if (reproduction?.DiseaseFreeState is not { } all)
        {
            return ([], [$"No equilibrium is listed, because {reason}."]);
        }

        var kept = model.States.Zip(all).Where(pair => !pair.First.IsTally).ToList();
        double[] values = [.. kept.Select(pair => pair.Second)];
        var check = new SteadyStateCheck(family, kept.ConvertAll(pair => pair.First), []);
        if (check.Run(check.CreateFrame(), [], values, values) is var failure and not Failure.None)
        {
            var verdict = $"The disease-free state failed its check ({failure.Reason()}).";
            return ([], [$"{verdict} No other is listed, because {reason}."]);
        }

        var diseaseFree = new Equilibrium
        {
            Kind = EquilibriumKind.DiseaseFree,
            State = new OrderedDictionary<string, double>(
                kept.Select(pair => KeyValuePair.Create(pair.First.Name, pair.Second))),
            Stability = reproduction.R0 switch
            {
                null => null,
                { } r0 when ThresholdSearch.IsOne(r0) => Stability.Marginal,
                < 1 => Stability.Stable,
                _ => Stability.Unstable,
            },
        };
        var note = $"Only the disease-free state is listed, with its stability read from R0, because {reason}.";
        return ([diseaseFree], [note]);
    }
}
