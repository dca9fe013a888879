using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// <see cref="Rodas4"/> with the exact Jacobian. Its matrix is factored without exchanging rows: a poor pivot spoils the
/// error estimate, and at the shorter step that follows the diagonal dominates.
/// </summary>
internal sealed class RosenbrockMethod : IEmbeddedMethod
{
    // Not the middle, where the leading error of the dense output can vanish.
    private const double CheckedFraction = 0.25;

    private const int MaxEntriesWrittenIn = 150;

    public int Order => Rodas4.Order;

    public int DenseTerms => 1 + Rodas4.Dense.Count;

    public Trial Try(LaneState lanes, RateCode rates, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed)
    {
        var dynamics = lanes.Dynamics;
        var start = lanes.Now;
        var solve = Factor(lanes, routine, size);
        var drift = Finite(dynamics.At(Calculus.Derivatives(dynamics.Rates, Expr.Time), start.State, start.Time));
        List<Expr[]> stages = [];
        var state = start.State;
        foreach (var stage in Rodas4.Stages)
        {
            state = [.. start.State.Select((value, i) => value + ExplicitStep.Weighted(stage.Weights, stages, i))];
            var derivatives = rates.Evaluate(routine, state, start.Time + (stage.Node * size));
            stages.Add(solve(derivatives.Select((derivative, i) =>
                derivative + (1 / size * ExplicitStep.Weighted(stage.Couplings, stages, i)) + (stage.Drift * size * drift[i]))));
        }

        Expr[] end = [.. state.Select((value, i) => tolerances.Settle(value + stages[^1][i], i))];
        Expr[][] dense = [.. end.Select((value, i) =>
            Rodas4.Dense.Select(row => ExplicitStep.Weighted(row, stages, i)).Prepend(value - start.State[i]).ToArray())];

        // A fast state is right at the end of a step of any length, so only a check within it keeps dense output right.
        var fraction = Expr.Variable("#fraction");
        Expr[] curve = [.. dense.Select((terms, i) => LaneState.Polynomial(start.State[i], terms, fraction))];
        var inside = ExprGraph.Substitute(
            [.. curve, .. Calculus.Derivatives(curve, fraction)], new Dictionary<Expr, Expr> { [fraction] = CheckedFraction });
        var wanted = rates.Evaluate(routine, inside[..curve.Length], start.Time + (CheckedFraction * size));
        var defects = solve(wanted.Zip(inside[curve.Length..], (derivative, rise) => derivative - (rise * (1 / size))));

        var weights = tolerances.Weights(start, end, size);
        return new Trial(
            // The equations' own derivatives would magnify the error of a fast state by its rate.
            new Instant(end, [.. dense.Select(terms => (terms[0] - terms[1] - terms[2]) * (1 / size))], start.Time + size),
            Tolerances.MeanSquare(stages[^1], weights) + Tolerances.MeanSquare(defects, weights),
            observed.SelectMany(i => lanes.Dense[i].Zip(dense[i], (slot, value) => slot.Assign(value)).Concat(lanes.Remember(i))),
            new RoutineBuilder(lanes.Builder).Finish([]));
    }

    /// <summary>Adds the factoring of I/(γh) − J to the routine, and returns what adds a solve with it.</summary>
    private static Func<IEnumerable<Expr>, Expr[]> Factor(LaneState lanes, RoutineBuilder routine, Expr size)
    {
        var dynamics = lanes.Dynamics;
        var count = lanes.State.Length;
        var jacobian = Calculus.Jacobian(dynamics.Rates, dynamics.Symbols);
        var lu = new LaneLu(count, (i, j) => !jacobian[i][j].IsZero, lanes.Builder.Lanes);
        var entries = Finite(dynamics.At([.. lu.Entries.Select(entry => jacobian[entry.Row][entry.Column])], lanes.Now.State, lanes.Time))
            .Zip(lu.Entries, (derivative, at) => (at.Row == at.Column ? 1 / (Rodas4.Gamma * size) : 0) - derivative).ToArray();
        if (entries.Length <= MaxEntriesWrittenIn)
        {
            var byPlace = lu.Entries.Zip(entries).ToDictionary();
            var factors = new SymbolicLu([.. jacobian.Select((row, i) => row.Select((_, j) => byPlace.GetValueOrDefault((i, j), 0)).ToArray())]);
            return right => routine.Milestone(factors.Solve(right));
        }

        var matrix = lanes.Builder.Results(entries.Length);
        routine.Then(matrix.Assign(entries));
        routine.Then(frame => lu.Factor(frame[matrix]));
        return right =>
        {
            var unknowns = routine.NewVariables(count);
            var slots = Slots.Of(unknowns);
            routine.Then(slots.Assign(right));
            routine.Then(frame => lu.Solve(frame[matrix], frame[slots]));
            return LaneState.Values(unknowns);
        };
    }

    // A fractional power has no finite derivative at zero.
    private static Expr[] Finite(Expr[] derivatives) => ExprGraph.InOrder(derivatives).Any(node => node.Op is Op.Power or Op.Sqrt)
        ? Array.ConvertAll(derivatives, derivative => Expr.If(Expr.IsFinite(derivative), derivative, 0))
        : derivatives;
}
