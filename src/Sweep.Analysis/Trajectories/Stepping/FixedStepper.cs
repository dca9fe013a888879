using Sweep.Analysis.Kernels;
using Sweep.Analysis.Scenarios;
using Sweep.Models.Expressions;
using Sweep.Numerics.Integrators;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// Classical RK4 on the multiples of a step. A step that holds a switch time or the end is cut there.
/// Nothing controls its error, so each run of steps is checked for signs that the step is too large.
/// </summary>
internal sealed class FixedStepper : IStepper
{
    private const int StepsPerAudit = 256;
    private const double SameTime = 1e-7;

    // Shares of the population. A step within RK4's stability limit but this far off gives no usable number either.
    private const double LargestError = 0.02;
    private const double NegligibleShare = 1e-6;

    private readonly LaneState lanes;
    private readonly double step;
    private readonly Cell goal;
    private readonly Cell isUnstable;
    private readonly Routine launch;
    private readonly Routine advance;
    private readonly Routine interpolate;
    private readonly Kernel inspect;

    public FixedStepper(LaneState lanes, double step, Audience audience)
    {
        (this.lanes, this.step) = (lanes, step);
        var builder = lanes.Builder;
        var (rates, script, roughness) = (new RateCode(builder, lanes.Dynamics), new Script(builder), builder.Cell());
        (goal, isUnstable) = (builder.Cell(), builder.Cell());
        var states = Enumerable.Range(0, lanes.State.Length).Where(i => !lanes.Dynamics.Components[i].IsIntegral).ToArray();

        var formulas = new ExplicitStep(RungeKutta4.Method, lanes, rates, script, lanes.Step, (value, _) => value);
        var isLast = lanes.Fuel.Value <= 1;
        var end = formulas.End with { Time = Expr.If(isLast, goal, formulas.End.Time) };
        // A tally cannot be unstable by itself.
        var coupled = states.Where(i => ExprGraph.Variables(lanes.Dynamics.Rates).Contains(lanes.Dynamics.Symbols[i])).ToArray();
        var gaps = coupled.Select(i => formulas.LastTrial.Slopes[i] - end.Slopes[i]).ToArray();
        var lastGaps = Array.ConvertAll(gaps, script.Keep);
        (var remember, interpolate) = formulas.Interpolation(audience.Components);
        advance = script.Finish(
            [
                .. lanes.MoveTo(end, 1), .. remember,
                roughness.Assign(gaps.Aggregate(roughness.Value, (sum, gap) => sum + (gap * gap))),
            ],
            isLast | audience.Alert(lanes.Now, end));

        inspect = builder.Add(
        [
            isUnstable.Assign(!IsSound(states, coupled.Zip(lastGaps), roughness)),
            roughness.AssignIf(lanes.IsChosen, 0),
            .. states.Select(i => lanes.State[i].AssignIf(lanes.IsChosen & (Expr.Abs(lanes.State[i]) < Tolerances.Extinct), 0)),
        ]);

        var start = new Script(builder);
        launch = start.Finish([.. lanes.SetSlopes(rates.Evaluate(start, lanes.Now.State, lanes.Time)), roughness.AssignIf(lanes.IsChosen, 0)]);
    }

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

    public void Inspect(Frame frame) => inspect.Run(frame);

    public Verdict Audit(Frame frame, int lane)
    {
        if (frame[isUnstable, lane] != 0)
        {
            return new Verdict(Failure.UnstableStep);
        }

        PlanRun(frame, lane);
        return default;
    }

    private Expr IsSound(int[] states, IEnumerable<(int State, Expr Gap)> lastGaps, Expr roughness)
    {
        var errorPerGap = lanes.Step.Value * RungeKutta4.Method.Error[^2];
        var population = Expr.Max(lanes.Dynamics.Population, Expr.Sum(lastGaps.Select(pair => Expr.Abs(lanes.State[pair.State]))));
        var negligible = NegligibleShare * lanes.Dynamics.Population;
        Expr[] checks =
        [
            errorPerGap * Expr.Sqrt(roughness) <= LargestError * population,
            // A state at the edge of stability has an estimated error of twice its size.
            .. lastGaps.Select(pair => Expr.Abs(errorPerGap * pair.Gap) <= (1.5 * Expr.Abs(lanes.State[pair.State])) + (1e-3 * negligible)),
            .. states.Select(i => Expr.IsFinite(lanes.State[i])),
            .. states.Where(i => lanes.Dynamics.Components[i].IsNonNegative).Select(i => lanes.State[i].Value >= -negligible),
        ];
        return checks.Aggregate((all, check) => all & check);
    }

    private void PlanRun(Frame frame, int lane)
    {
        var (time, stop) = (frame[lanes.Time, lane], frame[lanes.Stop, lane]);
        var done = Math.Floor((time / step) + SameTime);
        var isOnGrid = (time / step) - done < SameTime;
        var whole = isOnGrid ? Math.Min(StepsPerAudit, Math.Floor((stop / step) + SameTime) - done) : 0;
        var target = (done + Math.Max(whole, 1)) * step;
        target = target > stop - (SameTime * step) ? stop : target;
        frame[goal, lane] = target;
        frame[lanes.Fuel, lane] = Math.Max(whole, 1);
        frame[lanes.Step, lane] = whole > 0 ? step : target - time;
    }
}
