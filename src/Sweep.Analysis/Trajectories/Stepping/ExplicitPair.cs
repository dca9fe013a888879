using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>An explicit Runge–Kutta method with its embedded error estimate.</summary>
internal sealed class ExplicitPair(ExplicitMethod method) : IEmbeddedMethod
{
    // Below this tolerance the higher order takes less work.
    private const double HighOrderTolerance = 1e-5;

    // A step this near to the longest that is allowed is being held there.
    private const double NearLongest = 0.9;

    // Accuracy alone keeps the step times the fastest rate below this.
    private const double StiffStepTimesRate = 1.5;

    public StepControl Control { get; } = StepControl.ForStages(method.Order);

    public DenseForm Dense { get; } = ExplicitStep.DenseFormOf(method);

    /// <summary>
    /// The higher order's estimate assumes smooth equations, and across a kink it can report far too little.
    /// </summary>
    public static ExplicitPair For(Dynamics dynamics, SolverOptions options, bool isReadAnywhere) => new(
        options.RelativeTolerance >= HighOrderTolerance || !dynamics.IsSmooth ? DormandPrince5.Method
        : isReadAnywhere ? DormandPrince8.Cautious
        : DormandPrince8.Method);

    public Trial Try(
        LaneState lanes, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed)
    {
        var rates = new RateCode(lanes);

        // The estimate is of the state before it is settled, and a state that overshoots zero shows in it.
        var step = ExplicitStep.Of(method, lanes, rates, routine, size, tolerances.Settle);
        var norm = tolerances.Norm(routine, step.End.State, size);
        var error = norm.MeanSquare(step.ErrorRates(method.Error));
        if (method.CoarseError is { } coarse)
        {
            var tempering = method.Tempering * norm.MeanSquare(step.ErrorRates(coarse));
            error *= error / (error + tempering + Tolerances.Extinct);
        }

        var (stores, interpolate) = step.Interpolation(observed);
        var longest = method.DenseReach is { } reach
            ? reach * Expr.Apply(Op.RoughPower, lanes.At([FastestRate.Squared(lanes.Dynamics)], lanes.Now)[0], -0.5)
            : double.PositiveInfinity;
        return new Trial(step.End, error * size * size, stores, interpolate, rates.Evaluate)
        {
            LongestStep = longest,

            // At the longest step the fastest mode has died away, and leaves no trace in the stages.
            IsHeldBack = check => (lanes.Step.Value > NearLongest * longest)
                | (StepTimesFastestRate(lanes, rates, check, tolerances) > StiffStepTimesRate),
        };
    }

    // A progress check is rare, so it takes a step of its own rather than have every step keep its stages.
    private Expr StepTimesFastestRate(LaneState lanes, RateCode rates, RoutineBuilder check, Tolerances tolerances)
    {
        var probe = ExplicitStep.Of(method, lanes, rates, check, lanes.Step);
        return probe.StepTimesFastestRate(tolerances.Norm(check, probe.End.State, lanes.Step).Over(lanes.ModelStates));
    }
}
