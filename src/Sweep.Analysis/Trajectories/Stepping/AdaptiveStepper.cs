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
    public Func<Script, Expr>? Stiffness { get; init; }

    /// <summary>The longest step from the present state at which the error estimate can be trusted.</summary>
    public Expr LongestStep { get; init; } = double.PositiveInfinity;
}

/// <summary>A method with an error estimate.</summary>
internal interface IEmbeddedMethod
{
    int Order { get; }

    int DenseTerms { get; }

    Trial Try(LaneState lanes, RateCode rates, Script script, Expr size, Tolerances tolerances, IReadOnlyList<int> watched);
}

/// <summary>Chooses each lane's step size from a method's error estimate, and notices lanes that get nowhere.</summary>
internal sealed class AdaptiveStepper : IStepper
{
    private const int StepsPerAudit = 128;

    // A scenario moves to the implicit method if stability holds its step back, with this many steps still to go.
    private const double StiffStepTimesRate = 1.5;
    private const double StepsWorthSaving = 1000;

    // A scenario that keeps so long to a pace at which it could never finish is given up early.
    private const int HopelessAudits = 400;
    private const double HopelessSteps = 10.0 * SolverOptions.MaxSteps;

    // Error control cannot see a pulse that falls between the stages of a long step.
    private const double FewestStepsIfForced = 200;

    private readonly LaneState lanes;
    private readonly double until;
    private readonly SlotVariable auditedAt;
    private readonly SlotVariable growth;
    private readonly SlotVariable stiffness;
    private readonly SlotVariable lastError;
    private readonly SlotVariable errorsSinceAudit;
    private readonly SlotVariable slowAudits;
    private readonly Routine launch;
    private readonly Routine advance;
    private readonly Routine interpolate;
    private readonly Routine inspect;

    public AdaptiveStepper(LaneState lanes, IEmbeddedMethod method, TrajectoryPlan plan, Audience audience)
    {
        (this.lanes, until) = (lanes, plan.Until);
        var (builder, dynamics) = (lanes.Builder, lanes.Dynamics);
        var (rates, script) = (new RateCode(builder, dynamics), new Script(builder));
        (auditedAt, growth, stiffness, lastError) = (builder.NewVariable(), builder.NewVariable(), builder.NewVariable(), builder.NewVariable());
        (errorsSinceAudit, slowAudits) = (builder.NewVariable(), builder.NewVariable());

        var left = lanes.Stop.Value - lanes.Time;
        var lands = left <= 1.01 * lanes.Step.Value;
        var size = Expr.If(lands, left, lanes.Step);
        var trial = method.Try(lanes, rates, script, size, new Tolerances(dynamics, plan.Solver, until), audience.Components);
        var end = trial.End with { Time = Expr.If(lands, lanes.Stop, lanes.Time + size) };
        var isAccepted = trial.SquaredError <= 1;
        var longest = Expr.Min(trial.LongestStep, Dynamics.UsesTime(dynamics.Rates) ? until / FewestStepsIfForced : until);
        interpolate = trial.Interpolate;
        advance = script.Finish(
            [
                .. lanes.MoveTo(end, isAccepted), .. trial.Stores,
                lanes.Step.Assign(Expr.Min(size * Factor(trial.SquaredError, method.Order), longest)),
                lastError.Assign(trial.SquaredError),
                errorsSinceAudit.Assign(errorsSinceAudit.Value + trial.SquaredError),
            ],
            (lanes.Fuel.Value <= 1) | (isAccepted & (lands | audience.Alert(lanes.Now, end))));

        var audit = new Script(builder);
        var total = Expr.Sum(lanes.State.Where((_, i) => !dynamics.Components[i].IsIntegral).Select(cell => Expr.Abs(cell)));
        inspect = audit.Finish([growth.Assign(total / dynamics.Population), stiffness.Assign(trial.Stiffness?.Invoke(audit) ?? 0)]);

        var start = new Script(builder);
        var slopes = rates.Evaluate(start, lanes.Now.State, lanes.Time);
        launch = start.Finish(
        [
            .. lanes.SetSlopes(slopes),
            lanes.Step.AssignIf(lanes.IsChosen, Expr.Min(FirstStep(slopes, Math.Pow(plan.Solver.RelativeTolerance, 1.0 / method.Order)), longest / 10)),
            lanes.Fuel.AssignIf(lanes.IsChosen, StepsPerAudit),
            auditedAt.AssignIf(lanes.IsChosen, lanes.Time),
            .. new[] { lastError, errorsSinceAudit, slowAudits }.Select(cell => cell.AssignIf(lanes.IsChosen, 0)),
        ]);
    }

    public void Launch(Frame frame, int lanes) => launch.Run(frame);

    public int Advance(Frame frame) => advance.RunUntilFlagged(frame);

    public void Interpolate(Frame frame) => interpolate.Run(frame);

    public void Inspect(Frame frame) => inspect.Run(frame);

    public Verdict Audit(Frame frame, int lane)
    {
        var time = frame[lanes.Time, lane];
        var progress = time - frame[auditedAt, lane];
        var hasLeftDomain = double.IsNaN(frame[errorsSinceAudit, lane]);
        (frame[auditedAt, lane], frame[errorsSinceAudit, lane]) = (time, 0);
        frame[lanes.Fuel, lane] = StepsPerAudit;
        var isStuck = progress <= 1e-13 * time && time < frame[lanes.Stop, lane];
        if (isStuck && !(frame[growth, lane] < 1e6))
        {
            return new Verdict(Failure.BlowUp);
        }

        var stepsLeft = (until - time) / progress * StepsPerAudit;
        if (frame[stiffness, lane] > StiffStepTimesRate && stepsLeft > StepsWorthSaving)
        {
            return new Verdict(Failure.None, IsStiff: true);
        }

        frame[lanes.Tried, lane] += StepsPerAudit;
        frame[slowAudits, lane] = stepsLeft > HopelessSteps ? frame[slowAudits, lane] + 1 : 0;
        return new Verdict(
            isStuck ? hasLeftDomain ? Failure.NotANumber : Failure.StepTooSmall
            : frame[lanes.Tried, lane] > SolverOptions.MaxSteps || frame[slowAudits, lane] >= HopelessAudits ? Failure.TooManySteps
            : Failure.None);
    }

    private Expr Factor(Expr squaredError, int order)
    {
        // NaN becomes the upper bound, and so the sharpest cut.
        var bounded = Expr.Max(Expr.Min(squaredError, 1e30), 1e-30);
        // The step goes only half way to the ideal, since an estimate that is small by chance would let the next one overreach.
        var damped = 0.8 * Expr.Apply(Op.RoughPower, bounded, -0.25 / order);
        return Expr.Min(Expr.Max(damped, 0.2), Expr.If(lastError.Value <= 1, 6, 1));
    }

    /// <summary>A share of the time in which the fastest state changes by its own size.</summary>
    private Expr FirstStep(Expr[] slopes, double share)
    {
        var components = lanes.Dynamics.Components;
        var paces = Enumerable.Range(0, slopes.Length).Where(i => !components[i].IsIntegral)
            .Select(i => slopes[i] / (Expr.Abs(lanes.State[i]) + (1e-5 * lanes.Dynamics.Population)));
        return Expr.Max(3 * share / Expr.Sqrt(Expr.Sum(paces.Select(pace => pace * pace))), 1e-12 * (lanes.Time.Value + (1e-6 * until)));
    }
}
