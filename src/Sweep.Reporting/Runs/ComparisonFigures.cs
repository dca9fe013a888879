using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>The trajectories of a few scenarios, or of the best fit, drawn over the data.</summary>
internal static class ComparisonFigures
{
    private const int MaxColumns = 9;
    private const int MaxObservations = 400;

    private static readonly Marker Observation = Markers.Ring(Theme.Ink);

    public static IEnumerable<Figure> Of(RunResults results) => results.Study.Data is null
        ? []
        :
        [
            new Figure(
                "data",
                "Each panel sets a data column against the formula that the study compares with it.",
                () => Draw(results)),
        ];

    private static Chart? Draw(RunResults results)
    {
        var comparisons = results.Comparisons.Value
            .Where(comparison => comparison.Scenarios.Count > 0)
            .Take(MaxColumns)
            .ToList();
        if (comparisons.Count == 0)
        {
            return null;
        }

        var origin = results.Study.Data?.Start ?? results.Study.Model.Origin;
        var lines = comparisons[0].Scenarios.Select((scenario, i) => LegendEntry.Line(scenario.Name, Theme.Series(i)));
        return new Chart("The model against the data", comparisons.ConvertAll(comparison => PlotOf(comparison, origin)))
        {
            Legend = [LegendEntry.Symbol("observed", Observation), .. lines],
        };
    }

    /// <summary>The axes end a little after the data do, where a long run would squeeze them into a corner.</summary>
    private static Plot PlotOf(DataComparison comparison, DateTime? origin)
    {
        var last = comparison.ObservedTimes.DefaultIfEmpty(0).Max();
        var end = last > 0 ? Math.Min(comparison.Times[^1], 1.15 * last) : comparison.Times[^1];
        var values = comparison.Scenarios
            .SelectMany(scenario => scenario.Values.Where((_, i) => comparison.Times[i] <= end))
            .Concat(comparison.Observed);
        var up = new ChartAxis("", NumberScale.Around(values));
        return new Plot(TimeAxis.Of(origin, 0, end), up, panel =>
        {
            foreach (var (i, scenario) in comparison.Scenarios.Index())
            {
                panel.Line(comparison.Times, scenario.Values, Theme.Series(i));
            }

            foreach (var i in Sampled.Evenly(comparison.Observed.Length, MaxObservations))
            {
                panel.Mark(comparison.ObservedTimes[i], comparison.Observed[i], Observation);
            }
        })
        { Heading = [comparison.Column] };
    }
}
