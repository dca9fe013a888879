using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Steps by a method with an error estimate, and notices lanes that get nowhere.</summary>
internal sealed class AdaptiveStepper : IStepper
{
    private const int StepsPerCheck = 128;

    // A scenario moves to the implicit method if stability holds its step back, with this many steps still to go.
    private const double StepsWorthSaving = 1000;

    // Steps that average less than this share of their allowed size are being held back by stops instead.
    private const double UnhinderedPace = 0.5;

    // A scenario that keeps so long to a pace at which it could never finish is given up early.
    private const int HopelessChecks = 400;
    private const double HopelessBudgets = 10;

    // Shares of the time so far. Less progress than this between two checks is lost in the rounding of the time.
    private const double MinProgress = 1e-13;
    private const double MinFirstStep = 1e-12;

    // The first step is at most this share of the longest, since nothing is known yet of what it may meet.
    private const double FirstStepCaution = 0.1;

    // Steps that stop advancing with the states this many times the initial population have met a blow-up.
    private const double BlowUpGrowth = 1e6;

    private readonly LaneState lanes;
    private readonly TrajectoryPlan plan;
    private readonly SlotVariable checkedAt;
    private readonly SlotVariable hasStopped;
    private readonly SlotVariable growth;
    private readonly SlotVariable isHeldBack;
    private readonly SlotVariable lastError;
    private readonly SlotVariable errorsSinceCheck;
    private readonly SlotVariable slowChecks;
    private readonly Routine launch;
    private readonly Routine advance;
    private readonly Routine interpolate;
    private readonly Routine measureProgress;

    public AdaptiveStepper(LaneState lanes, IEmbeddedMethod method, TrajectoryPlan plan, StepObservers observers)
    {
        this.lanes = lanes;
        this.plan = plan;
        var builder = lanes.Builder;
        var dynamics = lanes.Dynamics;
        checkedAt = builder.NewVariable();
        hasStopped = builder.NewVariable();
        growth = builder.NewVariable();
        isHeldBack = builder.NewVariable();
        lastError = builder.NewVariable();
        errorsSinceCheck = builder.NewVariable();
        slowChecks = builder.NewVariable();

        var tolerances = new Tolerances(lanes, plan.Solver, plan.Until);
        var kinds = tolerances.Kinds();
        var routine = new RoutineBuilder(builder, kinds);
        var left = lanes.Stop.Value - lanes.Time;
        var lands = left <= StepControl.MaxStretch * lanes.Step.Value;
        var size = Expr.If(lands, left, lanes.Step);
        var trial = method.Try(lanes, routine, size, tolerances, observers.Components);
        var end = trial.End with { Time = Expr.If(lands, lanes.Stop, lanes.Time + size) };
        var isAccepted = trial.SquaredError <= 1;
        var longest =
            Expr.Min(trial.LongestStep, plan.Until / (Dynamics.UsesTime(dynamics.Rates) ? plan.MinStepsIfForced : 1));
        interpolate = trial.Interpolate;
        advance = routine.Finish(
            [
                .. lanes.MoveTo(routine, end, isAccepted), .. trial.Stores,
                lanes.Step.Assign(Expr.Min(size * method.Control.Factor(trial.SquaredError, lastError), longest)),
                lastError.Assign(trial.SquaredError),
                errorsSinceCheck.Assign(errorsSinceCheck.Value + trial.SquaredError),
            ],
            (lanes.StepBudget.Value <= 1) | (isAccepted & (lands | observers.Alert(lanes.Now, end))));

        var check = new RoutineBuilder(builder, kinds);
        var total = check.Sum(lanes.ModelStates, i => Expr.Abs(lanes.State[i]));
        measureProgress = check.Finish(
            [growth.Assign(total / dynamics.Population), isHeldBack.Assign(trial.IsHeldBack(check))]);
        launch = BuildLaunch(new RoutineBuilder(builder, kinds), trial.Rates, method.Control, longest);
    }

    public bool ChecksEveryStop => false;

    public void Launch(Frame frame, int lanes) => launch.Run(frame);

    public int Advance(Frame frame) => advance.RunUntilFlagged(frame);

    public void Interpolate(Frame frame) => interpolate.Run(frame);

    public void MeasureProgress(Frame frame) => measureProgress.Run(frame);

    public Verdict CheckProgress(Frame frame, int lane)
    {
        var time = frame[lanes.Time, lane];
        var pace = (time - frame[checkedAt, lane]) / StepsPerCheck;
        var hasLeftDomain = double.IsNaN(frame[errorsSinceCheck, lane]);
        var wasStopped = frame[hasStopped, lane] != 0;
        frame[checkedAt, lane] = time;
        frame[errorsSinceCheck, lane] = 0;
        frame[hasStopped, lane] = 0;
        frame[lanes.StepBudget, lane] = StepsPerCheck;
        var isStuck = !wasStopped && pace * StepsPerCheck <= MinProgress * time && time < frame[lanes.Stop, lane];
        if (isStuck && !(frame[growth, lane] < BlowUpGrowth))
        {
            return new Verdict(Failure.BlowUp);
        }

        var stepsLeft = (plan.Until - time) / pace;
        var isHeldByStops = wasStopped && pace < UnhinderedPace * frame[lanes.Step, lane];
        if (frame[isHeldBack, lane] != 0 && stepsLeft > StepsWorthSaving && !isHeldByStops)
        {
            return Verdict.Stiff;
        }

        if (isStuck)
        {
            return new Verdict(hasLeftDomain ? Failure.NotANumber : Failure.StepTooSmall);
        }

        frame[lanes.Tried, lane] += StepsPerCheck;
        frame[slowChecks, lane] = stepsLeft > HopelessBudgets * plan.MaxSteps ? frame[slowChecks, lane] + 1 : 0;
        var isHopeless = frame[lanes.Tried, lane] > plan.MaxSteps || frame[slowChecks, lane] >= HopelessChecks;
        return isHopeless ? new Verdict(Failure.TooManySteps) : default;
    }

    // After a stop a lane keeps its budget, and the step size that it had reached unless a first step would be longer.
    private Routine BuildLaunch(RoutineBuilder routine, RateCall rates, StepControl control, Expr longest)
    {
        var derivatives = rates(routine, lanes.Now.State, lanes.Time);
        var guess = control.FirstStep(lanes, routine, derivatives, plan.Solver.RelativeTolerance);
        var shortest = MinFirstStep * StepControl.TimeScale(lanes.Time, plan.Until);
        var first = Expr.Min(Expr.Max(guess, shortest), FirstStepCaution * longest);
        var resumes = lanes.Time.Value > 0;
        var begins = lanes.IsChosen & !resumes;
        return routine.Finish(
        [
            .. lanes.Resume(routine, derivatives),
            lanes.Step.AssignIf(
                lanes.IsChosen, Expr.If(resumes, Expr.Min(Expr.Max(lanes.Step, first), longest), first)),
            hasStopped.AssignIf(lanes.IsChosen, resumes),
            lanes.StepBudget.AssignIf(begins, StepsPerCheck),
            .. new[] { checkedAt, lastError, errorsSinceCheck, slowChecks }.Select(slot => slot.AssignIf(begins, 0)),
        ]);
    }
}
