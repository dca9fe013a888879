using Sweep.Fitting;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Forecast = Sweep.Fitting.Results.Forecast;

namespace Sweep.Reporting.Fits;

/// <summary>A fit's results in words, for its report and for the terminal.</summary>
internal static class FitFindings
{
    private const int MaxSentences = 12;

    /// <summary>
    /// A fit that has not converged says so first. The outputs follow, since they are what was asked.
    /// </summary>
    public static IEnumerable<Finding> Of(FitResult result, Forecast? forecast)
    {
        var remarks = result.Remarks.Select(note => new Finding(note.Text, note.IsWarning)).ToList();
        var urgent = result.IsConverged ? 0 : 1;
        var inputs = result.InOrder.Take(result.Fit.Free.Count);
        var outputs = result.InOrder.Skip(result.Fit.Free.Count);
        var sentences = outputs.Concat(inputs).Where(estimate => !double.IsNaN(estimate.Value)).Take(MaxSentences);
        return
        [
            .. remarks[..urgent],
            new(Summary(result)),
            .. remarks[urgent..].Where(remark => remark.IsWarning),
            .. sentences.Select(estimate => new Finding(Sentence(estimate, result.Posterior?[estimate.Name]))),
            .. OfForecast(result, forecast),
            .. remarks[urgent..].Where(remark => !remark.IsWarning),
        ];
    }

    public static string Summary(FitResult result)
    {
        var fit = result.Fit;
        var solution = result.Solution;
        var starts = $"{Wording.Count(solution.StartsAtBest)} of {Wording.Count(solution.Starts, "start")}";
        if (fit.Goal is { } goal)
        {
            var value = Wording.Number(solution.Best.Cost, 6);
            var condition = goal.Condition is null ? "" : $" with {goal.Condition.Name}";
            return solution.StartsAtBest == 0
                ? $"At the values that come nearest to the condition, {goal.Objective.Name} is {value}."
                : $"The least {goal.Objective.Name}{condition} is {value}, which {starts} reached.";
        }

        var evidence = result.LogEvidence is { } log ? $" The log evidence is {Wording.Decimals(log, 1)}." : "";
        return $"The log-likelihood of the {Wording.Count(fit.ObservationCount, "observation")} is "
            + $"{Wording.Decimals(result.LogLikelihood!.Value, 2)} (AIC {Wording.Decimals(result.Aic!.Value, 2)}), "
            + $"which {starts} reached.{evidence}";
    }

    /// <summary>The table of estimates, its headings first. It has no column that would be empty.</summary>
    public static List<string[]> Rows(FitResult result)
    {
        List<(string Heading, Func<Estimate, string> Cell)> columns =
        [
            ("Name", estimate => estimate.Name),
            ("Estimate", estimate => Value(estimate, estimate.Value)),
            ("95% interval", Interval),
            ("Posterior mean", estimate =>
                result.Posterior is { } all && estimate.Words.Count == 0 ? Mean(estimate, all[estimate.Name]) : ""),
            ("95% credible interval", estimate =>
                result.Posterior is { } all && estimate is { Words.Count: 0, IsCondition: false }
                ? Range(estimate, all[estimate.Name].Low, all[estimate.Name].High)
                : ""),
            ("", estimate => estimate is { IsIdentifiable: false, IsCondition: false } ? "not identifiable" : ""),
        ];
        columns.RemoveAll(column => result.InOrder.All(estimate => column.Cell(estimate) == ""));
        var rows = result.InOrder.Select(estimate => columns.Select(column => column.Cell(estimate)).ToArray());
        return [[.. columns.Select(column => column.Heading)], .. rows];
    }

    private static string Value(Estimate estimate, double value) => estimate switch
    {
        _ when double.IsNaN(value) => "missing",
        { IsCondition: true } => value == 0 ? "no" : "yes",
        _ => estimate.WordFor(value) ?? Wording.Number(value, Digits(estimate)),
    };

    /// <summary>
    /// Enough digits to tell the ends of the interval apart. With no interval the value is as exact as the search.
    /// </summary>
    private static int Digits(Estimate estimate)
    {
        const int MinDigits = 4, MaxDigits = 8, DigitsOfWidth = 2, WithoutInterval = 6;
        return estimate.High - estimate.Low is > 0 and var width
            ? (int)Math.Clamp(
                Math.Ceiling(Math.Log10(Math.Abs(estimate.Value) / width)) + DigitsOfWidth, MinDigits, MaxDigits)
            : WithoutInterval;
    }

    private static string Range(Estimate estimate, double low, double high) =>
        estimate.IsCondition && low == high
            ? Value(estimate, low)
            : $"{Value(estimate, low)} {(estimate.IsCondition ? "or" : "to")} {Value(estimate, high)}";

    private static string Interval(Estimate estimate) =>
        string.Join(", or ", estimate.Pieces.Select(piece => Range(estimate, piece.Low, piece.High)));

    private static string Mean(Estimate estimate, PosteriorSummary posterior) =>
        estimate.IsCondition && !double.IsNaN(posterior.Mean)
            ? Wording.Percent(posterior.Mean)
            : Value(estimate, posterior.Mean);

    private static string Sentence(Estimate estimate, PosteriorSummary? posterior)
    {
        var value = $"{estimate.Name} is {Value(estimate, estimate.Value)}";
        if (estimate.IsCondition || estimate.Words.Count > 0)
        {
            var share = (double?)posterior?.Draws.Count(draw => draw == estimate.Value) / posterior?.Draws.Count;
            var chance = share is null ? "" : $", and in {Wording.Percent(share.Value)} of the posterior";
            var doubt = estimate.IsIdentifiable == false ? " The data allow either answer." : "";
            return $"{value} at the best fit{chance}.{doubt}";
        }

        return estimate.Low is null ? value + "." : $"{value}, with a 95% interval of {Interval(estimate)}.";
    }

    private static IEnumerable<Finding> OfForecast(FitResult result, Forecast? forecast) =>
        from pair in result.Fit.Comparisons.Zip(forecast?.Columns ?? [])
        let last = pair.Second[^1].Observed.Quantiles
        where result.Posterior is not null && forecast!.Times[^1] > result.Fit.Data!.Observations.Times[^1]
            && !double.IsNaN(last[0])
        select new Finding(
            $"At {TimeAxis.Moment(result.Fit.Data!.Start, forecast!.Times[^1])} the forecast of {pair.First.Column} is "
            + $"{Wording.Number(last[last.Length / 2], 3)}, and 95% of observations would lie from "
            + $"{Wording.Number(last[0], 3)} to {Wording.Number(last[^1], 3)}.");
}
