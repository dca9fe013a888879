using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>One step of an explicit Runge–Kutta method, whatever chooses its size.</summary>
internal abstract class ExplicitStep(ExplicitMethod method, LaneState lanes, Expr size)
{
    // The cubic through both ends' values and derivatives has three coefficients.
    protected const int HermiteTerms = 3;

    public abstract Instant End { get; }

    protected ExplicitMethod Method => method;

    protected LaneState Lanes => lanes;

    /// <summary>
    /// The last stage before the new state. In every method here it is a rougher guess at the same time.
    /// </summary>
    protected abstract Instant LastTrial { get; }

    /// <param name="method">The table of the method.</param>
    /// <param name="lanes">Where the step starts.</param>
    /// <param name="rates">The code of the equations.</param>
    /// <param name="routine">What collects the step's work.</param>
    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its derivative is taken, if anything.</param>
    public static ExplicitStep Of(
        ExplicitMethod method,
        LaneState lanes,
        RateCode rates,
        RoutineBuilder routine,
        Expr size,
        Func<Expr, int, Expr>? settle = null) =>
        rates.Shared is { } shared
            ? new LoopedStep(method, lanes, shared, routine, size, settle)
            : new WrittenInStep(method, lanes, routine, size, settle);

    public static DenseForm DenseFormOf(ExplicitMethod method) =>
        new AlternatingForm(HermiteTerms + method.Dense.Count);

    public static Expr Weighted(double[] weights, IReadOnlyList<Expr[]> stages, int component) =>
        Expr.Sum(weights.Select((weight, stage) => weight * stages[stage][component]));

    /// <summary>Each component's error estimate, divided by the step.</summary>
    public abstract Expr[] ErrorRates(double[] weights);

    /// <summary>
    /// The stores that this step must make for dense output of some components, and what then computes it.
    /// </summary>
    public abstract (IEnumerable<Store> Stores, Routine Interpolate) Interpolation(IReadOnlyList<int> observed);

    /// <summary>How far the last two derivatives of a component, both at the end of the step, are apart.</summary>
    public Expr DerivativeGap(int component) => LastTrial.Derivatives[component] - End.Derivatives[component];

    /// <summary>The last two stages differ mostly in the fastest mode.</summary>
    public Expr StepTimesFastestRate(ErrorNorm norm) => size * FastestRate.Between(LastTrial, End, norm);

    /// <summary>The components whose start must be kept, so that some can be observed.</summary>
    protected IReadOnlyList<int> Remembered(IReadOnlyList<int> observed) =>
        method.DenseStages.Count > 0 && observed.Count > 0 ? lanes.All : observed;

    /// <summary>The first coefficients of a component's dense output.</summary>
    protected Expr[] Hermite(int component)
    {
        var change = lanes.Now.State[component] - lanes.Before.State[component];
        var first = lanes.LastStep * lanes.Before.Derivatives[component];
        var last = lanes.LastStep * lanes.Now.Derivatives[component];
        return [change, first - change, change - first + (change - last)];
    }
}
