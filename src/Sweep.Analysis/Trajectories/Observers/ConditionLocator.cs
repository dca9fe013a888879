using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Finds where in the last step a condition first holds, however briefly. It moves along the dense output, passing over
/// each part in which bounds rule the condition out and halving any other, until one part holds a single crossing.
/// False position (Anderson and Björck, 1973) then closes in on that.
/// </summary>
internal sealed class ConditionLocator
{
    // A few units in the last place of the time.
    private const double TimeResolution = 1e-15;

    // Where bounds tell nothing, as when two sides are equal all along, the condition is read this far apart.
    private const double SamplingWidth = 1.0 / 256;

    // After so many parts of one step, bounds are given up on. Waves need more for each radian that the step holds.
    private const int BaseParts = 512;
    private const int PartsPerRadian = 32;
    private const int MaxParts = 1_000_000;

    // Bisection takes over from false position after this many rounds, and is sure to end.
    private const int MaxSecantRounds = 30;

    private readonly LaneState lanes;
    private readonly Func<Instant, Expr> condition;
    private readonly SlotVariable low;
    private readonly SlotVariable isFound;
    private readonly SlotVariable rounds;
    private readonly SlotVariable gapAtLow;
    private readonly SlotVariable gapAtHigh;
    private readonly SlotVariable lastHeld;
    private readonly SlotVariable partsAllowed;
    private readonly Kernel begin;
    private readonly Kernel isolate;
    private readonly Kernel refine;

    /// <param name="lanes">The trajectories.</param>
    /// <param name="condition">The condition, which may depend on where the step began.</param>
    public ConditionLocator(LaneState lanes, Func<Instant, Expr> condition)
    {
        this.lanes = lanes;
        this.condition = condition;
        var builder = lanes.Builder;
        low = builder.NewVariable();
        Fraction = builder.NewVariable();
        isFound = builder.NewVariable();
        rounds = builder.NewVariable();
        gapAtLow = builder.NewVariable();
        gapAtHigh = builder.NewVariable();
        lastHeld = builder.NewVariable();
        var isSearching = builder.NewVariable();
        var finest = builder.NewVariable();
        partsAllowed = builder.NewVariable();
        var parts = new StepCondition(lanes, condition(lanes.Before));
        begin = builder.Add(
        [
            low.Assign(0), Fraction.Assign(1), isFound.Assign(0), rounds.Assign(0),
            isSearching.Assign(lanes.IsChosen), finest.Assign(Resolution),
            partsAllowed.Assign(Expr.Min(BaseParts + (PartsPerRadian * Radians(parts)), MaxParts)),
        ]);

        var isCrossing = builder.NewVariables(parts.Gaps.Length);
        isolate = Isolate(parts, isCrossing, isSearching, finest);
        refine = Refine(parts, isCrossing);
    }

    /// <summary>The fraction of the step at which the condition was found to hold.</summary>
    public SlotVariable Fraction { get; }

    /// <summary>The time at that fraction.</summary>
    public Expr Time => Expr.If(
        Fraction.Value < 1, Expr.Min(lanes.PreviousTime + (Fraction * lanes.LastStep), lanes.Time), lanes.Time);

    private Expr Resolution => TimeResolution * lanes.Time.Value / lanes.LastStep;

    public Expr MayHold(Instant before, Instant after) =>
        new StepCondition(lanes, condition(before)).MayHoldBetween(before, after);

    /// <summary>Searches the last step of some lanes, and returns those in which the condition came to hold.</summary>
    public int Locate(Frame frame, int chosen)
    {
        lanes.Choose(frame, chosen);
        begin.Run(frame);
        int unfinished;
        do
        {
            unfinished = isolate.Run(frame);
        }
        while (unfinished != 0);

        var found = LaneState.Where(frame, chosen, isFound.Slot);
        unfinished = found;
        while (unfinished != 0)
        {
            unfinished = refine.Run(frame);
        }

        return found;
    }

