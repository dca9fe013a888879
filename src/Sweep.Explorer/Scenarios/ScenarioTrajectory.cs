using Sweep.Analysis;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Explorer.Views;
using Sweep.Models.Outputs;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Runs;
using Sweep.Reporting.Simulations;
using Sweep.Studies.Results;
using Sweep.Studies.Tables;

namespace Sweep.Explorer.Scenarios;

/// <summary>One scenario over time, and over the data. Its kernels are open, so it follows a slider at once.</summary>
internal static class ScenarioTrajectory
{
    private const int Steps = 400;
    private const int MaxComparisons = 9;

    /// <summary>The figures, or else why the integration failed.</summary>
    public static (List<Figure> Figures, string? Failure) Of(
        Scene scene, IReadOnlyDictionary<string, double> values, CancellationToken cancellation)
    {
        var study = scene.Workspace.Study;
        var states = study.Model.States;
        var until = study.Until!.Value;
        var misfits = study.Outputs.SelectMany(output => output.Measures)
            .Where(measure => measure.Kind is MeasureKind.Mape or MeasureKind.Rmse)
            .DistinctBy(measure => (measure.Of, measure.Column))
            .Take(MaxComparisons)
            .ToList();
        double[] observed = misfits.Count == 0 ? [] : [.. study.Data!.Observations.Times.Distinct()];
        double[] rows = [.. Sampled.Evenly(observed.Length, Steps).Select(row => observed[row])];
        double[] times = [.. Evenly(until).Union(rows).Union(rows is [.., var last] ? Evenly(last) : []).Order()];
        var series = new SeriesRequest(
            [.. states.Select(state => state.Symbol), .. misfits.Select(misfit => misfit.Of)], times);
        var program = scene.Workspace.Programs.For([], scene.Given, series);
        var block = program.EvaluateOne(values, cancellation);
        if (block.Failures(program.Program.SeriesColumn(0, times.Length - 1))[0] is not Failure.None and var failure)
        {
            return ([], failure.Reason());
        }

        double[] Read(int formula, IEnumerable<double> at) =>
        [
            .. at.Select(time => program.Program.SeriesColumn(formula, Array.BinarySearch(times, time)))
                .Select(column => block.Result(column)[0]),
        ];

        DataComparison Compare(Measure misfit, int index)
        {
            // A rise since the previous row means something only at the rows.
            var data = study.Data!.Observations;
            var isRise = DataRequest.CountsFromPreviousRow([misfit.Of]);
            var at = isRise ? rows : [.. times.Where(time => time <= rows[^1])];
            var line = new NamedSeries("this scenario", Read(states.Count + index, at));
            return new DataComparison(misfit.Column, data.Times, data.Columns[misfit.Column], at, [line]);
        }

        var results = new RunResults(study, 1, [], []) { Comparisons = new([.. misfits.Select(Compare)]) };
        var trajectory = new Trajectory(study.Model, values, until, study.Solver)
        {
            Times = times,
            Values = [.. states.Select((_, state) => Read(state, times))],
        };
        var totals = new StateTotals(trajectory);
        return ([.. ComparisonFigures.Of(results), .. TimeSeriesFigures.Of(trajectory, totals, totals.ByName())], null);
    }

    private static IEnumerable<double> Evenly(double end) =>
        Enumerable.Range(0, Steps).Select(step => end * step / Steps).Append(end);
}
