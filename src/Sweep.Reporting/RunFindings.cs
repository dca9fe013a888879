using Sweep.Reporting.Pages;
using Sweep.Reporting.Runs;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting;

/// <summary>What a run found, in plain sentences for the top of its report and for the console.</summary>
internal static class RunFindings
{
    /// <summary>The table of outputs has the rest.</summary>
    private const int MaxOutputs = 8;

    public static IReadOnlyList<string> Of(RunResults results) => [.. Listed(results).Select(finding => finding.Text)];

    public static IEnumerable<Finding> Listed(RunResults results)
    {
        var all = OutputView.Of(results);
        var outputs = all
            .Where(output => !output.IsOutcome)
            .OrderBy(output => results.Scenarios == 1 ? 0 : Rank(output))
            .Take(MaxOutputs);
        IEnumerable<string> sentences =
        [
            .. all.Where(output => output.IsOutcome).Take(1).SelectMany(output => OutcomeFindings.Of(results, output)),
            .. Threshold(results),
            .. Chances(results),
            .. outputs.Select(output => OutputSentence.Of(output, results)),
        ];
        return
        [
            .. sentences.Select(sentence => new Finding(sentence)),
            .. Failures(results),
            .. Caveats.Of(results, all)
                .Concat(OutcomeFindings.OfRegime(results))
                .Concat(results.Notes)
                .Select(note => new Finding(note)),
        ];
    }

    private static int Rank(OutputView output) =>
        output.IsCriticalR0 ? 0 : output.IsMisfit ? 1 : output.Summary.Categories.Count > 0 ? 2 : 3;

    private static IEnumerable<string> Threshold(RunResults results)
    {
        if (results.Threshold is not { Known: > 0 } counts || results.Scenarios == 1)
        {
            yield break;
        }

        var unit = OutputView.UnitOf(results);
        var whole = results.Study is { Sampling: null, Axes: [{ IsTable: false }, _, ..] }
            && counts.Known == results.Scenarios
            ? "the map"
            : $"the {unit}s";
        string LeftOut(long known) => known < results.Scenarios
            ? $"; {Wording.Count(results.Scenarios - known, unit)} without this value left out"
            : "";
        string Share(long part, long of) => $"{Wording.Percent((double)part / of)} of {whole} "
            + $"({Wording.Count(part)} of {Wording.Count(of)}{LeftOut(of)})";
        yield return counts.Below == 0 && counts.Known == results.Scenarios
            ? $"R0 is below 1 in none of the {Wording.Count(counts.Known, unit)}."
            : $"R0 is below 1 in {Share(counts.Below, counts.Known)}.";
        if (counts.Classified > 0)
        {
            yield return counts.Backward > 0
                ? $"In {Share(counts.Backward, counts.Classified)}, endemic equilibria exist although R0 is below 1."
                : $"R0 lies between R0c and 1 in none of the {Wording.Count(counts.Classified, unit)} with an R0c.";
        }
    }

    private static IEnumerable<string> Chances(RunResults results)
    {
        foreach (var layer in results.Map?.Layers.Where(layer => layer.Kind == LayerKind.Chance) ?? [])
        {
            var known = Array.FindAll(layer.Values, chance => !double.IsNaN(chance));
            string Share(Func<double, bool> holds) => Wording.Percent((double)known.Count(holds) / known.Length);
            if (known.Length > 0)
            {
                var cells = results.Map is { IsThinned: true } ? "the cells drawn" : "the cells";
                var leftOut = Quantity.LeftOutOf(layer, results);
                yield return $"The chance {Quantity.EventOf(layer)} is under 5% in {Share(chance => chance < 0.05)} "
                    + $"of {cells}, and over 95% in "
                    + $"{Share(chance => chance > 0.95)} of them{(leftOut == "" ? "" : $" ({leftOut})")}.";
            }
        }
    }

    private static IEnumerable<Finding> Failures(RunResults results)
    {
        if (results.Failed > 0)
        {
            var reasons = results.Failures.OrderByDescending(failure => failure.Count).Select(failure =>
                results.Failures.Count == 1 ? failure.Reason : $"{failure.Reason} ({Wording.Count(failure.Count)})");
            var unit = OutputView.UnitOf(results);
            var share = results.Scenarios == 1
                ? "The scenario"
                : $"{Wording.Count(results.Failed)} of {Wording.Count(results.Scenarios, unit)} "
                    + $"({Wording.Percent((double)results.Failed / results.Scenarios)})";
            yield return new Finding($"{share} failed: {Wording.List(reasons)}.", IsWarning: true);
        }
    }
}
