using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The formulas of one step of an explicit Runge–Kutta method, whatever chooses its size.</summary>
internal sealed class ExplicitStep
{
    private const int FewTerms = 4;

    private readonly ExplicitMethod method;
    private readonly LaneState lanes;
    private readonly RateCode rates;
    private readonly RoutineBuilder routine;
    private readonly Expr size;
    private readonly List<Expr[]> derivatives;

    // The state of the last stage before the new one. In every method here it is a rougher guess at the same time.
    private readonly Expr[] lastTrial;

    /// <param name="method">The table of the method.</param>
    /// <param name="lanes">Where the step starts.</param>
    /// <param name="rates">The code of the equations.</param>
    /// <param name="routine">What collects the step's work.</param>
    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its derivative is taken.</param>
    public ExplicitStep(ExplicitMethod method, LaneState lanes, RateCode rates, RoutineBuilder routine, Expr size, Func<Expr, int, Expr> settle)
    {
        this.method = method;
        this.lanes = lanes;
        this.rates = rates;
        this.routine = routine;
        this.size = size;
        var start = lanes.Now;
        derivatives = [start.Derivatives];
        var state = lastTrial = start.State;
        foreach (var stage in method.Stages)
        {
            lastTrial = state;
            state = Combine(start.State, size, stage.Weights, derivatives);
            if (derivatives.Count == method.Stages.Count)
            {
                state = [.. state.Select(settle)];
            }

            derivatives.Add(rates.Evaluate(routine, state, start.Time + (stage.Node * size)));
            if (method.Stages[^1].Weights is { Length: <= FewTerms } weights && derivatives.Count < weights.Length)
            {
                // Summing the new state as the derivatives come lets each be forgotten, which spares registers.
                routine.Milestone(Combine(start.State, size, weights[..derivatives.Count], derivatives));
            }
        }

        End = new Instant(state, derivatives[^1], start.Time + size);
    }

    public Instant End { get; }

    public static int DenseTerms(ExplicitMethod method) => 3 + method.Dense.Count;

    /// <summary>start + size · Σ weight · derivative, for each component.</summary>
    public static Expr[] Combine(Expr[] start, Expr size, double[] weights, IReadOnlyList<Expr[]> derivatives)
    {
        var newest = weights.Length - 1;
        var count = weights.Count(weight => weight != 0);
        // With few terms it pays to scale the weights once for all components. The newest derivative is always
        // added last and alone, since the next stage waits for it.
        return [.. start.Select((value, i) => count <= FewTerms
            ? weights.Index().Aggregate(value, (sum, weight) => sum + (size * weight.Item * derivatives[weight.Index][i]))
            : value + (size * Weighted(weights[..newest], derivatives, i)) + (size * weights[newest] * derivatives[newest][i]))];
    }

    public static Expr Weighted(double[] weights, IReadOnlyList<Expr[]> derivatives, int component) =>
        Expr.Sum(weights.Select((weight, stage) => weight * derivatives[stage][component]));

    /// <summary>Each component's error estimate, divided by the step.</summary>
    public Expr[] ErrorRates(double[] weights) => [.. End.State.Select((_, i) => Weighted(weights, derivatives, i))];

    /// <summary>How far the last two derivatives of a component, both at the end of the step, are apart.</summary>
    public Expr DerivativeGap(int component) => derivatives[^2][component] - derivatives[^1][component];

    /// <summary>The last two stages differ mostly in the fastest mode, so the ratio of their gaps in derivative and state is its rate.</summary>
    public Expr StepTimesFastestRate(Expr[] weights) => size * Expr.Sqrt(
        Tolerances.MeanSquare(weights.Select((_, i) => DerivativeGap(i)), weights) / Tolerances.MeanSquare(lastTrial.Zip(End.State, (a, b) => a - b), weights));

    /// <summary>The stores that this step must make for dense output of some components, and the routine that then computes it.</summary>
    public (IEnumerable<Store> Stores, Routine Interpolate) Interpolation(IReadOnlyList<int> observed)
    {
        var all = Enumerable.Range(0, lanes.State.Length).ToArray();
        var remembered = method.DenseStages.Count > 0 && observed.Count > 0 ? all : observed;
        var uses = method.DenseStages.Select(stage => stage.Weights).Concat(method.Dense).ToArray();
        var before = lanes.Before;
        var now = lanes.Now;
        var step = lanes.LastStep;

        List<Expr[]> kept = [before.Derivatives];
        for (var stage = 1; stage < derivatives.Count - 1; stage++)
        {
            var isUsed = uses.Any(weights => weights[stage] != 0);
            kept.Add([.. all.Select(i => isUsed && remembered.Contains(i) ? routine.Keep(derivatives[stage][i]) : 0)]);
        }

        kept.Add(now.Derivatives);
        var dense = new RoutineBuilder(lanes.Builder);
        foreach (var stage in observed.Count > 0 ? method.DenseStages : [])
        {
            kept.Add(rates.Evaluate(dense, Combine(before.State, step, stage.Weights, kept), before.Time + (stage.Node * step)));
        }

        Expr[] Coefficients(int i)
        {
            var change = now.State[i] - before.State[i];
            var first = step * before.Derivatives[i];
            var last = step * now.Derivatives[i];
            return [change, first - change, change - first + (change - last), .. method.Dense.Select(row => step * Weighted(row, kept, i))];
        }

        return (
            remembered.SelectMany(lanes.Remember),
            dense.Finish(observed.SelectMany(i => lanes.Dense[i].Zip(Coefficients(i), (slot, value) => slot.Assign(value)))));
    }
}
