using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Results;

/// <summary>
/// What a finished run found. Without rows, its size is bounded whatever the number of scenarios. A missing number is
/// NaN.
/// </summary>
internal sealed record RunResults(
    Study Study, long Scenarios, IReadOnlyList<FailureCount> Failures, IReadOnlyList<OutputSummary> Outputs)
{
    public long Failed => Failures.Sum(failure => failure.Count);

    /// <summary>Where R0 was computed, as an output or for a curve.</summary>
    public ThresholdCounts? Threshold { get; init; }

    /// <summary>Only where an evaluation in memory was asked to keep them.</summary>
    public ResultRows? Rows { get; init; }

    /// <summary>What was inferred about infection, where the results rest on it.</summary>
    public Inference? Inference { get; init; }

    /// <summary>With axes.</summary>
    public GridMap? Map { get; init; }

    /// <summary>With draws and no axes: every numeric output against every uncertain input.</summary>
    public IReadOnlyList<Sensitivity> Sensitivities { get; init; } = [];

    public IReadOnlyList<Band> Bands { get; init; } = [];

    /// <summary>
    /// A few named scenarios, or the best fit among many, for each data column. They are integrated when first read.
    /// </summary>
    public Lazy<IReadOnlyList<DataComparison>> Comparisons { get; init; } = new([]);

    /// <summary>
    /// Plain sentences that qualify the statistics: a constant output, PRCC from part of the draws, a heavy truncation.
    /// </summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>
/// Every scenario, as a column for each varied input and each output. A word is its category's number.
/// </summary>
internal sealed record ResultRows(double[][] Inputs, double[][] Outputs, Failure[] Statuses);

internal sealed record FailureCount(string Reason, long Count);

/// <summary>Counts over all scenarios, not over the thinned map.</summary>
/// <param name="Known">The scenarios that have an R0.</param>
/// <param name="Below">Those with R0 below 1.</param>
/// <param name="Above">Those with R0 above 1.</param>
/// <param name="Classified">Those that have an R0c as well; 0 where the study asks for neither R0c nor regime.</param>
/// <param name="Backward">Those with R0c ≤ R0 &lt; 1.</param>
internal readonly record struct ThresholdCounts(long Known, long Below, long Above, long Classified, long Backward)
{
    public ThresholdCounts Plus(ThresholdCounts other) =>
        new(
            Known + other.Known,
            Below + other.Below,
            Above + other.Above,
            Classified + other.Classified,
            Backward + other.Backward);
}

/// <summary>One output over all scenarios. Those neither counted nor failed have a missing value.</summary>
internal sealed record OutputSummary(string Name, long Count, long Failed)
{
    /// <summary>Null for a categorical output, and for one that has no value in any scenario.</summary>
    public NumericSummary? Numbers { get; init; }

    /// <summary>Empty for a numeric output.</summary>
    public IReadOnlyList<CategoryCount> Categories { get; init; } = [];
}

internal sealed record CategoryCount(string Category, long Count);

internal sealed record NumericSummary(
    double Mean, double Sd, Extreme Min, Extreme Max, Percentiles Percentiles, Histogram Histogram);

internal readonly record struct Percentiles(double P05, double P25, double P50, double P75, double P95)
{
    public static Percentiles Of(QuantileSummary values) => new(
        values.Quantile(0.05),
        values.Quantile(0.25),
        values.Quantile(0.5),
        values.Quantile(0.75),
        values.Quantile(0.95));
}

/// <summary>A least or greatest value, and the first scenario that has it.</summary>
/// <param name="Value">The output's value.</param>
/// <param name="Scenario">The index of its row, from 0.</param>
/// <param name="Inputs">The varied inputs, in the order of the rows' columns.</param>
/// <param name="Name">From the <c>name</c> column of a scenario table.</param>
internal sealed record Extreme(double Value, long Scenario, IReadOnlyList<InputValue> Inputs, string? Name);

internal readonly record struct InputValue(string Name, double Value);

/// <summary>
/// Bins of equal width, or of equal ratio if <see cref="IsLog"/>, with one edge more than shares. The shares add up
/// to 1. A constant has one bin of no width.
/// </summary>
internal sealed record Histogram(double[] Edges, double[] Shares)
{
    public bool IsLog { get; init; }
}

/// <summary>
/// How one output depends on one input. <paramref name="Failed"/> counts the draws left out because they failed.
/// </summary>
internal sealed record Sensitivity(string Output, string Input, double Prcc, double PrccP, long Failed)
{
    /// <summary>The first-order Sobol index, where the study asks for indices.</summary>
    public Estimate? First { get; init; }

    public Estimate? Total { get; init; }
}

/// <summary>A value and its 95% bounds.</summary>
internal readonly record struct Estimate(double Value, double Low, double High);

internal sealed record Band(string Of, IReadOnlyList<BandPoint> Points);

internal readonly record struct BandPoint(double Time, double Mean, Percentiles Percentiles, long Failed);

/// <summary>
/// A data column, and the formula that <c>mape</c> or <c>rmse</c> sets against it along some scenarios.
/// </summary>
internal sealed record DataComparison(
    string Column, double[] ObservedTimes, double[] Observed, double[] Times, IReadOnlyList<NamedSeries> Scenarios);

internal sealed record NamedSeries(string Name, double[] Values);
