using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>The measures that need a trajectory, and the plan's series, all taken from one integration of each scenario.</summary>
internal sealed class TrajectoryProgram : IMeasureProgram
{
    private readonly TrajectoryPlan plan;
    private readonly MeasureColumn[] measures;
    private readonly int firstSeriesColumn;
    private readonly Integrator first;
    private readonly Lazy<Integrator> stiff;

    public TrajectoryProgram(ModelFamily family, TrajectoryPlan plan, IEnumerable<MeasureColumn> measures, int firstSeriesColumn, int lanes)
    {
        this.plan = plan;
        this.firstSeriesColumn = firstSeriesColumn;
        this.measures = [.. measures.Select(column => column.Measure.Kind == MeasureKind.FirstTime
            ? column with { Measure = column.Measure with { Of = FirstTimeObserver.Reachable(column.Measure.Of, family) } }
            : column)];
        var conditions = Formulas(MeasureKind.FirstTime);
        var dynamics = new Dynamics(
            family,
            followed: [.. Formulas(MeasureKind.Peak, MeasureKind.PeakTime), .. conditions.Select(FirstTimeObserver.Margin)],
            conditions,
            sampled: [.. Formulas(MeasureKind.Final, MeasureKind.At, MeasureKind.Mape, MeasureKind.Rmse), .. plan.Series?.Formulas ?? []],
            integrands: Formulas(MeasureKind.Integral),
            isAdaptive: plan.Solver.Method != SolverMethod.Rk4);
        var seriesColumns = Enumerable.Range(firstSeriesColumn, plan.Series?.ColumnCount ?? 0);
        int[] columns = [.. this.measures.Select(measure => measure.Column), .. seriesColumns];

        Integrator Compile(IEmbeddedMethod? method) => new(dynamics, plan, method, Observers, columns, lanes);
        stiff = new(() => Compile(new RosenbrockMethod()));
        first = plan.Solver.Method switch
        {
            SolverMethod.Rk4 => Compile(null),
            SolverMethod.Stiff => stiff.Value,
            _ => Compile(ExplicitPair.For(dynamics, plan.Solver, isReadAnywhere: plan.ShowsSeries || Columns(MeasureKind.At).Length > 0)),
        };
    }

    public IMeasurer CreateMeasurer() => CreateDriver();

    public TrajectoryMeasurer CreateDriver() => new(first, stiff);

    private MeasureColumn[] Columns(params MeasureKind[] kinds) => Array.FindAll(measures, column => kinds.Contains(column.Measure.Kind));

    private Expr[] Formulas(params MeasureKind[] kinds) => Array.ConvertAll(Columns(kinds), column => column.Measure.Of);

    private IEnumerable<Observer> Observers(LaneState lanes)
    {
        var dynamics = lanes.Dynamics;
        var hasLongSteps = plan.Solver.Method != SolverMethod.Rk4;
        foreach (var peaks in Columns(MeasureKind.Peak, MeasureKind.PeakTime).GroupBy(column => column.Measure.Of))
        {
            yield return new PeakObserver(lanes, dynamics.Followed(peaks.Key), hasLongSteps, [.. peaks]);
        }

        foreach (var (measure, column) in Columns(MeasureKind.Final, MeasureKind.Integral, MeasureKind.At, MeasureKind.FirstTime))
        {
            yield return measure.Kind switch
            {
                MeasureKind.Final => new EndObserver(lanes, dynamics.Sampled(measure.Of), column),
                MeasureKind.Integral => new EndObserver(lanes, dynamics.IntegralOf(measure.Of), column),
                MeasureKind.At => new SeriesSampler(lanes, [dynamics.Sampled(measure.Of)], dynamics.Family.Bind(measure.Time), [], column),
                _ => new FirstTimeObserver(lanes, dynamics.Followed(measure.Of), dynamics.Followed(FirstTimeObserver.Margin(measure.Of)), hasLongSteps, column),
            };
        }

        if (Columns(MeasureKind.Mape, MeasureKind.Rmse) is [_, ..] misfits)
        {
            yield return new MisfitSampler(lanes, plan.Data ?? throw new InvalidOperationException("A misfit needs data."), misfits);
        }

        if (plan.Series is { Times: [var firstTime, .. var laterTimes] } series)
        {
            yield return new SeriesSampler(lanes, [.. series.Formulas.Select(dynamics.Sampled)], firstTime, laterTimes, firstSeriesColumn);
        }
    }
}
