using Sweep.Models.Outputs;
using Sweep.Reporting.Text;
using Sweep.Studies;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>Where a run's numbers are right and yet easy to misread.</summary>
internal static class Caveats
{
    public static IEnumerable<string> Of(RunResults results, List<OutputView> outputs)
    {
        var study = results.Study;
        if (UsesEquilibria(results) && study.Model.Period is not null)
        {
            yield return "The model has a period, so R0 is the periodic R0, at the repeating disease-free solution.";
        }
        else if (UsesEquilibria(results) && study.Model.DependsOnTime)
        {
            yield return "The equations depend on t. R0 and the equilibria are those at t = 0. "
                + "If the model repeats, a 'period' line gives the periodic R0.";
        }

        var late = outputs.FindAll(output =>
            output.Output.SoleMeasure?.Kind == MeasureKind.PeakTime
                && output.Summary.Numbers?.Max.Value >= study.Until);
        if (late.Count > 0)
        {
            yield return $"Where {Wording.List(late.Select(output => output.Name))} {(late.Count == 1 ? "is" : "are")} "
                + $"{Wording.Input(study.Until ?? 0)}, the peak may lie beyond the end of the run.";
        }

        var fit = outputs.Find(output => study.Misfits is [var first, ..] && output.Name == first.Name);
        var best = fit?.Summary.Numbers is { Sd: > 0 } misfit ? Influences.At(misfit.Min, fit, results) : [];
        var edges = best
            .Where(input => study.Axes.Any(axis => IsOpenEnd(study, axis, input.Name, input.Value)))
            .Select(input => input.Name)
            .ToList();
        if (edges.Count > 0)
        {
            yield return $"The best fit is at the edge of the grid in {Wording.List(edges)}, "
                + "so a better one may lie beyond it.";
        }
    }

    private static bool UsesEquilibria(RunResults results) => results is { Threshold.Known: > 0, Scenarios: > 1 }
        || results.Study.Outputs.Any(output => output.Measures.Any(measure => !measure.NeedsTrajectory));

    /// <summary>Whether a value ends an axis that the input's range would let go further.</summary>
    private static bool IsOpenEnd(Study study, Axis axis, string name, double value)
    {
        if (axis.IsTable || axis.Name != name || axis.Count < 2)
        {
            return false;
        }

        double[] values = axis.Range is { } range
            ? [range.From, range.To]
            : [.. Enumerable.Range(0, axis.Count).Select(i => axis[i])];
        var input = study.Model.Inputs.Get(name);
        return (value == values.Min() && value > input.Minimum) || (value == values.Max() && value < input.Maximum);
    }
}
