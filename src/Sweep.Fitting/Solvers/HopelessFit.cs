using Sweep.Analysis.Scenarios;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Results;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Fitting.Solvers;

/// <summary>
/// Says why no start found a point at which a fit can be computed, by looking at the middle of the bounds.
/// </summary>
internal static class HopelessFit
{
    private const string Middle = "in the middle of the bounds";

    public static InputException Explain(CompiledFit compiled, CancellationToken cancellation)
    {
        var fit = compiled.Fit;
        var evaluator = new FitEvaluator(compiled, cancellation);
        double[] middle = [.. fit.Free.Select(_ => 0.5)];
        var place = fit.Document.Root["fit"]!.KeyPlace;
        if (fit.Goal is { } goal)
        {
            var reasons =
                from output in new[] { goal.Objective, goal.Condition ?? goal.Objective }
                let block = evaluator.EvaluatorOf(output).Evaluate(evaluator.ValuesAt(middle), 0)
                where double.IsNaN(block.Result(0)[0])
                let failure = block.Failures(0)[0]
                let fate = failure == Failure.None ? "is missing" : $"fails ({failure.Reason()})"
                select $"{Middle}, {Spelling.Quote(output.Name)} {fate}";
            return place.Error("no point that was tried gives a value to minimise", reasons.FirstOrDefault(""));
        }

        const string Impossible = "the data have a likelihood of zero at every point that was tried";
        var series = compiled.Likelihood.Series.CreateEvaluator(cancellation).Evaluate(evaluator.ValuesAt(middle), 0);
        if (series.Failures(compiled.Likelihood.Observations[0].MeanColumn)[0] is not Failure.None and var cause)
        {
            return place.Error(
                "the model cannot be computed at any point that was tried", $"{Middle} it fails ({cause.Reason()})");
        }

        var columns = FittedColumn.Of(compiled, evaluator.PointAt(middle, double.PositiveInfinity), cancellation);
        var faults =
            from pair in columns.Zip(fit.ObservedRows)
            let column = pair.First
            from i in Enumerable.Range(0, column.Times.Length)
            where !double.IsFinite(column.Standardized[i])
            select new InputException(new Diagnostic(
                $"{Impossible}: {Middle}, the model gives {Note.Rounded(column.Fitted[i])} for the "
                + $"{Spelling.Number(column.Observed[i])} in column {Spelling.Quote(column.Comparison.Column)}")
            {
                File = fit.Data!.File,
                Line = fit.Data.Lines[pair.Second[i]],
                Suggestion = column.Times[i] == 0
                    ? "this row is at time 0, so give an earlier 'origin' under [data], or leave it out with 'from'"
                    : "check the formula under [observe], and that the noise's k or sd is above 0",
            });
        return faults.FirstOrDefault() ?? place.Error(Impossible, "check that each noise's k or sd is above 0");
    }
}
