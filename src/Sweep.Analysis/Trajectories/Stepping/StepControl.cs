using Sweep.Numerics.Functions;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Chooses the size of the next step from the error estimate of the last.</summary>
/// <param name="Order">The power of the step that the estimate grows as.</param>
/// <param name="Gain">The share of the change that the estimate calls for that is made at once, as a power.</param>
/// <param name="Safety">A factor below 1, which makes rejections rare.</param>
internal sealed record StepControl(int Order, double Gain, double Safety)
{
    /// <summary>A step that ends within this many of its lengths of a stop is stretched to land there.</summary>
    public const double MaxStretch = 1.01;

    // The estimate holds only for steps near the one that gave it.
    private const double MinFactor = 0.2;
    private const double MaxFactor = 6;

    // This keeps the power finite. NaN becomes the upper bound, and so the sharpest cut.
    private const double MaxSquaredError = 1e30;

    // At the first step, a state below this share of the population counts as being that large.
    private const double SmallShare = 1e-5;
    private const double FirstStepBoldness = 3;

    private const double LittleOfRun = 1e-6;

    /// <summary>
    /// The controller of Hairer, Nørsett and Wanner with half its gain. The estimate of a method with stages can be
    /// small by chance, which would otherwise let the next step overreach.
    /// </summary>
    public static StepControl ForStages(int order) => new(order, Gain: 0.5, Safety: 0.8);

    /// <summary>What the step is multiplied by. It does not grow straight after a rejection.</summary>
    public Expr Factor(Expr squaredError, Expr lastSquaredError)
    {
        var bounded = Expr.Max(Expr.Min(squaredError, MaxSquaredError), 1 / MaxSquaredError);
        var wanted = Safety * Expr.Apply(Op.RoughPower, bounded, -0.5 * Gain / Order);
        return Expr.Min(Expr.Max(wanted, MinFactor), Expr.If(lastSquaredError <= 1, MaxFactor, 1));
    }

    /// <summary>
    /// The share of the time in which the fastest state changes by its own size that suits the tolerance.
    /// </summary>
    public Expr FirstStep(LaneState lanes, RoutineBuilder routine, Expr[] derivatives, double tolerance)
    {
        var least = SmallShare * lanes.Dynamics.Population;
        var paces = routine.SumOfSquares(lanes.ModelStates, i => derivatives[i] / (Expr.Abs(lanes.State[i]) + least));
        return FirstStepBoldness * Elementary.Pow(tolerance, 1.0 / Order) / Expr.Sqrt(paces);
    }

    /// <summary>
    /// The scale against which a step counts as short: the time so far, or at the start a little of the run.
    /// </summary>
    public static Expr TimeScale(Expr time, double until) => time + (LittleOfRun * until);

    /// <inheritdoc cref="TimeScale(Expr, double)"/>
    public static double TimeScale(double time, double until) => time + (LittleOfRun * until);
}
