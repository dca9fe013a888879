using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>The one thing most worth saying about an output.</summary>
internal static class OutputSentence
{
    public static string Of(OutputView output, RunResults results)
    {
        var summary = output.Summary;
        var missing = results.Scenarios - summary.Count - summary.Failed;
        if (summary.Count == 0)
        {
            return summary.Failed == 0
                ? $"{output.Name} is missing in every {output.Unit}: what it asks for does not exist or never happens."
                : $"{output.Name} has no value: it failed in {Wording.Count(summary.Failed, output.Unit)}"
                    + (missing > 0 ? " and is missing in the rest." : ".");
        }

        var absent = missing > 0 ? $"missing in {Wording.Count(missing, output.Unit)}" : "";
        string[] caveats = [.. new[] { output.LeftOut, absent }.Where(caveat => caveat != "")];
        var claim = summary.Numbers is { } numbers ? Numeric(output, numbers, results) : Categorical(output);
        return $"{claim}{(caveats.Length > 0 ? $" ({string.Join("; ", caveats)})" : "")}.{Driver(output, results)}";
    }

    /// <summary>"eta = 0.556 and zeta = 0.158", after the scenario's name if it has one.</summary>
    public static string Place(Extreme extreme, OutputView output, RunResults results)
    {
        var values = Influences.At(extreme, output, results);
        var inputs = Wording.List(values.Select(input => $"{input.Name} = {Wording.Input(input.Value)}"), 6);
        return string.IsNullOrEmpty(extreme.Name) ? inputs
            : inputs == "" ? $"'{extreme.Name}'"
            : $"'{extreme.Name}' ({inputs})";
    }

    private static string Categorical(OutputView output)
    {
        var present = output.Summary.Categories.Where(category => category.Count > 0).ToList();
        var shares = present.Select(one =>
            $"{one.Category} in {Wording.Percent((double)one.Count / output.Summary.Count)}");
        return present is [var only]
            ? $"{output.Name} is {only.Category}{Throughout(output)}"
            : $"{output.Name} is {Wording.List(shares)} of the {output.Unit}s";
    }

    private static string Throughout(OutputView output) =>
        output.Summary.Count == 1 ? "" : $" in all {Wording.Count(output.Summary.Count, output.Unit)}";

    private static string Numeric(OutputView output, NumericSummary numbers, RunResults results)
    {
        var name = output.Name;
        var min = output.Text(numbers.Min.Value);
        var max = output.Text(numbers.Max.Value);
        var quantiles = numbers.Percentiles;
        string AtMinimum() => Place(numbers.Min, output, results) is [_, ..] place ? $", at {place}" : "";
        return output switch
        {
            { IsCondition: true } when results.Scenarios == 1 =>
                $"{name} ({output.Formula}) {(numbers.Mean > 0 ? "holds" : "does not hold")}",
            { IsCondition: true } =>
                $"{name} ({output.Formula}) holds in {Wording.Percent(numbers.Mean)} of the {output.Unit}s",
            _ when numbers.Min.Value == numbers.Max.Value => $"{name} is {min}{Throughout(output)}",
            { IsMisfit: true } =>
                $"The best fit to the data is {name} = {Wording.Number(numbers.Min.Value, 5)}{AtMinimum()}",
            { IsCriticalR0: true } => $"The least {name} is {min}{AtMinimum()}",
            _ when results.Map is null =>
                $"{name} has a median of {output.Text(quantiles.P50)}, and lies between {output.Text(quantiles.P05)} "
                    + $"and {output.Text(quantiles.P95)} in 90% of the draws",
            _ when numbers is { Min.Name: { Length: > 0 } lowest, Max.Name: { Length: > 0 } highest } =>
                $"{name} ranges from {min} in '{lowest}' to {max} in '{highest}'",
            _ => $"{name} ranges from {min} to {max}",
        };
    }

    private static string Driver(OutputView output, RunResults results)
    {
        var inputs = results.Sensitivities.Where(row => row.Output == output.Name).ToList();
        if (inputs.Count < 2)
        {
            return "";
        }

        if (inputs.Where(row => row.Total?.Value >= 0).MaxBy(row => row.Total?.Value) is { Total: { } total } strongest)
        {
            return $" It depends most on {strongest.Input} (total Sobol index {Wording.Number(total.Value, 2)}).";
        }

        // A weak correlation names no driver: the dependence may not be monotone.
        var strong = inputs.Where(row => Math.Abs(row.Prcc) >= 0.3 && row.PrccP < 0.01);
        return strong.MaxBy(row => Math.Abs(row.Prcc)) is { } closest
            ? $" It is most strongly correlated with {closest.Input} (PRCC {Wording.Number(closest.Prcc, 3)})."
            : "";
    }
}
