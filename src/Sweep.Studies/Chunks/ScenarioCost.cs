using Sweep.Analysis;
using Sweep.Models.Outputs;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Studies.Chunks;

/// <summary>
/// A rough guess at what a scenario costs, from the study alone: a measured time would make chunks, and so the last
/// bits of the aggregates, depend on the machine. Changing it changes those bits in new runs only.
/// </summary>
internal static class ScenarioCost
{
    public static double Nanoseconds(Study study)
    {
        double operations = ExprGraph.InOrder(study.Model.States.Select(state => state.Rate)).Count;
        var measures = study.Outputs.SelectMany(output => output.Measures).Distinct().ToList();
        var evaluation = measures.Sum(measure => OfMeasure(measure, study, operations))
            + (study.Integrates ? OfTrajectory(study, operations) : 0);
        var evaluations = study.Sampling is { Indices: true } ? study.Uncertain.Count + 2 : 1;
        return (evaluations * evaluation) + (8 * (study.Varied.Count + study.Outputs.Count))
            + (8.0 * BandPoints(study));
    }

    public static int BandPoints(Study study) => study.Bands is { Series: var series }
        ? series.Formulas.Count * series.Times.Length
        : 0;

    private static double OfMeasure(Measure measure, Study study, double operations)
    {
        double states = study.Model.States.Count;
        var solve = operations + (states * states * states / 3);
        return measure.Kind switch
        {
            MeasureKind.R0 => solve / 10,
            MeasureKind.Elasticity => solve,
            MeasureKind.Threshold or MeasureKind.Direction => 10 * solve,
            MeasureKind.Endemic or MeasureKind.CriticalR0 or MeasureKind.Regime => 40 * solve,
            MeasureKind.Mape or MeasureKind.Rmse => 3 * (study.Data?.Observations.Times.Length ?? 0),
            _ => 50,
        };
    }

    private static double OfTrajectory(Study study, double operations) => study.Solver switch
    {
        { Method: SolverMethod.Rk4, Step: { } step } => operations * (study.Until ?? 0) / step / 20,
        { Method: SolverMethod.Stiff } => 300 * operations,
        _ => 20 * operations,
    };
}
