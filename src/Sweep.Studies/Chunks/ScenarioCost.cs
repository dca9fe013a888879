using Sweep.Analysis;
using Sweep.Models.Outputs;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Studies.Chunks;

/// <summary>
/// A rough guess at what a scenario costs, from the study alone: a measured time would make chunks, and so the last
/// bits of the aggregates, depend on the machine. A run that has begun keeps its chunks whatever changes here.
/// </summary>
internal sealed class ScenarioCost
{
    /// <summary>Evaluations of the equations in a usual adaptive run, and in one that is stiff.</summary>
    private const double AdaptiveEvaluations = 1600, StiffEvaluations = 24_000;

    /// <summary>The evaluations that it takes to land on an event or a table's knot and go on from there.</summary>
    private const double RestartEvaluations = 30;

    /// <summary>How often an event on a condition is taken to fire.</summary>
    private const double FiringsOnCondition = 10;

    /// <summary>Lanes share an evaluation, so each of its operations takes a scenario this many nanoseconds.</summary>
    private const double OperationInLanes = 1.0 / 80;

    /// <summary>A large model is solved by iteration, for about this many evaluations.</summary>
    private const double IterativeSolve = 100;

    /// <summary>A periodic R0 integrates a period about this many times.</summary>
    private const double PeriodsForR0 = 10;

    /// <summary>The times at which a trajectory is taken to read Rt.</summary>
    private const double ReadingsOfRt = 200;

    /// <summary>Making, summarizing and writing one number.</summary>
    private const double PerValue = 8;

    private readonly Study study;
    private readonly List<Expr> nodes;
    private readonly double operations;

    /// <summary>One linear solve with the Jacobian.</summary>
    private readonly double solve;

    public ScenarioCost(Study study)
    {
        this.study = study;
        nodes = ExprGraph.InOrder(study.Model.States.Select(state => state.Rate));
        operations = nodes.Sum(node => node.Op == Op.Row ? node.Row.Length : 1.0);
        double states = study.Model.States.Count;
        solve = operations + Math.Min(states * states * states / 3, IterativeSolve * operations);
    }

    public double Nanoseconds
    {
        get
        {
            var measures = study.Outputs.SelectMany(output => output.Measures).Distinct().ToList();
            var isR0Added = study.IsMap && study.Model.HasInfection && measures.TrueForAll(m => m.NeedsTrajectory);
            var evaluation = measures.Sum(OfMeasure) + (isR0Added ? OfR0 : 0) + (study.Integrates ? OfTrajectory : 0);
            var evaluations = study.Sampling is { Indices: true } ? study.Uncertain.Count + 2 : 1;
            var values = study.Varied.Count + study.Outputs.Count + BandPoints(study);
            return (evaluations * evaluation) + (PerValue * values);
        }
    }

    private double OfR0 => study.Model.Period is null
        ? solve / 10
        : PeriodsForR0 * AdaptiveEvaluations * operations * OperationInLanes;

    private double OfTrajectory
    {
        get
        {
            var evaluations = study.Solver switch
            {
                { Method: SolverMethod.Rk4, Step: { } step } => 4 * study.Until!.Value / step,
                { Method: SolverMethod.Stiff } => StiffEvaluations,
                _ => AdaptiveEvaluations,
            };
            var rt = ExprGraph.Variables(study.Formulas).Contains(Measure.Rt) ? ReadingsOfRt * solve / 10 : 0;
            return ((evaluations + (RestartEvaluations * Restarts)) * operations * OperationInLanes) + rt;
        }
    }

    private double Restarts => study.Model.Events.Sum(Firings)
        + nodes.Where(node => node.Op == Op.Table)
            .Sum(table => table.TimeTable.Times.Count(time => time < study.Until));

    public static int BandPoints(Study study) =>
        study.Bands is { Series: var series } ? series.Formulas.Count * series.Times.Length : 0;

    private double Firings(Models.ModelEvent change)
    {
        if (change.Interval is not { } formula)
        {
            return change.Condition is null ? 1 : FiringsOnCondition;
        }

        // An interval that is swept counts at its declared value.
        double ValueOf(Expr input) =>
            study.Set.GetValueOrDefault(input.Name, study.Model.Inputs.ValueOf(input.Name) ?? 1);
        var interval = ExprGraph.Evaluate([formula], ValueOf)[0];
        return interval > 0 ? Math.Min(study.Until!.Value / interval, int.MaxValue) : 1;
    }

    private double OfMeasure(Measure measure) => measure.Kind switch
    {
        MeasureKind.R0 => OfR0,
        MeasureKind.Elasticity => Math.Max(solve, 2 * OfR0),
        MeasureKind.Threshold or MeasureKind.Direction => 10 * Math.Max(solve, OfR0),
        _ when measure.NeedsEquilibria => 40 * solve,
        MeasureKind.Mape or MeasureKind.Rmse => 3 * (study.Data?.Observations.Times.Length ?? 0),
        _ => 50,
    };
}
