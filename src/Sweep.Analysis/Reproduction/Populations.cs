using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>Tells apart the populations of a model, such as hosts and vectors, by the totals that they conserve.</summary>
internal static class Populations
{
    /// <summary>
    /// Each state's initial value once the infected have moved into the first uninfected state of their own population.
    /// Those who have none, such as a pathogen in water beside a closed population, leave.
    /// </summary>
    public static Expr[] WithoutInfection(Model model)
    {
        var states = model.States;
        var population = Label(model);
        var start = states.Select(state => state.IsInfected ? Expr.Zero : Expr.Variable(state.InitialName)).ToArray();
        var uninfected = Enumerable.Range(0, states.Count).Where(i => !states[i].IsInfected && !states[i].IsTally).ToList();
        foreach (var from in Enumerable.Range(0, states.Count).Where(i => states[i].IsInfected))
        {
            foreach (var to in uninfected.Where(i => population[i] == population[from]).Take(1))
            {
                start[to] += Expr.Variable(states[from].InitialName);
            }
        }

        return start;
    }

    // States share a label if laws link them. All that are in no law with an infected state count as one population.
    private static int[] Label(Model model)
    {
        var states = model.States;
        var labels = Enumerable.Range(0, states.Count).ToArray();
        var isConserved = new bool[states.Count];
        Expr[] symbols = [.. states.Select(s => s.Symbol)];
        var anyValues = new ModelFamily(model, new Dictionary<string, double>(), [.. model.Parameters.Select(p => p.Name)]);
        foreach (var law in Conservation.Of(anyValues, symbols, WithEqualRatesJoined(model)).General)
        {
            var members = Enumerable.Range(0, states.Count).Where(i => !law.Weights[i].IsZero).ToList();
            var (linked, label) = (members.Select(i => labels[i]).ToHashSet(), labels[law.Owner]);
            labels = [.. labels.Select(old => linked.Contains(old) ? label : old)];
            members.ForEach(i => isConserved[i] = true);
        }

        var infected = labels.Where((_, i) => states[i].IsInfected && isConserved[i]).ToHashSet();
        return [.. labels.Select(label => infected.Contains(label) ? label : -1)];
    }

    // A birth rate and a death rate that are given one value are meant to balance, whatever they are called.
    private static Expr[] WithEqualRatesJoined(Model model) => ExprGraph.Substitute(
        Products.Expand([.. model.States.Select(s => s.Rate)]),
        model.Parameters.GroupBy(p => p.Value).SelectMany(equals => equals.Select(p => (p.Symbol, equals.First().Symbol))).ToDictionary());
}
