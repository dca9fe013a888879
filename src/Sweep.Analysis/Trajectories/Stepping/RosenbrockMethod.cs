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

    private const int MostEntriesWrittenIn = 150;

    public int Order => Rodas4.Order;

    public int DenseTerms => 1 + Rodas4.Dense.Count;

    public Trial Try(LaneState lanes, RateCode rates, Script script, Expr size, Tolerances tolerances, IReadOnlyList<int> watched)
    {
        var (dynamics, start) = (lanes.Dynamics, lanes.Now);
        var solve = Factor(lanes, script, size);
        var drift = Finite(dynamics.At(Calculus.Derivatives(dynamics.Rates, Expr.Time), start.State, start.Time));
        List<Expr[]> stages = [];
        var state = start.State;
        foreach (var stage in Rodas4.Stages)
        {
            state = [.. start.State.Select((value, i) => value + ExplicitStep.Weighted(stage.Weights, stages, i))];
            var slopes = rates.Evaluate(script, state, start.Time + (stage.Node * size));
            stages.Add(solve(slopes.Select((slope, i) =>
                slope + (1 / size * ExplicitStep.Weighted(stage.Couplings, stages, i)) + (stage.Drift * size * drift[i]))));
        }

        Expr[] end = [.. state.Select((value, i) => tolerances.Settle(value + stages[^1][i], i))];
        Expr[][] dense = [.. end.Select((value, i) =>
            Rodas4.Dense.Select(row => ExplicitStep.Weighted(row, stages, i)).Prepend(value - start.State[i]).ToArray())];

        // A fast state is right at the end of a step of any length, so only a check within it keeps dense output right.
        var fraction = Expr.Variable("#fraction");
        Expr[] curve = [.. dense.Select((terms, i) => LaneState.Polynomial(start.State[i], terms, fraction))];
        var inside = ExprGraph.Substitute(
            [.. curve, .. Calculus.Derivatives(curve, fraction)], new Dictionary<Expr, Expr> { [fraction] = CheckedFraction });
        var wanted = rates.Evaluate(script, inside[..curve.Length], start.Time + (CheckedFraction * size));
        var defects = solve(wanted.Zip(inside[curve.Length..], (slope, rise) => slope - (rise * (1 / size))));

        var weights = tolerances.Weights(start, end, size);
        return new Trial(
            // The equations' own slopes would magnify the error of a fast state by its rate.
            new Instant(end, [.. dense.Select(terms => (terms[0] - terms[1] - terms[2]) * (1 / size))], start.Time + size),
            Tolerances.MeanSquare(stages[^1], weights) + Tolerances.MeanSquare(defects, weights),
            watched.SelectMany(i => lanes.Dense[i].Zip(dense[i], (cell, value) => cell.Assign(value)).Concat(lanes.Remember(i))),
            new Script(lanes.Builder).Finish([]));
    }

    /// <summary>Adds the factoring of I/(γh) − J to the script, and returns what adds a solve with it.</summary>
    private static Func<IEnumerable<Expr>, Expr[]> Factor(LaneState lanes, Script script, Expr size)
    {
        var (dynamics, count) = (lanes.Dynamics, lanes.State.Length);
        var jacobian = Calculus.Jacobian(dynamics.Rates, dynamics.Symbols);
        var lu = new LaneLu(count, (i, j) => !jacobian[i][j].IsZero, lanes.Builder.Lanes);
        var entries = Finite(dynamics.At([.. lu.Entries.Select(entry => jacobian[entry.Row][entry.Column])], lanes.Now.State, lanes.Time))
            .Zip(lu.Entries, (slope, at) => (at.Row == at.Column ? 1 / (Rodas4.Gamma * size) : 0) - slope).ToArray();
        if (entries.Length <= MostEntriesWrittenIn)
        {
            var byPlace = lu.Entries.Zip(entries).ToDictionary();
            var factors = new SymbolicLu([.. jacobian.Select((row, i) => row.Select((_, j) => byPlace.GetValueOrDefault((i, j), 0)).ToArray())]);
            return right => script.Milestone(factors.Solve(right));
        }

        var matrix = lanes.Builder.Results(entries.Length);
        script.Then(matrix.Assign(entries));
        script.Then(frame => lu.Factor(frame[matrix]));
        return right =>
        {
            var cells = script.NewVariables(count);
            var slots = Slots.Of(cells);
            script.Then(slots.Assign(right));
            script.Then(frame => lu.Solve(frame[matrix], frame[slots]));
            return LaneState.Values(cells);
        };
    }

    // A fractional power has no finite slope at zero.
    private static Expr[] Finite(Expr[] slopes) => ExprGraph.InOrder(slopes).Any(node => node.Op is Op.Power or Op.Sqrt)
        ? Array.ConvertAll(slopes, slope => Expr.If(Expr.IsFinite(slope), slope, 0))
        : slopes;
}
