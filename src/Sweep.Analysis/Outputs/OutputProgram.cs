using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Seasons;
using Sweep.Analysis.Trajectories;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Outputs;

/// <summary>All that a study asks of each scenario, compiled. Output i fills result column i.</summary>
internal sealed class OutputProgram
{
    private readonly List<IMeasureProgram> stages = [];
    private readonly int inputCount;
    private readonly int firstSeriesColumn;
    private readonly SeriesRequest? series;

    public OutputProgram(ModelFamily family, IReadOnlyList<Output> outputs, TrajectoryPlan? plan, int lanes)
    {
        inputCount = family.Varied.Count;
        series = plan?.Series;

        // A measure that is an output as it stands goes straight to that output's column.
        var columns = new Dictionary<Measure, int>();
        var formulas = outputs.Index()
            .Where(output => output.Item.SoleMeasure is not { } sole || !columns.TryAdd(sole, output.Index))
            .ToArray();
        var columnCount = outputs.Count;
        foreach (var measure in outputs.SelectMany(output => output.Measures))
        {
            columnCount += columns.TryAdd(measure, columnCount) ? 1 : 0;
        }

        var measures = columns.Select(pair => new MeasureColumn(pair.Key, pair.Value)).ToArray();
        var checks = new RtChecks(measures.Where(column => column.Measure.NeedsTrajectory), () => columnCount++);
        firstSeriesColumn = columnCount;
        stages.AddRange(WithoutTrajectories(family, measures, lanes));
        if (checks.Measures.Count > 0 || series is not null)
        {
            ArgumentNullException.ThrowIfNull(plan);
            stages.Add(new TrajectoryProgram(family, plan, checks.Measures, firstSeriesColumn, lanes));
            stages.Add(checks);
        }

        stages.AddRange(
            formulas.Select(output => new FormulaProgram(family, output.Item, output.Index, columns, lanes)));
    }

    /// <summary>The result column of one of the plan's series formulas at one of its times.</summary>
    public int SeriesColumn(int formula, int time) =>
        firstSeriesColumn + (formula * (series?.Times.Length ?? 0)) + time;

    public ScenarioBlock CreateBlock(int capacity) =>
        new(inputCount, firstSeriesColumn + (series?.ColumnCount ?? 0), capacity);

    public OutputEvaluator CreateEvaluator() => new([.. stages.Select(stage => stage.CreateMeasurer())]);

    private static IEnumerable<IMeasureProgram> WithoutTrajectories(
        ModelFamily family, MeasureColumn[] measures, int lanes)
    {
        MeasureColumn[] Handled(Predicate<MeasureKind> handles) =>
            Array.FindAll(measures, column => handles(column.Measure.Kind));

        var ofR0 = Handled(ReproductionMeasures.Handles);
        if (family.Model.Period is not null)
        {
            return ofR0.Select(column => new PeriodicMeasure(family, column, lanes));
        }

        var programs = new List<IMeasureProgram>();
        if (ofR0.Length > 0)
        {
            programs.Add(new ReproductionMeasures(family, ofR0, lanes));
        }

        if (Handled(EquilibriumMeasures.Handles) is [_, ..] ofEquilibria)
        {
            programs.Add(new EquilibriumMeasures(family, ofEquilibria, lanes));
        }

        return programs.Concat(Handled(BifurcationMeasures.Handles)
            .GroupBy(column => (column.Measure.Input, column.Measure.Kind == MeasureKind.Hopf))
            .Select(group => new BifurcationMeasures(family, [.. group], lanes)));
    }
}

/// <summary>One thread's means of running an <see cref="OutputProgram"/>.</summary>
internal sealed class OutputEvaluator(IMeasurer[] stages)
{
    public void Evaluate(ScenarioBlock block, CancellationToken cancellation)
    {
        foreach (var stage in stages)
        {
            stage.Measure(block, cancellation);
        }
    }
}
