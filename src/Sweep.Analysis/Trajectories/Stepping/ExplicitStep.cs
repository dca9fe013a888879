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
    private readonly Script script;
    private readonly Expr size;
    private readonly List<Expr[]> slopes;

    // The state of the last stage before the new one. In every method here it is a rougher guess at the same time.
    private readonly Expr[] lastTrial;

    /// <param name="method">The table of the method.</param>
    /// <param name="lanes">Where the step starts.</param>
    /// <param name="rates">The code of the equations.</param>
    /// <param name="script">What collects the step's work.</param>
    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its slope is taken.</param>
    public ExplicitStep(ExplicitMethod method, LaneState lanes, RateCode rates, Script script, Expr size, Func<Expr, int, Expr> settle)
    {
        (this.method, this.lanes, this.rates, this.script, this.size) = (method, lanes, rates, script, size);
        var start = lanes.Now;
        slopes = [start.Slopes];
        var state = lastTrial = start.State;
        foreach (var stage in method.Stages)
        {
            (lastTrial, state) = (state, Combine(start.State, size, stage.Weights, slopes));
            state = slopes.Count == method.Stages.Count ? [.. state.Select(settle)] : state;
            slopes.Add(rates.Evaluate(script, state, start.Time + (stage.Node * size)));
            if (method.Stages[^1].Weights is { Length: <= FewTerms } weights && slopes.Count < weights.Length)
            {
                // Summing the new state as the slopes come lets each be forgotten, which spares registers.
                script.Milestone(Combine(start.State, size, weights[..slopes.Count], slopes));
            }
        }

        End = new Instant(state, slopes[^1], start.Time + size);
    }

    public Instant End { get; }

    public static int DenseTerms(ExplicitMethod method) => 3 + method.Dense.Count;

    /// <summary>start + size · Σ weight · slope, for each component.</summary>
    public static Expr[] Combine(Expr[] start, Expr size, double[] weights, IReadOnlyList<Expr[]> slopes)
    {
        var (newest, count) = (weights.Length - 1, weights.Count(weight => weight != 0));
        // With few terms it pays to scale the weights once for all components. The newest slope is always
        // added last and alone, since the next stage waits for it.
        return [.. start.Select((value, i) => count <= FewTerms
            ? weights.Index().Aggregate(value, (sum, weight) => sum + (size * weight.Item * slopes[weight.Index][i]))
            : value + (size * Weighted(weights[..newest], slopes, i)) + (size * weights[newest] * slopes[newest][i]))];
    }

    public static Expr Weighted(double[] weights, IReadOnlyList<Expr[]> slopes, int component) =>
        Expr.Sum(weights.Select((weight, stage) => weight * slopes[stage][component]));

    /// <summary>Each component's error estimate, divided by the step.</summary>
    public Expr[] ErrorRates(double[] weights) => [.. End.State.Select((_, i) => Weighted(weights, slopes, i))];

    /// <summary>How far the last two slopes of a component, both at the end of the step, are apart.</summary>
    public Expr SlopeGap(int component) => slopes[^2][component] - slopes[^1][component];

    /// <summary>The last two stages differ mostly in the fastest mode, so the ratio of their gaps in slope and state is its rate.</summary>
    public Expr StepTimesFastestRate(Expr[] weights) => size * Expr.Sqrt(
        Tolerances.MeanSquare(weights.Select((_, i) => SlopeGap(i)), weights) / Tolerances.MeanSquare(lastTrial.Zip(End.State, (a, b) => a - b), weights));

    /// <summary>The stores that this step must make for dense output of some components, and the routine that then computes it.</summary>
    public (IEnumerable<Store> Stores, Routine Interpolate) Interpolation(IReadOnlyList<int> watched)
    {
        var all = Enumerable.Range(0, lanes.State.Length).ToArray();
        var remembered = method.DenseStages.Count > 0 && watched.Count > 0 ? all : watched;
        var uses = method.DenseStages.Select(stage => stage.Weights).Concat(method.Dense).ToArray();
        var (before, now, step) = (lanes.Before, lanes.Now, lanes.LastStep);

        List<Expr[]> kept = [before.Slopes];
        for (var stage = 1; stage < slopes.Count - 1; stage++)
        {
            var isUsed = uses.Any(weights => weights[stage] != 0);
            kept.Add([.. all.Select(i => isUsed && remembered.Contains(i) ? script.Keep(slopes[stage][i]) : 0)]);
        }

        kept.Add(now.Slopes);
        var dense = new Script(lanes.Builder);
        foreach (var stage in watched.Count > 0 ? method.DenseStages : [])
        {
            kept.Add(rates.Evaluate(dense, Combine(before.State, step, stage.Weights, kept), before.Time + (stage.Node * step)));
        }

        Expr[] Coefficients(int i)
        {
            var change = now.State[i] - before.State[i];
            var (first, last) = (step * before.Slopes[i], step * now.Slopes[i]);
            return [change, first - change, change - first + (change - last), .. method.Dense.Select(row => step * Weighted(row, kept, i))];
        }

        return (
            remembered.SelectMany(lanes.Remember),
            dense.Finish(watched.SelectMany(i => lanes.Dense[i].Zip(Coefficients(i), (cell, value) => cell.Assign(value)))));
    }
}
