using System.Collections.Concurrent;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// The measures that need a trajectory, and the plan's series, all taken from one integration of each scenario.
/// </summary>
internal sealed class TrajectoryProgram : IMeasureProgram
{
    private readonly HybridSystem system;
    private readonly TrajectoryPlan plan;
    private readonly MeasureColumn[] measures;
    private readonly int firstSeriesColumn;
    private readonly int width;
    private readonly Abilities first;
    private readonly ConcurrentDictionary<Abilities, Lazy<Integrator>> integrators = [];

    public TrajectoryProgram(
        ModelFamily family, TrajectoryPlan plan, IEnumerable<MeasureColumn> measures, int firstSeriesColumn, int lanes)
        : this(HybridSystem.Of(family), plan, measures, firstSeriesColumn, lanes)
    {
    }

    public TrajectoryProgram(
        HybridSystem system, TrajectoryPlan plan, IEnumerable<MeasureColumn> measures, int firstSeriesColumn, int lanes)
    {
        this.system = system;
        this.plan = plan;
        this.measures = [.. measures];
        this.firstSeriesColumn = firstSeriesColumn;
        width = lanes;
        first = plan.Solver.Method == SolverMethod.Stiff ? Abilities.Stiff : Abilities.None;
        IntegratorFor(first);
    }

    public IMeasurer CreateMeasurer() => CreateDriver();

    public TrajectoryMeasurer CreateDriver() => new(first, IntegratorFor);

    private Integrator IntegratorFor(Abilities abilities) =>
        integrators.GetOrAdd(abilities, key => new Lazy<Integrator>(() => Compile(key))).Value;

    private Integrator Compile(Abilities abilities)
    {
        var readings = new Readings
        {
            Followed = Formulas(MeasureKind.Peak, MeasureKind.PeakTime),
            Conditions = Formulas(MeasureKind.FirstTime),
            Sampled =
            [
                .. Formulas(MeasureKind.Final, MeasureKind.At, MeasureKind.Mape, MeasureKind.Rmse),
                .. plan.Series?.Formulas ?? [],
            ],
            Integrands = Formulas(MeasureKind.Integral),
        };
        var dynamics = new Dynamics(system, readings, plan, slides: abilities.HasFlag(Abilities.Sliding));
        var method = plan.Solver.Method == SolverMethod.Rk4 ? null : AdaptiveMethod(dynamics, abilities);
        var seriesColumns = Enumerable.Range(firstSeriesColumn, plan.Series?.ColumnCount ?? 0);
        int[] columns = [.. measures.Select(measure => measure.Column), .. seriesColumns];
        return new Integrator(dynamics, plan, method, Observers, columns, width);
    }

    private IEmbeddedMethod AdaptiveMethod(Dynamics dynamics, Abilities abilities)
    {
        if (abilities.HasFlag(Abilities.Stiff))
        {
            return new RosenbrockMethod();
        }

        if (TaylorMethod.For(dynamics, plan.Solver) is { } series)
        {
            return series;
        }

        var isReadAnywhere = plan.ShowsSeries || Columns(MeasureKind.At).Length > 0 || dynamics.Switches.Count > 0;
        return ExplicitPair.For(dynamics, plan.Solver, isReadAnywhere);
    }

    private MeasureColumn[] Columns(params MeasureKind[] kinds) =>
        Array.FindAll(measures, column => kinds.Contains(column.Measure.Kind));

    private Expr[] Formulas(params MeasureKind[] kinds) =>
        Array.ConvertAll(Columns(kinds), column => column.Measure.Of);

    private IEnumerable<Observer> Observers(LaneState lanes)
    {
        var dynamics = lanes.Dynamics;
        var hasLongSteps = plan.Solver.Method != SolverMethod.Rk4;
        foreach (var peaks in Columns(MeasureKind.Peak, MeasureKind.PeakTime).GroupBy(column => column.Measure.Of))
        {
            yield return new PeakObserver(lanes, dynamics.Followed(peaks.Key), hasLongSteps, [.. peaks]);
        }

        var singles = Columns(MeasureKind.Final, MeasureKind.Integral, MeasureKind.At, MeasureKind.FirstTime);
        foreach (var (measure, column) in singles)
        {
            SeriesSampler SamplerAt(Expr time) =>
                new(lanes, [dynamics.Sampled(measure.Of)], SampleTimes.Once(time, plan.Data?.Times ?? []), column);

            yield return measure.Kind switch
            {
                MeasureKind.Final when Increases.AreIn(measure.Of) => SamplerAt(plan.Until),
                MeasureKind.Final => new EndObserver(lanes, dynamics.Sampled(measure.Of), column),
                MeasureKind.Integral => new EndObserver(lanes, dynamics.IntegralOf(measure.Of), column),
                MeasureKind.At => SamplerAt(system.AtStart(system.Bind([measure.Time]))[0]),
                _ => new FirstTimeObserver(lanes, dynamics.Condition(measure.Of), column),
            };
        }

        if (Columns(MeasureKind.Mape, MeasureKind.Rmse) is [_, ..] misfits)
        {
            var data = plan.Data ?? throw new InvalidOperationException("A misfit needs data.");
            yield return new MisfitSampler(lanes, data, misfits);
        }

        if (plan.Series is { Times.Length: > 0 } series)
        {
            var times = new SampleTimes(series.Times, plan.Data?.Times ?? series.Times);
            yield return new SeriesSampler(
                lanes, [.. series.Formulas.Select(dynamics.Sampled)], times, firstSeriesColumn);
        }
    }
}
