using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;
using Sweep.Numerics.Functions;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>Turns a whole run's totals into the results that every study has.</summary>
internal sealed class RunSummary(ChunkPlan plan)
{
    private const int HistogramBins = 40;

    /// <summary>
    /// A distribution that loses more than this to truncation is no longer the one that the user had in mind.
    /// </summary>
    private const double NotableTruncation = 0.05;

    private readonly Study study = plan.Study;
    private readonly ScenarioInputs inputs = new(plan.Study);

    public RunResults Of(ScenarioTotals totals, IEnumerable<string> notes)
    {
        OutputSummary[] outputs = [.. study.Outputs.Zip(totals.Columns, SummaryOf)];
        FailureCount[] failures = [.. totals.Failures.Select(pair => new FailureCount(pair.Key.Reason(), pair.Value))];
        return new RunResults(study, totals.Scenarios, failures, outputs)
        {
            Threshold = totals.Threshold.Known > 0 ? totals.Threshold : null,
            Inference = plan.HasR0 || study.UsesInfection ? study.Model.Inference : null,
            Comparisons = new(() => DataComparisons.Of(study, outputs)),
            Notes = [.. notes, .. study.Notes, .. DataNotes(), .. TruncationNotes()],
        };
    }

    private static Histogram HistogramOf(ColumnSummary column)
    {
        var min = column.Moments.Min;
        var max = column.Moments.Max;
        var bins = min == max ? 1 : (int)Math.Min(HistogramBins, Math.Ceiling(Math.Sqrt(column.Count)));

        // Equal widths would put most of a long-tailed output in the first bin.
        var isLog = min > 0 && column.Quantiles.Quantile(0.5) < min + ((max - min) / 10);
        double Edge(double part) => isLog
            ? Elementary.Exp(double.Lerp(Elementary.Log(min), Elementary.Log(max), part))
            : min + ((max - min) * part);
        double[] edges = [min, .. Enumerable.Range(1, bins - 1).Select(edge => Edge((double)edge / bins)), max];
        double[] below = [.. edges[..^1].Select(column.Quantiles.ShareBelow), 1];
        double[] shares = [.. below.Zip(below[1..], (left, right) => Math.Max(0, right - left))];
        return new Histogram(edges, shares) { IsLog = isLog };
    }

    private OutputSummary SummaryOf(Output output, ColumnSummary column) =>
        new(output.Name, column.Count, column.Failed)
        {
            Categories = [.. output.Categories.Zip(column.Categories, (word, count) => new CategoryCount(word, count))],
            Numbers = output.Categories.Count > 0 || column.Count == 0 ? null : NumbersOf(column),
        };

    private NumericSummary NumbersOf(ColumnSummary column) => new(
        column.Moments.Mean,
        column.Moments.Sd,
        ExtremeAt(column.ArgMin, column.Moments.Min),
        ExtremeAt(column.ArgMax, column.Moments.Max),
        Percentiles.Of(column.Quantiles),
        HistogramOf(column));

    private Extreme ExtremeAt(long scenario, double value)
    {
        var cell = scenario / plan.Draws;
        var name = study.Axes is [{ Labels: { } labels }, ..]
            ? labels[(int)(cell / (study.Cells / labels.Count))]
            : null;
        var values = study.Varied.Select((input, index) => new InputValue(input, inputs.Value(index, scenario)));
        return new Extreme(value, scenario, [.. values], name);
    }

    private IEnumerable<string> DataNotes() =>
        (study.Data?.Warnings ?? []).Select(warning => $"In the data, {warning.Message}.");

    private IEnumerable<string> TruncationNotes() =>
        from input in study.Uncertain
        let mass = input.Distribution?.MassInRange
        where mass < 1 - NotableTruncation
        select FormattableString.Invariant($"Only {100 * mass:G3}% of {input.Distribution} lies in the range of ")
            + $"{input.Name}; every draw comes from that part.";
}
