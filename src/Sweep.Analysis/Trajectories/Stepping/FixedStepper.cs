using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// Classical RK4 on the multiples of a step. A step that holds a switch time or the end is cut there.
/// Nothing controls its error, so each run of steps is checked for signs that the step is too large.
/// </summary>
internal sealed class FixedStepper : IStepper
{
    private const int StepsPerCheck = 256;

    // Times within this share of a step of a multiple of it count as that multiple.
    private const double SameTime = 1e-7;

    // Shares of the population. A step within RK4's stability limit but this far off gives no usable number either.
    private const double MaxError = 0.02;
    private const double NegligibleShare = 1e-6;
    private const double NoiseShare = 1e-9;

    // Near the edge of stability, a state's estimated error is over this many times its size, and the step times the
    // fastest rate is over the second number.
    private const double SwampingError = 1.5;
    private const double NearlyUnstable = 2;

    // A step that gets this share of a component wrong by not resolving its forcing gives no usable number.
    private const double MaxForcingError = 0.01;

    private readonly LaneState lanes;
    private readonly double step;
    private readonly SlotVariable goal;
    private readonly SlotVariable isUnstable;
    private readonly Routine launch;
    private readonly Routine advance;
    private readonly Routine interpolate;
    private readonly Routine measureProgress;

    public FixedStepper(LaneState lanes, double step, StepObservers observers)
    {
        this.lanes = lanes;
        this.step = step;
        var builder = lanes.Builder;
        var rates = new RateCode(lanes);
        var roughness = builder.NewVariable();
        goal = builder.NewVariable();
        isUnstable = builder.NewVariable();
        var kinds = lanes.Kinds(i => lanes.Dynamics.Components[i].IsNonNegative ? 1 : 0);

        // A tally cannot be unstable by itself.
        var coupled = Array.FindAll(lanes.ModelStates, i => lanes.Dynamics.Coupled.Contains(lanes.Dynamics.Symbols[i]));

        var routine = new RoutineBuilder(builder, kinds);
        foreach (var weight in lanes.IsSmall ? RungeKutta4.Method.Stages.SelectMany(stage => stage.Weights) : [])
        {
            routine.Hoist(lanes.Step.Value * weight);
        }

        var formulas = ExplicitStep.Of(RungeKutta4.Method, lanes, rates, routine, lanes.Step);
        var isLast = lanes.StepBudget.Value <= 1;
        var end = formulas.End with { Time = Expr.If(isLast, goal, formulas.End.Time) };
        (var remember, interpolate) = formulas.Interpolation(observers.Components);
        var squares = roughness + routine.SumOfSquares(coupled, formulas.DerivativeGap);
        advance = routine.Finish(
            [.. lanes.MoveTo(routine, end, 1), .. remember, roughness.Assign(squares)],
            isLast | observers.Alert(lanes.Now, end));

        var check = new RoutineBuilder(builder, kinds);
        var missesForcing = MissesForcing(check, rates);
        var probe = ExplicitStep.Of(RungeKutta4.Method, lanes, rates, check, lanes.Step);
        var isWrong = missesForcing | IsUnsound(check, coupled, roughness) | IsAmplifying(check, probe, coupled);
        check.AtEnd(lanes.ModelStates, i =>
            [lanes.State[i].AssignIf(lanes.IsChosen & (Expr.Abs(lanes.State[i]) < Tolerances.Extinct), 0)]);
        measureProgress = check.Finish([isUnstable.Assign(isWrong), roughness.AssignIf(lanes.IsChosen, 0)]);

        var start = new RoutineBuilder(builder, kinds);
        var derivatives = rates.Evaluate(start, lanes.Now.State, lanes.Time);
        launch = start.Finish([.. lanes.Resume(start, derivatives), roughness.AssignIf(lanes.IsChosen, 0)]);
    }

    public bool ChecksEveryStop => true;

    public void Launch(Frame frame, int lanes)
    {
        launch.Run(frame);
        foreach (var lane in new LanesOf(lanes))
        {
            PlanRun(frame, lane);
        }
    }

