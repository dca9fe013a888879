using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// A small model's step as one formula, with the equations written into every stage so that it stays in registers.
/// </summary>
internal sealed class WrittenInStep : ExplicitStep
{
    private const int FewTerms = 4;

    private readonly RoutineBuilder routine;
    private readonly List<Expr[]> stages;

    public WrittenInStep(
        ExplicitMethod method, LaneState lanes, RoutineBuilder routine, Expr size, Func<Expr, int, Expr>? settle)
        : base(method, lanes, size)
    {
        this.routine = routine;
        var start = lanes.Now;
        stages = [start.Derivatives];
        var state = start.State;
        var lastTrial = state;
        foreach (var stage in method.Stages)
        {
            lastTrial = state;
            state = Combine(start.State, size, stage.Weights, stages);
            if (stages.Count == method.Stages.Count && settle is not null)
            {
                state = [.. state.Select(settle)];
            }

            stages.Add(Rates(routine, state, start.Time + (stage.Node * size)));
        }

        End = new Instant(state, stages[^1], start.Time + size);
        LastTrial = new Instant(lastTrial, stages[^2], End.Time);
    }

    public override Instant End { get; }

    protected override Instant LastTrial { get; }

    public override Expr[] ErrorRates(double[] weights) =>
        [.. End.State.Select((_, i) => Weighted(weights, stages, i))];

    public override (IEnumerable<Store> Stores, Routine Interpolate) Interpolation(IReadOnlyList<int> observed)
    {
        var remembered = Remembered(observed);
        var uses = Method.DenseStages.Select(stage => stage.Weights).Concat(Method.Dense).ToArray();
        var before = Lanes.Before;
        var step = Lanes.LastStep;
        List<Expr[]> kept = [before.Derivatives];
        for (var stage = 1; stage < stages.Count - 1; stage++)
        {
            var isUsed = uses.Any(weights => weights[stage] != 0);
            kept.Add(
                [.. stages[stage].Select((value, i) => isUsed && remembered.Contains(i) ? routine.Keep(value) : 0)]);
        }

        kept.Add(Lanes.Now.Derivatives);
        var dense = new RoutineBuilder(Lanes.Builder);
        foreach (var stage in observed.Count > 0 ? Method.DenseStages : [])
        {
            kept.Add(Rates(dense, Combine(before.State, step, stage.Weights, kept), before.Time + (stage.Node * step)));
        }

        Expr[] Coefficients(int i) => [.. Hermite(i), .. Method.Dense.Select(row => step * Weighted(row, kept, i))];
        return (
            remembered.SelectMany(Lanes.Remember),
            dense.Finish(
                observed.SelectMany(i => Lanes.Dense(i).Zip(Coefficients(i), (slot, value) => slot.Assign(value)))));
    }

    /// <summary>start + size · Σ weight · stage, for each component.</summary>
    private static Expr[] Combine(Expr[] start, Expr size, double[] weights, List<Expr[]> stages)
    {
        if (weights.Count(weight => weight != 0) > FewTerms)
        {
            // The newest stage is added last and alone, since the next one waits for it.
            var newest = weights.Length - 1;
            return [.. start.Select((value, i) => value + (size * Weighted(weights[..newest], stages, i))
                + (size * weights[newest] * stages[newest][i]))];
        }

        // With few terms it pays to scale the weights once for all components, and to add stages of one weight first.
        var alike = Enumerable.Range(0, weights.Length).GroupBy(stage => weights[stage]).OrderBy(same => same.Last());
        return alike.Aggregate(start, (sums, same) =>
            [.. sums.Select((sum, i) => sum + (size * same.Key * Expr.Sum(same.Select(stage => stages[stage][i]))))]);
    }

    private Expr[] Rates(RoutineBuilder into, Expr[] state, Expr time) =>
        into.Milestone(Lanes.Dynamics.At(Lanes.Dynamics.Rates, state, time));
}
