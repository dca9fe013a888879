using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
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
        var formulas = outputs.Index().Where(output => output.Item.SoleMeasure is not { } sole || !columns.TryAdd(sole, output.Index)).ToArray();
        firstSeriesColumn = outputs.Count;
        foreach (var measure in outputs.SelectMany(output => output.Measures))
        {
            firstSeriesColumn += columns.TryAdd(measure, firstSeriesColumn) ? 1 : 0;
        }

        var measures = columns.Select(pair => new MeasureColumn(pair.Key, pair.Value)).ToArray();
        void AddStage(Predicate<MeasureKind> handles, Func<MeasureColumn[], IMeasureProgram> compile)
        {
            if (Array.FindAll(measures, column => handles(column.Measure.Kind)) is [_, ..] handled)
            {
                stages.Add(compile(handled));
            }
        }

        AddStage(ReproductionMeasures.Handles, handled => new ReproductionMeasures(family, handled, lanes));
        AddStage(EquilibriumMeasures.Handles, handled => new EquilibriumMeasures(family, handled));
        var alongBranches = measures.Where(column => BifurcationMeasures.Handles(column.Measure.Kind))
            .GroupBy(column => (column.Measure.Input, column.Measure.Kind == MeasureKind.Hopf));
        stages.AddRange(alongBranches.Select(group => new BifurcationMeasures(family, [.. group])));

        var integrated = Array.FindAll(measures, column => column.Measure.NeedsTrajectory);
        if (integrated.Length > 0 || series is not null)
        {
            ArgumentNullException.ThrowIfNull(plan);
            stages.Add(new TrajectoryProgram(family, plan, integrated, firstSeriesColumn, lanes));
        }

        stages.AddRange(formulas.Select(output => new FormulaProgram(family, output.Item, output.Index, columns, lanes)));
    }

    /// <summary>The result column of one of the plan's series formulas at one of its times.</summary>
    public int SeriesColumn(int formula, int time) => firstSeriesColumn + (formula * (series?.Times.Length ?? 0)) + time;

    public ScenarioBlock CreateBlock(int capacity) => new(inputCount, firstSeriesColumn + (series?.ColumnCount ?? 0), capacity);

    public OutputEvaluator CreateEvaluator() => new([.. stages.Select(stage => stage.CreateMeasurer())]);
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