    private Kernel Isolate(
        StepCondition parts, SlotVariable[] isCrossing, SlotVariable isSearching, SlotVariable finest)
    {
        var gaps = parts.Between(low, Fraction);
        var isOpen = gaps.Zip(parts.Comparisons, (gap, comparison) => gap.Bounds.Compared(comparison.Op))
            .Select(truth => truth.High & !truth.Low)
            .ToArray();
        var isMonotonic =
            gaps.Zip(isOpen).Aggregate(Expr.One, (all, gap) => all & (gap.First.IsMonotonic | !gap.Second));
        var hasOneCrossing = isMonotonic & (IsAnyOf(parts) ? 1 : Expr.Sum(isOpen) <= 1);
        var mayHold = parts.Truth(gaps.Select(gap => gap.Bounds), lanes.Now).High;
        var atLow = Read(parts, low);
        var atHigh = Read(parts, Fraction);

        var width = Fraction.Value - low;
        var isFinest = width <= finest;
        var isActive = isSearching.Value > 0;
        var finds = isActive & atHigh.Holds & (hasOneCrossing | isFinest);
        var passes = isActive & !atHigh.Holds & (!mayHold | isFinest);
        var goesOn = isActive & !finds & !(passes & (Fraction.Value >= 1));
        var next = Expr.If(passes, Expr.Min(Fraction + (2 * width), 1), low + (0.5 * width));

        // Each narrowest part that the bounds cannot rule out widens the next, until they rule one out again.
        var coarser = Expr.If(mayHold, Expr.Max(Expr.Min(4 * finest.Value, SamplingWidth), Resolution), Resolution);
        var isSpent = rounds.Value >= partsAllowed;
        return lanes.Builder.Add(
            [
                low.AssignIf(passes, Fraction), Fraction.AssignIf(goesOn, next), isSearching.Assign(goesOn),
                finest.Assign(Expr.If(isSpent, Expr.Max(SamplingWidth, Resolution), Expr.If(passes, coarser, finest))),
                rounds.AssignIf(isActive, Expr.If(finds, 0, rounds.Value + 1)), isFound.AssignIf(finds, 1),
                gapAtLow.AssignIf(finds, Leading(atLow.Gaps, isOpen)),
                gapAtHigh.AssignIf(finds, Leading(atHigh.Gaps, isOpen)),
                lastHeld.Assign(0.5), .. isCrossing.Zip(isOpen, (slot, open) => slot.AssignIf(finds, open)),
            ],
            goesOn);
    }

    private Kernel Refine(StepCondition parts, SlotVariable[] isCrossing)
    {
        var high = Fraction;
        var secant = low + ((high.Value - low) * (gapAtLow / (gapAtLow.Value - gapAtHigh)));
        var inside = Expr.Min(Expr.Max(secant, low + (0.5 * Resolution)), high - (0.5 * Resolution));
        var isUsable = (secant >= low) & (secant <= high) & (rounds.Value < MaxSecantRounds);
        var trial = Expr.If(isUsable, inside, 0.5 * (low.Value + high));
        var (holds, gaps) = Read(parts, trial);
        var gap = Leading(gaps, LaneState.Values(isCrossing));

        // An end that stays put twice in a row counts for less, which draws the next trial across the root.
        var shrink = 1 - (gap / Expr.If(holds, gapAtHigh, gapAtLow));
        var weight = Expr.If(Expr.AreEqual(holds, lastHeld), Expr.If(shrink > 0, shrink, 0.5), 1);
        var isActive = (isFound.Value > 0) & (high.Value - low > Resolution);
        return lanes.Builder.Add(
            [
                low.AssignIf(isActive & !holds, trial), high.AssignIf(isActive & holds, trial),
                gapAtLow.Assign(Expr.If(holds, weight * gapAtLow, gap)),
                gapAtHigh.Assign(Expr.If(holds, gap, weight * gapAtHigh)),
                lastHeld.Assign(holds), rounds.Assign(rounds.Value + 1),
            ],
            isActive);
    }

    /// <summary>How far the angles of the condition's waves turn in the last step, all together.</summary>
    private Expr Radians(StepCondition parts)
    {
        var waves = ExprGraph.InOrder(parts.Gaps).Where(node => node.Op is Op.Sin or Op.Cos or Op.Tan);
        Expr[] angles = [.. waves.Select(wave => wave[0])];
        return Expr.Sum(
            lanes.At(angles, lanes.Now).Zip(lanes.At(angles, lanes.Before), (to, from) => Expr.Abs(to - from)));
    }

    private (Expr Holds, Expr[] Gaps) Read(StepCondition parts, Expr fraction)
    {
        var values = lanes.Within([parts.Whole, .. parts.Gaps], fraction, isCutOff: component => component.IsClamped);
        return (values[0], values[1..]);
    }

    /// <summary>The greatest of the gaps that cross zero, which is the first to do so.</summary>
    private static Expr Leading(Expr[] gaps, Expr[] isCrossing) => gaps
        .Zip(isCrossing, (gap, crosses) => Expr.If(crosses, gap, double.NegativeInfinity))
        .DefaultIfEmpty(0)
        .Aggregate(Expr.Max);

    // Any of several monotonic comparisons that turn true keeps such a condition true.
    private static bool IsAnyOf(StepCondition parts)
    {
        var leaves = parts.Comparisons.ToDictionary(comparison => comparison, _ => Expr.Variable("#comparison"));
        return ExprGraph.InOrder([parts.Whole.Substitute(leaves)]).TrueForAll(node => node.Op is Op.Or or Op.Variable);
    }
}
