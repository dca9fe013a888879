using Sweep.Numerics.Functions;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The Taylor series of the trajectories over one step.</summary>
/// <param name="End">Its sum.</param>
/// <param name="DefectOf">The step times a component's equation less its series' own slope, at the end.</param>
/// <param name="LastTerms">Formulas by which later kernels can read each component's term of the highest order.</param>
/// <param name="Interpolate">What puts the terms in the slots of dense output.</param>
/// <param name="Rates">The code of the equations.</param>
internal sealed record TaylorStep(
    Instant End, Func<int, Expr> DefectOf, Expr[] LastTerms, Routine Interpolate, RateCall Rates);

/// <summary>
/// Steps by the Taylor series of the trajectories, whose terms follow one from another where the equations are
/// rational. An order costs little more than one evaluation of the equations, and the series is its own dense output.
/// </summary>
internal sealed class TaylorMethod(TaylorForm form, int degree) : IEmbeddedMethod
{
    // Each nonlinear term sums over all lower orders, so with more of them than this a Runge–Kutta pair is cheaper.
    private const double MaxTermsPerComponent = 1.5;

    // The degree that takes the least work rises with the digits that are wanted: it is 14 for eight.
    private const double BaseDegree = 2;
    private const double DegreesPerDigit = 1.5;

    // A Runge–Kutta pair keeps a better value than the one whose error it estimates. The series' estimate is of the
    // value that is kept, so it is held to this share of the tolerance to be as accurate.
    private const double ToleranceShare = 0.25;

    // Steps are stable up to about this many times the fastest time scale, and this many more for each degree.
    private const double BaseStableReach = 1.4;
    private const double StableReachPerDegree = 0.37;

    // Accuracy alone keeps steps to less than this share of that reach.
    private const double HeldBackShare = 0.6;

    public StepControl Control { get; } = new(degree + 1, Gain: 1, Safety: 0.8);

    public DenseForm Dense { get; } = new PowerForm(degree);

    /// <summary>The method for some equations, or null if it does not suit them.</summary>
    public static TaylorMethod? For(Dynamics dynamics, SolverOptions options)
    {
        // Forcing keeps steps short, and a large model then gains nothing from the higher order.
        var isForcedAndLarge = dynamics.Coupled.Contains(Expr.Time) && !RateCode.IsSmall(dynamics);
        var form = dynamics.Slides || isForcedAndLarge ? null : TaylorForm.Of(dynamics);
        var digits = -Elementary.Log10(options.RelativeTolerance);
        return form is not null && form.Terms.Count() <= MaxTermsPerComponent * dynamics.Symbols.Length
            ? new TaylorMethod(form, (int)Math.Round(BaseDegree + (DegreesPerDigit * digits)))
            : null;
    }

    public Trial Try(
        LaneState lanes, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed)
    {
        var step = lanes.IsSmall
            ? new WrittenInSeries(form, lanes, routine).Step(size, tolerances.Settle, observed)
            : new LoopedSeries(form, lanes).Step(routine, size, tolerances.Settle, observed);

        // The defect grows as the degree's power of the time, and the error is its integral. Unlike the last term, it
        // also sees a series that begins beyond the degree.
        var share = ToleranceShare * (degree + 1);
        var error = tolerances.Norm(routine, step.End.State, size).MeanSquare(step.DefectOf) * (1 / (share * share));
        return new Trial(step.End, error, observed.SelectMany(lanes.Remember), step.Interpolate, step.Rates)
        {
            IsHeldBack = check => IsHeldBack(lanes, check, step, tolerances),
        };
    }

    // Where stability limits the step, the last term is all of the fastest mode, so a move along it shows that rate.
    private Expr IsHeldBack(LaneState lanes, RoutineBuilder check, TaylorStep step, Tolerances tolerances)
    {
        var now = lanes.Now;
        Expr[] moved = [.. now.State.Zip(step.LastTerms, (value, term) => value + term)];
        var beside = new Instant(moved, step.Rates(check, moved, now.Time), now.Time);
        var reach = BaseStableReach + (StableReachPerDegree * degree);
        var norm = tolerances.Norm(check, now.State, lanes.Step).Over(lanes.ModelStates);
        return lanes.Step * FastestRate.Between(now, beside, norm) > HeldBackShare * reach;
    }
}
