using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>What a method makes of a step of a given size.</summary>
/// <param name="End">The new state.</param>
/// <param name="SquaredError">The squared error estimate, in units of the tolerance.</param>
/// <param name="Stores">What it must keep for dense output.</param>
/// <param name="Interpolate">What then computes the dense output.</param>
internal sealed record Trial(Instant End, Expr SquaredError, IEnumerable<Store> Stores, Routine Interpolate)
{
    /// <summary>Computes the step times the fastest rate of the equations, for a method that stiffness can hold back.</summary>
    public Func<RoutineBuilder, Expr>? Stiffness { get; init; }

    /// <summary>The longest step from the present state at which the error estimate can be trusted.</summary>
    public Expr LongestStep { get; init; } = double.PositiveInfinity;
}

/// <summary>A method with an error estimate.</summary>
internal interface IEmbeddedMethod
{
    int Order { get; }

    int DenseTerms { get; }

    Trial Try(LaneState lanes, RateCode rates, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed);
}

/// <summary>Chooses each lane's step size from a method's error estimate, and notices lanes that get nowhere.</summary>
internal sealed class AdaptiveStepper : IStepper
{
    private const int StepsPerCheck = 128;

    // A scenario moves to the implicit method if stability holds its step back, with this many steps still to go.
    private const double StiffStepTimesRate = 1.5;
    private const double StepsWorthSaving = 1000;

    // A scenario that keeps so long to a pace at which it could never finish is given up early.
    private const int HopelessChecks = 400;
    private const double HopelessBudgets = 10;

    // Shares of the time so far. Less progress than this between two checks is lost in the rounding of the time.
    private const double MinProgress = 1e-13;
    private const double MinFirstStep = 1e-12;

    // Steps that stop advancing with the states this many times the initial population have met a blow-up.
    private const double BlowUpGrowth = 1e6;

    // Error control cannot see a pulse that falls between the stages of a long step.
    private const double MinStepsIfForced = 200;

    private readonly LaneState lanes;
    private readonly double until;
    private readonly int maxSteps;
    private readonly SlotVariable checkedAt;
    private readonly SlotVariable growth;
    private readonly SlotVariable stiffness;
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
        until = plan.Until;
        maxSteps = plan.MaxSteps;
        var builder = lanes.Builder;
        var dynamics = lanes.Dynamics;
        var rates = new RateCode(builder, dynamics);
        var routine = new RoutineBuilder(builder);
        checkedAt = builder.NewVariable();
        growth = builder.NewVariable();
        stiffness = builder.NewVariable();
        lastError = builder.NewVariable();
        errorsSinceCheck = builder.NewVariable();
        slowChecks = builder.NewVariable();

        var left = lanes.Stop.Value - lanes.Time;
        var lands = left <= StepControl.MaxStretch * lanes.Step.Value;
        var size = Expr.If(lands, left, lanes.Step);
        var trial = method.Try(lanes, rates, routine, size, new Tolerances(dynamics, plan.Solver, until), observers.Components);
        var end = trial.End with { Time = Expr.If(lands, lanes.Stop, lanes.Time + size) };
        var isAccepted = trial.SquaredError <= 1;
        var longest = Expr.Min(trial.LongestStep, Dynamics.UsesTime(dynamics.Rates) ? until / MinStepsIfForced : until);
        interpolate = trial.Interpolate;
        advance = routine.Finish(
            [
                .. lanes.MoveTo(end, isAccepted), .. trial.Stores,
                lanes.Step.Assign(Expr.Min(size * StepControl.Factor(trial.SquaredError, lastError, method.Order), longest)),
                lastError.Assign(trial.SquaredError),
                errorsSinceCheck.Assign(errorsSinceCheck.Value + trial.SquaredError),
            ],
            (lanes.StepBudget.Value <= 1) | (isAccepted & (lands | observers.Alert(lanes.Now, end))));

        var check = new RoutineBuilder(builder);
        var total = Expr.Sum(lanes.State.Where((_, i) => !dynamics.Components[i].IsIntegral).Select(slot => Expr.Abs(slot)));
        measureProgress = check.Finish([growth.Assign(total / dynamics.Population), stiffness.Assign(trial.Stiffness?.Invoke(check) ?? 0)]);

        var start = new RoutineBuilder(builder);
        var derivatives = rates.Evaluate(start, lanes.Now.State, lanes.Time);
        var first = Expr.Max(
            StepControl.FirstStep(dynamics, lanes.Now with { Derivatives = derivatives }, plan.Solver.RelativeTolerance, method.Order),
            MinFirstStep * StepControl.TimeScale(lanes.Time, until));
        launch = start.Finish(
        [
            .. lanes.SetDerivatives(derivatives),
            lanes.Step.AssignIf(lanes.IsChosen, Expr.Min(first, longest / 10)),
            lanes.StepBudget.AssignIf(lanes.IsChosen, StepsPerCheck),
            checkedAt.AssignIf(lanes.IsChosen, lanes.Time),
            .. new[] { lastError, errorsSinceCheck, slowChecks }.Select(slot => slot.AssignIf(lanes.IsChosen, 0)),
        ]);
    }

    public void Launch(Frame frame, int lanes) => launch.Run(frame);

    public int Advance(Frame frame) => advance.RunUntilFlagged(frame);

    public void Interpolate(Frame frame) => interpolate.Run(frame);

    public void MeasureProgress(Frame frame) => measureProgress.Run(frame);

    public Verdict CheckProgress(Frame frame, int lane)
    {
        var time = frame[lanes.Time, lane];
        var progress = time - frame[checkedAt, lane];
        var hasLeftDomain = double.IsNaN(frame[errorsSinceCheck, lane]);
        frame[checkedAt, lane] = time;
        frame[errorsSinceCheck, lane] = 0;
        frame[lanes.StepBudget, lane] = StepsPerCheck;
        var isStuck = progress <= MinProgress * time && time < frame[lanes.Stop, lane];
        if (isStuck && !(frame[growth, lane] < BlowUpGrowth))
        {
            return new Verdict(Failure.BlowUp);
        }

        var stepsLeft = (until - time) / progress * StepsPerCheck;
        if (frame[stiffness, lane] > StiffStepTimesRate && stepsLeft > StepsWorthSaving)
        {
            return new Verdict(Failure.None, IsStiff: true);
        }

        frame[lanes.Tried, lane] += StepsPerCheck;
        frame[slowChecks, lane] = stepsLeft > HopelessBudgets * maxSteps ? frame[slowChecks, lane] + 1 : 0;
        return new Verdict(
            isStuck ? hasLeftDomain ? Failure.NotANumber : Failure.StepTooSmall
            : frame[lanes.Tried, lane] > maxSteps || frame[slowChecks, lane] >= HopelessChecks ? Failure.TooManySteps
            : Failure.None);
    }
}
