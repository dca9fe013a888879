using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// The highest value of a formula so far, and its time. Where the slope turns from rising to falling within a step,
/// Newton's method finds the top on the dense output, with bisection behind it for kinks.
/// </summary>
internal sealed class PeakLocator
{
    // Enough for bisection alone to settle, which it has once it moves by less than this share of the step.
    private const int MaxIterations = 60;
    private const double SettledFraction = 1e-9;

    // A rise by less than this share of the height is rounding.
    private const double LevelShare = 1e-12;

    private readonly LaneState lanes;
    private readonly Expr formula;
    private readonly bool hasLongSteps;
    private readonly Kernel begin;
    private readonly Kernel iterate;

    public PeakLocator(LaneState lanes, Expr formula, bool hasLongSteps)
    {
        this.lanes = lanes;
        this.formula = formula;
        this.hasLongSteps = hasLongSteps;
        var builder = lanes.Builder;
        Height = builder.NewVariable();
        Time = builder.NewVariable();
        var fraction = builder.NewVariable();
        var low = builder.NewVariable();
        var high = builder.NewVariable();
        var isSearching = builder.NewVariable();

        var first = Read(lanes.Before);
        var last = Read(lanes.Now);
        var middle = MiddleSlope(first, last, lanes.LastStep);
        var isEarly = (first.Slope > 0) & (middle <= 0);
        var isLate = (middle > 0) & (last.Slope <= 0);
        var isTurning = (first.Slope > 0) & (last.Slope <= 0);
        var higherEnd = Expr.If(last.Value > first.Value, last.Value, first.Value);
        begin = builder.Add(
        [
            fraction.Assign(Expr.If(isTurning, first.Slope / (first.Slope - last.Slope), Expr.If(isEarly, 0.25, 0.75))),
            low.Assign(Expr.If(isLate & !isTurning, 0.5, 0)),
            high.Assign(Expr.If(isEarly & !isTurning, 0.5, 1)),
            isSearching.Assign(lanes.IsChosen & (isTurning | isEarly | isLate)),
            .. Record(
                lanes.IsChosen & (higherEnd > Height),
                higherEnd,
                Expr.If(last.Value > first.Value, lanes.Time, lanes.PreviousTime)),
        ]);

        var value = lanes.Within([formula], fraction)[0];
        var slope = value.Derivative(fraction);
        var bend = slope.Derivative(fraction);
        var newLow = Expr.If(slope > 0, fraction, low);
        var newHigh = Expr.If(slope > 0, high, fraction);
        var newton = fraction - (slope / bend);
        var next = Expr.If((bend < 0) & (newton >= newLow) & (newton <= newHigh), newton, 0.5 * (newLow + newHigh));
        var goesOn = (isSearching.Value > 0) & (Expr.Abs(next - fraction) > SettledFraction);
        iterate = builder.Add(
            [
                fraction.Assign(next), low.Assign(newLow), high.Assign(newHigh), isSearching.Assign(goesOn),
                .. Record(
                    (isSearching.Value > 0) & (value > Height),
                    value,
                    lanes.PreviousTime + (fraction * lanes.LastStep)),
            ],
            goesOn);
    }

    public SlotVariable Height { get; }

    public SlotVariable Time { get; }

    public IEnumerable<Store> Reset() =>
        [Height.AssignIf(lanes.IsChosen, double.NegativeInfinity), Time.AssignIf(lanes.IsChosen, 0)];

    public IEnumerable<Store> AtBoundary()
    {
        var value = lanes.At([formula], lanes.Now)[0];
        return Record(lanes.IsChosen & (value > Height), value, lanes.Time);
    }

    public Expr Alert(Instant before, Instant after)
    {
        var first = Read(before);
        var last = Read(after);
        var turns = (first.Slope > 0) & (last.Slope <= 0);
        if (hasLongSteps)
        {
            var step = after.Time - before.Time;
            var isMiddleRising = MiddleSlope(first, last, step) > 0;
            // Rounding makes a flat stretch turn at every other step, to no purpose once a higher top is known.
            var reach = Expr.Max(first.Value, last.Value) + (step * (Expr.Abs(first.Slope) + Expr.Abs(last.Slope)));
            turns = (((first.Slope > 0) & !isMiddleRising) | (isMiddleRising & (last.Slope <= 0))) & !(reach < Height);
        }

        return turns;
    }

    public void Locate(Frame frame, int alerted)
    {
        lanes.Choose(frame, alerted);
        begin.Run(frame);
        var iterations = 0;
        while (iterate.Run(frame) != 0 && iterations < MaxIterations)
        {
            iterations++;
        }
    }

    // The slope in the middle of the cubic through both ends.
    private static Expr MiddleSlope(Reading first, Reading last, Expr step) =>
        (1.5 * (last.Value - first.Value)) - (0.25 * step * (first.Slope + last.Slope));

    // A sliding trajectory is level but for its rounding, and of equal peaks the first is taken.
    private IEnumerable<Store> Record(Expr condition, Expr height, Expr time)
    {
        var isLevel = lanes.Dynamics.Slides ? height - Height <= LevelShare * Expr.Abs(height) : 0;
        return [Height.AssignIf(condition, height), Time.AssignIf(condition & !isLevel, time)];
    }

    private Reading Read(Instant at)
    {
        var dynamics = lanes.Dynamics;
        var slope = Calculus.DirectionalDerivatives(
            [formula], dynamics.Symbols.Zip(at.Derivatives).Append((Expr.Time, Expr.One)).ToDictionary())[0];
        return new Reading(lanes.At([formula], at)[0], dynamics.At([slope], at.State, at.Time)[0]);
    }

    private sealed record Reading(Expr Value, Expr Slope);
}
