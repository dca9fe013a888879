using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary><see cref="Rodas4"/> with the exact Jacobian.</summary>
internal sealed class RosenbrockMethod : IEmbeddedMethod
{
    // Not the middle, where the leading error of the dense output can vanish.
    private const double CheckedFraction = 0.25;

    public StepControl Control { get; } = StepControl.ForStages(Rodas4.Order);

    public DenseForm Dense { get; } = new AlternatingForm(1 + Rodas4.Dense.Count);

    public Trial Try(
        LaneState lanes, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed)
    {
        var rates = new RateCode(lanes);
        var start = lanes.Now;
        var solver = new StageSolver(lanes, routine, 1 / (Rodas4.Gamma * size));
        var drift = StageSolver.AtStart(lanes, Calculus.Derivatives(lanes.Dynamics.Rates, Expr.Time));
        List<Expr[]> stages = [];
        var state = start.State;
        foreach (var stage in Rodas4.Stages)
        {
            state = [.. start.State.Select((value, i) => value + ExplicitStep.Weighted(stage.Weights, stages, i))];
            var derivatives = rates.Evaluate(routine, state, start.Time + (stage.Node * size));
            stages.Add(solver.Solve(derivatives.Select((derivative, i) => derivative
                + (1 / size * ExplicitStep.Weighted(stage.Couplings, stages, i))
                + (stage.Drift * size * drift[i]))));
        }

        Expr[] end = [.. state.Select((value, i) => tolerances.Settle(value + stages[^1][i], i))];
        var dense = Array.ConvertAll<int, Expr[]>(lanes.All, i =>
            [end[i] - start.State[i], .. Rodas4.Dense.Select(row => ExplicitStep.Weighted(row, stages, i))]);

        // A fast state is right at the end of a step of any length, so only a check within it keeps dense output right.
        Expr[] inside = [.. dense.Select((terms, i) => start.State[i] + Dense.Change(terms, CheckedFraction))];
        var wanted = rates.Evaluate(routine, inside, start.Time + (CheckedFraction * size));
        var defects = solver.Solve(wanted.Zip(dense, (derivative, terms) =>
            derivative - (Dense.Rise(terms, CheckedFraction) * (1 / size))));

        // The equations' own derivatives would magnify the error of a fast state by its rate.
        Expr[] arriving = [.. dense.Select(terms => (terms[0] - terms[1] - terms[2]) * (1 / size))];
        var norm = tolerances.Norm(routine, end, size);
        return new Trial(
            new Instant(end, arriving, start.Time + size),
            norm.MeanSquare(stages[^1]) + norm.MeanSquare(defects),
            observed.SelectMany(
                i => lanes.Dense(i).Zip(dense[i], (slot, value) => slot.Assign(value)).Concat(lanes.Remember(i))),
            new RoutineBuilder(lanes.Builder).Finish([]),
            rates.Evaluate);
    }
}
