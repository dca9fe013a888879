using Sweep.Models.Outputs;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>What the values of <c>outcome()</c> mean, and what <c>regime</c> leaves out.</summary>
internal static class OutcomeFindings
{
    public static IEnumerable<string> Of(RunResults results, OutputView outcome)
    {
        yield return OutputSentence.Of(outcome, results);
        foreach (var category in outcome.Summary.Categories.Where(category => category.Count > 0))
        {
            if (results.Scenarios == 1 || category.Category is "bistable" or "unstable")
            {
                yield return Outcomes.Explained(category.Category);
            }
        }

        if (PersistsBelowOne(results, outcome) is > 0 and var share)
        {
            var cells = results.Map is { IsThinned: true } ? "the cells drawn" : "the scenarios";
            yield return $"In {Wording.Percent(share)} of {cells}, infection can settle at an endemic level "
                + "although R0 is below 1.";
        }
    }

    public static IEnumerable<string> OfRegime(RunResults results)
    {
        var kinds = results.Study.Outputs.SelectMany(output => output.Measures).Select(one => one.Kind).ToList();
        if (kinds.Contains(MeasureKind.Regime) && !kinds.Contains(MeasureKind.Outcome))
        {
            yield return "The regime only compares R0 with R0c and 1, and does not tell which equilibria are stable. "
                + "In the endemic regime, the epidemic may cycle or its hosts may die out. In the backward regime, "
                + "infection may still die out from every initial state. The output outcome() tells what happens.";
        }
    }

    /// <summary>The share of the map with R0 below 1 and a stable endemic equilibrium; 0 if it has no R0.</summary>
    private static double PersistsBelowOne(RunResults results, OutputView outcome)
    {
        var layers = results.Study.Sampling is null ? results.Map?.Layers ?? [] : [];
        var r0 = layers.FirstOrDefault(layer => layer.Curves.Contains(new CurveLevel("R0=1", 1)));
        var regions = layers.FirstOrDefault(layer => layer.Kind == LayerKind.Value && layer.Name == outcome.Name);
        if (r0 is null || regions is null)
        {
            return 0;
        }

        var persisting = regions.Values.Where((value, cell) =>
            r0.Values[cell] < 1 && value >= 0 && regions.Categories[(int)value] is "endemic" or "bistable");
        return (double)persisting.Count() / regions.Values.Length;
    }
}
