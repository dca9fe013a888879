using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>The numbers behind a run's figures.</summary>
internal static class RunTables
{
    private const int MaxScenarios = 200;
    private const int MaxColumns = 40;
    private const int MaxSensitivities = 400;

    public static IEnumerable<Section> Of(RunResults results)
    {
        var outputs = OutputView.Of(results);
        var failures = new Table<FailureCount>(results.Failures)
            .Text("Why it failed", failure => failure.Reason)
            .Number("How many", failure => Wording.Count(failure.Count));
        yield return new Section(
            "Outputs",
            Html.Join(results.Scenarios == 1 ? Values(outputs) : Statistics(outputs, results), failures.ToHtml()));
        if (results.Map is { Axes: [{ Labels.Count: <= MaxScenarios }], IsThinned: false } map)
        {
            yield return new Section("Scenarios", Scenarios(results, new GridView(results, map)));
        }

        if (results.Sensitivities.Count > 0)
        {
            yield return new Section("Sensitivity", Sensitivities(results.Sensitivities));
        }
    }

    private static Table<OutputView> Named(IEnumerable<OutputView> outputs) =>
        new Table<OutputView>(outputs).Text("Output", output => output.Name).Text("Formula", output => output.Formula);

    private static Html Values(List<OutputView> outputs) => Named(outputs)
        .Number("Value", output => output.Summary switch
        {
            { Failed: > 0 } => "failed",
            { Numbers: { } numbers } => Wording.Number(numbers.Mean, 8),
            var summary => summary.Categories.FirstOrDefault(category => category.Count > 0)?.Category ?? "missing",
        })
        .ToHtml();

    private static Html Statistics(List<OutputView> outputs, RunResults results)
    {
        Func<OutputView, Html> Statistic(Func<NumericSummary, double> of) =>
            output => output.Summary.Numbers is { } numbers ? output.Text(of(numbers)) : "";
        Func<OutputView, Html> Where(Func<NumericSummary, Extreme> of) =>
            output => output.Summary.Numbers is { } numbers ? OutputSentence.Place(of(numbers), output, results) : "";
        static Html Some(long count) => count > 0 ? Wording.Count(count) : "";
        var statistics = Named(outputs)
            .Number("Least", Statistic(numbers => numbers.Min.Value))
            .Number("5%", Statistic(numbers => numbers.Percentiles.P05))
            .Number("Median", Statistic(numbers => numbers.Percentiles.P50))
            .Number("95%", Statistic(numbers => numbers.Percentiles.P95))
            .Number("Greatest", Statistic(numbers => numbers.Max.Value))
            .Number("Mean", Statistic(numbers => numbers.Mean))
            .Number("SD", Statistic(numbers => numbers.Sd))
            .Text("Counts", output =>
                string.Join(", ", output.Summary.Categories.Select(c => $"{c.Category} {Wording.Count(c.Count)}")))
            .Number("Missing", output => Some(results.Scenarios - output.Summary.Count - output.Summary.Failed))
            .Number("Failed", output => Some(output.Summary.Failed));
        var extremes = new Table<OutputView>(
            outputs.Where(output => output is { IsCondition: false, Summary.Numbers.Sd: > 0 }))
            .Text("Output", output => output.Name)
            .Text("Least at", Where(numbers => numbers.Min))
            .Text("Greatest at", Where(numbers => numbers.Max));
        return Html.Join(statistics.ToHtml(), extremes.ToHtml());
    }

    private static Html Scenarios(RunResults results, GridView grid)
    {
        var axis = results.Study.Axes[0];
        var table = new Table<int>(Enumerable.Range(0, axis.Count)).Text("Scenario", row => grid.Text(0, row));
        foreach (var (input, name) in axis.Inputs.Take(MaxColumns).Index())
        {
            table.Number(name, row => Wording.Input(axis.Value(row, input)));
        }

        foreach (var quantity in grid.Quantities.Take(MaxColumns))
        {
            table.Number(quantity.Name, row => quantity.TextAt(row));
        }

        return table.ToHtml();
    }

    private static Html Sensitivities(IReadOnlyList<Sensitivity> rows)
    {
        static string Rounded(double value) => Wording.Number(Math.Round(value, 3));
        static Html Bounded(Estimate? index) => index switch
        {
            null => "",
            { Value: double.NaN } => "missing",
            var (value, low, high) => $"{Rounded(value)} ({Rounded(low)} to {Rounded(high)})",
        };
        var table = new Table<Sensitivity>(rows.Take(MaxSensitivities))
            .Text("Output", row => row.Output)
            .Text("Input", row => row.Input)
            .Number("PRCC", row => Rounded(row.Prcc))
            .Number("p", row => row.PrccP < 0.001 ? "< 0.001" : Wording.Number(row.PrccP, 2))
            .Number("First order (95% bounds)", row => Bounded(row.First))
            .Number("Total (95% bounds)", row => Bounded(row.Total))
            .Number("Failed draws left out", row => row.Failed > 0 ? Wording.Count(row.Failed) : "");
        return Html.Join(
            table.ToHtml(),
            rows.Count > MaxSensitivities ? Html.Paragraph("sensitivity.csv has the rest.") : Html.Empty);
    }
}
