using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>Integrates the few scenarios that are worth drawing over a study's data.</summary>
internal static class DataComparisons
{
    private const int MaxScenarios = 12;
    private const int MaxColumns = 24;
    private const int Steps = 200;

    public static IReadOnlyList<DataComparison> Of(Study study, IReadOnlyList<OutputSummary> outputs)
    {
        var misfits = study.Outputs.SelectMany(output => output.Measures).Where(IsMisfit)
            .DistinctBy(m => (m.Of, m.Column)).Take(MaxColumns).ToList();
        if (study.TrajectoryPlan is not { Data: { } data } plan || misfits.Count == 0
            || Chosen(study, outputs) is not [_, ..] scenarios)
        {
            return [];
        }

        var end = data.Times[^1] > 0 ? Math.Min(plan.Until, data.Times[^1]) : plan.Until;
        double[] times = [.. Enumerable.Range(0, Steps).Select(step => end * step / Steps), end];
        var series = new SeriesRequest([.. misfits.Select(misfit => misfit.Of)], times);
        var program =
            new OutputProgram(study.Family, [], plan with { Until = end, Data = null, Series = series }, Lanes.Default);
        var block = Integrate(study, program, scenarios);
        NamedSeries Read(int formula, int row) =>
            new(
                scenarios[row].Name,
                [.. times.Select((_, time) => block.Result(program.SeriesColumn(formula, time))[row])]);
        DataComparison Compare(Measure misfit, int formula) =>
            new(
                misfit.Column,
                data.Times,
                data.Columns[misfit.Column],
                times,
                [.. scenarios.Select((_, row) => Read(formula, row))]);
        return [.. misfits.Select(Compare)];
    }

    private static bool IsMisfit(Measure measure) => measure.Kind is MeasureKind.Mape or MeasureKind.Rmse;

    private static List<(long Index, string Name)> Chosen(Study study, IReadOnlyList<OutputSummary> outputs)
    {
        if (study is { Sampling: null, Axes: [] })
        {
            return [(0, study.Model.Name)];
        }

        if (study is { Sampling: null, Axes: [{ IsTable: true, Count: <= MaxScenarios } table] })
        {
            return [.. Enumerable.Range(0, table.Count).Select(row => ((long)row, MapThinning.Label(table, row)))];
        }

        return study.Misfits is [var misfit, ..]
            && outputs.First(summary => summary.Name == misfit.Name).Numbers?.Min is { } best
            ? [(best.Scenario, $"least {misfit.Name}: {best.Name ?? Describe(best)}")]
            : [];
    }

    private static string Describe(Extreme scenario) =>
        string.Join(
            ", ", scenario.Inputs.Select(input => FormattableString.Invariant($"{input.Name} = {input.Value:G4}")));

    private static ScenarioBlock Integrate(
        Study study, OutputProgram program, List<(long Index, string Name)> scenarios)
    {
        var block = program.CreateBlock(scenarios.Count);
        new ScenarioInputs(study).Fill(block, new ScenarioRange(scenarios[0].Index, scenarios.Count));
        program.CreateEvaluator().Evaluate(block, CancellationToken.None);
        return block;
    }
}