    public int Advance(Frame frame) => advance.RunUntilFlagged(frame);

    public void Interpolate(Frame frame) => interpolate.Run(frame);

    public void MeasureProgress(Frame frame) => measureProgress.Run(frame);

    public Verdict CheckProgress(Frame frame, int lane)
    {
        if (frame[isUnstable, lane] != 0)
        {
            return new Verdict(Failure.UnstableStep);
        }

        PlanRun(frame, lane);
        return default;
    }

    private Expr IsUnsound(RoutineBuilder check, int[] coupled, Expr roughness)
    {
        var population = Expr.Max(lanes.Dynamics.Population, check.Sum(coupled, i => Expr.Abs(lanes.State[i])));
        var floor = -NegligibleShare * lanes.Dynamics.Population;
        var isOutOfRange = check.Any(lanes.ModelStates, i => !Expr.IsFinite(lanes.State[i])
            | (lanes.Dynamics.Components[i].IsNonNegative ? lanes.State[i].Value < floor : 0));
        return isOutOfRange | !(ErrorOf(Expr.Sqrt(roughness)) <= MaxError * population);
    }

    /// <summary>
    /// Finds an instability in a state too small to show in the population. At the edge of stability its estimated
    /// error is twice its size. So can be that of a state near zero, but then the step is short against the fastest
    /// rate.
    /// </summary>
    private Expr IsAmplifying(RoutineBuilder check, ExplicitStep probe, int[] coupled)
    {
        var noise = NoiseShare * lanes.Dynamics.Population;
        var isSwamped = check.Any(coupled, i =>
            ErrorOf(probe.DerivativeGap(i)) > (SwampingError * Expr.Abs(lanes.State[i])) + noise);
        return isSwamped & (probe.StepTimesFastestRate(new ErrorNorm(check, coupled, _ => 1)) > NearlyUnstable);
    }

    /// <summary>
    /// The last two stages are at the same time, so their gap says nothing of a formula in t that changes too fast for
    /// the step. On such a formula RK4 is Simpson's rule, which is here set against that rule on the two half steps.
    /// </summary>
    private Expr MissesForcing(RoutineBuilder check, RateCode rates)
    {
        if (!lanes.Dynamics.Coupled.Contains(Expr.Time))
        {
            return 0;
        }

        Expr[][] f = [.. Enumerable.Range(0, 5).Select(quarters =>
            rates.Evaluate(check, lanes.Now.State, lanes.PreviousTime + (0.25 * quarters * lanes.Step.Value)))];
        var noise = NoiseShare * lanes.Dynamics.Population;
        return check.Any(lanes.All, i =>
        {
            var error = lanes.Step * Expr.Abs(f[0][i] + f[4][i] - (4 * (f[1][i] + f[3][i])) + (6 * f[2][i])) / 12;
            var size = Expr.Abs(lanes.State[i]) + (lanes.Step * f.Select(at => Expr.Abs(at[i])).Aggregate(Expr.Max));
            return error > (MaxForcingError * size) + noise;
        });
    }

    private Expr ErrorOf(Expr derivativeGap) =>
        Expr.Abs(lanes.Step.Value * RungeKutta4.Method.Error[^2] * derivativeGap);

    private void PlanRun(Frame frame, int lane)
    {
        var time = frame[lanes.Time, lane];
        var stop = frame[lanes.Stop, lane];
        var done = Math.Floor((time / step) + SameTime);
        var isOnGrid = (time / step) - done < SameTime;
        var whole = isOnGrid ? Math.Min(StepsPerCheck, Math.Floor((stop / step) + SameTime) - done) : 0;
        var target = (done + Math.Max(whole, 1)) * step;
        if (target > stop - (SameTime * step))
        {
            target = stop;
        }

        frame[goal, lane] = target;
        frame[lanes.StepBudget, lane] = Math.Max(whole, 1);
        frame[lanes.Step, lane] = whole > 0 ? step : target - time;
    }
}
