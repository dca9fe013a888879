using Sweep.Analysis.Outputs;
using Sweep.Analysis.Trajectories;
using Sweep.Fitting.Definition;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>Formulas of a fit's model at some times, compiled.</summary>
internal sealed class SeriesProgram
{
    /// <summary>
    /// A point that needs more steps is a bad one, since waiting for it would stall the whole search.
    /// </summary>
    private const int MaxSteps = 200_000;

    private readonly List<Expr> formulas;
    private readonly OutputProgram program;
    private readonly int size;

    public SeriesProgram(FitDefinition fit, IEnumerable<Expr> formulas, double[] times, int lanes)
    {
        this.formulas = [.. formulas.Distinct()];
        Times = times;
        size = fit.Free.Count;

        // Without data an increase counts from the series' previous time, which goes on past the data's last row.
        var until = times[^1] > 0 ? times[^1] : fit.Until!.Value;
        var plan = PlanOf(fit, until) with { Series = new(this.formulas, times), Data = null };
        program = new OutputProgram(fit.Family, [], plan, lanes);
    }

    public double[] Times { get; }

    public int ColumnCount => formulas.Count * Times.Length;

    public static TrajectoryPlan PlanOf(FitDefinition fit, double until) =>
        new(until, fit.Solver) { Data = fit.Data?.Observations, MaxSteps = MaxSteps };

    /// <summary>The result column of a formula at the time with an index.</summary>
    public int Column(Expr formula, int time) => program.SeriesColumn(formulas.IndexOf(formula), time);

    public BlockEvaluator CreateEvaluator(CancellationToken cancellation) =>
        new(program, size, ColumnCount, cancellation);
}
