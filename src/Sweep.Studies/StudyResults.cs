using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Studies;

/// <summary>What a study found, held in memory. The numbers are those of <c>sweep run</c>.</summary>
public sealed class StudyResults
{
    internal StudyResults(RunResults results) => Run = results;

    /// <summary>The study that was run.</summary>
    public Study Study => Run.Study;

    /// <summary>The number of scenarios.</summary>
    public long Scenarios => Run.Scenarios;

    /// <summary>The number of scenarios whose status is not <c>ok</c>.</summary>
    public long Failed => Run.Failed;

    /// <summary>A row for each scenario, as in <c>results.csv</c>.</summary>
    /// <exception cref="InvalidOperationException">The study was run into a folder, which has the rows.</exception>
    public ResultTable Rows => field ??= RowsOf(
        Run.Rows ?? throw new InvalidOperationException(
            $"A run into a folder keeps no rows in memory. Read its files, or use {nameof(StudyResults)}.Of."));

    /// <summary>
    /// PRCC and Sobol indices, as in <c>sensitivity.csv</c>; null unless the study has draws and no axes.
    /// </summary>
    public ResultTable? Sensitivity =>
        field ??= Study is { Sampling: { } sampling, Axes: [] } ? SensitivityOf(sampling.Indices) : null;

    /// <summary>Quantiles of trajectories over time, as in <c>bands.csv</c>; null without <c>[bands]</c>.</summary>
    public ResultTable? Bands => field ??= Run.Bands.Count > 0 ? BandsOf(Run.Bands) : null;

    /// <summary>
    /// What a reader of the numbers should know: the notes of <c>summary.json</c>, what was inferred about infection,
    /// and the likely slips in the model.
    /// </summary>
    public IReadOnlyList<string> Notes => field ??=
    [
        .. Run.Notes,
        .. Run.Inference?.Sentences ?? [],
        .. Study.Warnings.Select(warning => (warning with { SourceLine = "" }).ToString()),
    ];

    internal RunResults Run { get; }

    /// <summary>Runs a study on this machine, and writes no file.</summary>
    /// <param name="study">What to run.</param>
    /// <param name="workers">The threads that compute; by default one for each processor.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The results. Check <see cref="Failed"/>: a scenario that fails does not throw.</returns>
    /// <exception cref="InputException">The rows would hold more than 100,000,000 numbers.</exception>
    public static StudyResults Of(Study study, int? workers = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(study);
        var threads = workers ?? Environment.ProcessorCount;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads, nameof(workers));

        // More threads than processors would only take more memory.
        var options = new InMemoryOptions { KeepsRows = true, Threads = Math.Min(threads, Environment.ProcessorCount) };
        return new StudyResults(new InMemoryStudy(study).Run(options, cancellation));
    }

    private static ResultTable BandsOf(IReadOnlyList<Band> bands)
    {
        var rows = Enumerable.Range(0, bands[0].Points.Count)
            .SelectMany(time => bands.Select(band => (band.Of, Point: band.Points[time])))
            .ToArray();
        double[] Column(Func<BandPoint, double> value) => Array.ConvertAll(rows, row => value(row.Point));
        return new ResultTable(
            ResultTables.BandColumns(),
            [
                Column(point => point.Time),
                Array.ConvertAll(rows, row => row.Of),
                Column(point => point.Mean),
                Column(point => point.Percentiles.P05),
                Column(point => point.Percentiles.P25),
                Column(point => point.Percentiles.P50),
                Column(point => point.Percentiles.P75),
                Column(point => point.Percentiles.P95),
                Column(point => point.Failed),
            ]);
    }

    private ResultTable SensitivityOf(bool hasIndices)
    {
        T[] Column<T>(Func<Sensitivity, T> value) => [.. Run.Sensitivities.Select(value)];
        Array[] Bounded(Func<Sensitivity, Estimate?> index) =>
        [
            Column(row => index(row)?.Value ?? double.NaN),
            Column(row => index(row)?.Low ?? double.NaN),
            Column(row => index(row)?.High ?? double.NaN),
        ];
        Array[] indices = hasIndices ? [.. Bounded(row => row.First), .. Bounded(row => row.Total)] : [];
        return new ResultTable(
            ResultTables.SensitivityColumns(hasIndices),
            [
                Column(row => row.Output),
                Column(row => row.Input),
                Column(row => row.Prcc),
                Column(row => row.PrccP),
                .. indices,
                Column(row => (double)row.Failed),
            ]);
    }

    private ResultTable RowsOf(ResultRows rows)
    {
        var numbers = Enumerable.Range(0, rows.Statuses.Length);
        List<Array> columns = [];
        if (Study.Axes is [{ Labels: { } labels }, ..])
        {
            var rowsPerLabel = rows.Statuses.Length / labels.Count;
            columns.Add(numbers.Select(row => labels[row / rowsPerLabel]).ToArray());
        }

        columns.AddRange(rows.Inputs);
        if (Study.Sampling is { Draws: var draws })
        {
            columns.Add(numbers.Select(row => (double)(row % draws)).ToArray());
        }

        foreach (var (output, values) in Study.Outputs.Zip(rows.Outputs))
        {
            var words = output.Categories;
            string? Word(double value) => double.IsNaN(value) ? null : words[(int)value];
            columns.Add(words.Count == 0 ? values : Array.ConvertAll(values, Word));
        }

        columns.Add(Array.ConvertAll(rows.Statuses, status => status.Reason()));
        return new ResultTable(ResultTables.RowColumns(Study), [.. columns]);
    }
}
