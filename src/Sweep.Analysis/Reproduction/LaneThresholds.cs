using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.Roots;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// The ordinary course of a <see cref="ThresholdSearch"/> across lanes, where R0 is a formula: the same walk from a
/// positive value, and then the root in the first change of sign on each side. A scenario in which R0 is undefined,
/// jumps over 1, touches it or turns near it twice gets NaN, and must be searched alone. Threads share it.
/// </summary>
internal sealed class LaneThresholds
{
    private const int MaxTrials = 40;

    // The three points of a turn may be very unevenly spaced, so its depth is judged only after this many sections.
    private const int MinSections = 3;

    private readonly Guarded r0;
    private readonly Expr input;
    private readonly Expr present;
    private readonly ModelInput range;
    private readonly Slots inputs;
    private readonly Side[] sides;

    // The root that is nearest so far, or NoRoot. It is NaN once the lane has given up.
    private readonly SlotVariable nearest;

    // The bracket that is being narrowed: its newest point, and the one whose gap has the other sign.
    private readonly Sample newest;
    private readonly Sample opposite;

    // Where R0 turned towards 1: the tip, between its two neighbours. Its gap is 0 if there was no turn.
    private readonly Sample[] turn;

    // The trials that are left for the turn or the bracket; 0 if the lane has none.
    private readonly SlotVariable trials;

    private readonly Kernel start;
    private readonly Kernel walk;
    private readonly Kernel takeTurn;
    private readonly Kernel descend;
    private readonly Kernel[] takeBracket;
    private readonly Kernel narrow;
    private readonly KernelProgram program;

    /// <param name="family">The scenarios, which need not vary the input.</param>
    /// <param name="r0">R0 over their varied inputs and the one that moves.</param>
    /// <param name="range">The input that moves, which is never negative.</param>
    /// <param name="width">The lanes of a vector.</param>
    public LaneThresholds(ModelFamily family, Guarded r0, ModelInput range, int width)
    {
        this.r0 = r0;
        this.range = range;
        input = Expr.Variable(range.Name);
        present = family.Bind(input);

        // Two vectors at a time fill the waits on divisions, each of which needs the one before.
        var builder = new KernelBuilder(width, vectors: 2);
        Sample NewSample() => new(builder.NewVariable(), builder.NewVariable());
        inputs = builder.Fixed(family.Varied);
        Side NewSide(bool isUpward) => new(isUpward, NewSample(), NewSample(), builder.NewVariable());
        sides = [NewSide(isUpward: false), NewSide(isUpward: true)];
        nearest = builder.NewVariable();
        newest = NewSample();
        opposite = NewSample();
        turn = [NewSample(), NewSample(), NewSample()];
        trials = builder.NewVariable();
        start = CompileStart(builder);
        walk = CompileWalk(builder);
        takeTurn = builder.Add([trials.Assign(Expr.If(HasTurn & IsDecided, MaxTrials, 0))], HasTurn & IsDecided);
        descend = CompileDescent(builder);
        takeBracket = Array.ConvertAll(sides, side => CompileTaking(builder, side));
        narrow = CompileNarrowing(builder);
        program = builder.Build();
    }

    private Expr IsDecided => nearest.Value >= 0;

    private Expr HasTurn => Expr.Abs(turn[1].Gap) > 0;

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Gives each scenario its threshold, <see cref="ThresholdFormula.NoRoot"/> or NaN.</summary>
    public void Run(Frame frame, ScenarioBlock block, Span<double> results)
    {
        for (var first = 0; first < results.Length; first += frame.Lanes)
        {
            var count = Math.Min(frame.Lanes, results.Length - first);
            var wanted = (1 << count) - 1;
            for (var i = 0; i < inputs.Count; i++)
            {
                block.Input(i).Slice(first, count).CopyTo(frame[inputs[i]]);
            }

            program.Prepare(frame);
            Repeat(start, walk, frame, wanted);
            Repeat(takeTurn, descend, frame, wanted);
            foreach (var take in takeBracket)
            {
                Repeat(take, narrow, frame, wanted);
            }

            frame[nearest.Slot][..count].CopyTo(results[first..]);
        }
    }

    private static void Repeat(Kernel first, Kernel step, Frame frame, int wanted)
    {
        var running = first.Run(frame);
        while ((running & wanted) != 0)
        {
            running = step.Run(frame);
        }
    }

    // R0 − 1, and whether it is defined.
    private (Expr Gap, Expr Holds) At(Expr value)
    {
        var moved = r0.At([input], new Guarded([value], Expr.One));
        return (moved.Values[0] - 1, moved.Holds & Expr.IsFinite(moved.Values[0]));
    }

    private static Expr HasSign(Expr gap) => Expr.Abs(gap) > ThresholdSearch.Rounding;

    private Expr Distance(Expr value) => Expr.Abs(value - present);

    private Kernel CompileStart(KernelBuilder builder)
    {
        var (gap, holds) = At(present);
        var isOrdinary = holds & HasSign(gap) & (present > 0) & (present >= range.Minimum) & (present <= range.Maximum);
        return builder.Add(
            [
                .. sides.SelectMany(side => side.Last.Assign(Expr.One, present, gap)),
                .. sides.SelectMany(side => side.Previous.Assign(Expr.One, present, gap)),
                .. sides.Select(side => side.IsOpen.Assign(Expr.If(isOrdinary, 1, 0))),
                turn[1].Gap.Assign(0),
                nearest.Assign(Expr.If(isOrdinary, ThresholdFormula.NoRoot, double.NaN)),
            ],
            isOrdinary);
    }

    // One step on both sides.
    private Kernel CompileWalk(KernelBuilder builder)
    {
        var positions = Array.ConvertAll(sides, Beyond);
        var samples = Array.ConvertAll(positions, At);
        var isOpen = Array.ConvertAll(sides, side => side.IsOpen.Value > 0.5);
        var crosses = Array.ConvertAll([0, 1], k => isOpen[k] & (sides[k].Last.Gap.Value * samples[k].Gap < 0));

        // The neighbour of the present value, beyond the first step on one side, is the first on the other.
        var isFirst = Array.ConvertAll(sides, side => Expr.AreEqual(side.Last.At, present));
        Expr[] Around(int k) =>
        [
            Expr.If(isFirst[k], positions[1 - k], sides[k].Previous.At),
            Expr.If(isFirst[k], samples[1 - k].Gap, sides[k].Previous.Gap),
            sides[k].Last.At,
            sides[k].Last.Gap,
            positions[k],
            samples[k].Gap,
        ];
        Expr Turns(int k) => isOpen[k] & TurnsNearOne(Around(k)[1], sides[k].Last.Gap, samples[k].Gap);
        Expr IsUnusual(int k) => isOpen[k] & !(samples[k].Holds & HasSign(samples[k].Gap));

        // A turn at the present value is seen from both sides.
        var turns = Turns(0) | Turns(1);
        var hasTwoTurns = (turns & HasTurn) | (Turns(0) & Turns(1) & !isFirst[0]);
        var givesUp = IsUnusual(0) | IsUnusual(1) | hasTwoTurns;
        var turnSlots = turn.SelectMany(sample => new[] { sample.At, sample.Gap });
        var turnValues = Around(0).Zip(Around(1), (down, up) => Expr.If(Turns(0), down, up));
        List<Store> stores =
        [
            nearest.AssignIf(givesUp, double.NaN),
            .. turnSlots.Zip(turnValues, (slot, value) => slot.AssignIf(turns, value)),
        ];
        var anyGoesOn = Expr.Zero;
        for (var k = 0; k < sides.Length; k++)
        {
            // A side need go no further out than a change of sign on the other.
            var side = sides[k];
            var other = sides[1 - k];
            var otherEnd = Expr.If(crosses[1 - k], positions[1 - k], other.Last.At);
            var isBeaten = (crosses[1 - k] | other.HasBracket) & (Distance(side.Last.At) >= Distance(otherEnd));
            var hasEnded = Expr.AreEqual(positions[k], End(side));
            var goesOn = isOpen[k] & !(givesUp | crosses[k] | isBeaten | hasEnded);
            stores.AddRange(side.Previous.Assign(isOpen[k], side.Last.At, side.Last.Gap));
            stores.AddRange(side.Last.Assign(isOpen[k], positions[k], samples[k].Gap));
            stores.Add(side.IsOpen.Assign(Expr.If(goesOn, 1, 0)));
            anyGoesOn |= goesOn;
        }

        return builder.Add(stores, anyGoesOn);
    }

    private Expr End(Side side) => side.IsUpward
        ? Expr.Min(range.Maximum, ThresholdSearch.Reach * present)
        : Expr.Max(range.Minimum, present * (1 / ThresholdSearch.Reach));

    private Expr Beyond(Side side)
    {
        var from = side.Last.At.Value;
        var factor = Expr.Constant(ThresholdSearch.Strides[^1].Factor);
        foreach (var (ratio, stride) in Enumerable.Reverse(ThresholdSearch.Strides[..^1]))
        {
            factor = Expr.If(side.IsUpward ? from < ratio * present : present < ratio * from, stride, factor);
        }

        var maxStep = (range.Maximum - range.Minimum) / ThresholdSearch.MinParts;
        return side.IsUpward
            ? Expr.Min(Expr.Min(from * factor, from + maxStep), End(side))
            : Expr.Max(Expr.Max(from / factor, from - maxStep), End(side));
    }

    private static Expr TurnsNearOne(Expr before, Expr tip, Expr after)
    {
        var riseBefore = Expr.If(tip < 0, tip - before, before - tip);
        var riseAfter = Expr.If(tip < 0, tip - after, after - tip);
        return (riseBefore >= 0) & (riseAfter >= 0)
            & (Expr.Abs(tip) < ThresholdSearch.TurnReach * (riseBefore + riseAfter));
    }

    // Golden section, until the turn is too shallow to reach 1. If it does reach 1, it hides roots.
    private Kernel CompileDescent(KernelBuilder builder)
    {
        var tip = turn[1];
        var isFirstFar = Expr.Abs(turn[0].At.Value - tip.At) > Expr.Abs(turn[2].At.Value - tip.At);
        (Expr At, Expr Gap) Pick(Sample a, Sample b) =>
            (Expr.If(isFirstFar, a.At, b.At), Expr.If(isFirstFar, a.Gap, b.Gap));
        var far = Pick(turn[0], turn[2]);
        var near = Pick(turn[2], turn[0]);
        var trial = tip.At + (MinimumBracket.GoldenShare * (far.At - tip.At));
        var (gap, holds) = At(trial);
        var isNewTip = Expr.Abs(gap) < Expr.Abs(tip.Gap);
        Expr[] Kept(Expr ofNear, Expr ofTip, Expr ofTrial, Expr ofFar) =>
            [Expr.If(isNewTip, ofTip, ofNear), Expr.If(isNewTip, ofTrial, ofTip), Expr.If(isNewTip, ofFar, ofTrial)];
        var at = Kept(near.At, tip.At, trial, far.At);
        var gaps = Kept(near.Gap, tip.Gap, gap, far.Gap);
        var isRunning = trials.Value > 0;
        var givesUp = isRunning & !(holds & (gap * tip.Gap > 0) & (trials.Value > 1));
        var isShallow = !TurnsNearOne(gaps[0], gaps[1], gaps[2]) & (trials.Value <= MaxTrials - MinSections);
        var goesOn = isRunning & !givesUp & !isShallow;
        return builder.Add(
            [
                .. turn.SelectMany((sample, k) => sample.Assign(Expr.One, at[k], gaps[k])),
                trials.Assign(Expr.If(goesOn, trials.Value - 1, 0)),
                nearest.AssignIf(givesUp, double.NaN),
            ],
            goesOn);
    }

    private Kernel CompileTaking(KernelBuilder builder, Side side)
    {
        var isWanted = side.HasBracket & IsDecided & (Distance(side.Previous.At) < Distance(nearest));
        return builder.Add(
            [
                .. newest.Assign(Expr.One, side.Last.At, side.Last.Gap),
                .. opposite.Assign(Expr.One, side.Previous.At, side.Previous.Gap),
                trials.Assign(Expr.If(isWanted, MaxTrials, 0)),
            ],
            isWanted);
    }

    // False position, with the gap at an end that stays put scaled down as Anderson and Björck (1973) do.
    private Kernel CompileNarrowing(KernelBuilder builder)
    {
        var move = newest.Gap.Value * (opposite.At.Value - newest.At) / (newest.Gap.Value - opposite.Gap);
        var trial = newest.At + move;
        var (gap, holds) = At(trial);
        var flips = gap * newest.Gap < 0;
        var shrink = 1 - (gap / newest.Gap);
        var hasNoDigitsLeft = (Expr.Abs(move) <= ThresholdSearch.MinWidth * trial) & !HasSign(gap);
        var isRoot = holds & ((Expr.Abs(gap) <= ThresholdSearch.MinGap) | hasNoDigitsLeft);
        var isRunning = trials.Value > 0;
        var goesOn = isRunning & holds & !isRoot & (trials.Value > 1);
        var ending = Expr.If(isRoot, Expr.If(Distance(trial) < Distance(nearest), trial, nearest), double.NaN);
        return builder.Add(
            [
                opposite.At.AssignIf(flips, newest.At),
                opposite.Gap.Assign(Expr.If(flips, newest.Gap, opposite.Gap * Expr.If(shrink > 0, shrink, 0.5))),
                .. newest.Assign(Expr.One, trial, gap),
                trials.Assign(Expr.If(goesOn, trials.Value - 1, 0)),
                nearest.AssignIf(isRunning & !goesOn, ending),
            ],
            goesOn);
    }

    /// <summary>A value of the input, with R0 − 1 there.</summary>
    private sealed record Sample(SlotVariable At, SlotVariable Gap)
    {
        public Store[] Assign(Expr condition, Expr at, Expr gap) =>
            [At.AssignIf(condition, at), Gap.AssignIf(condition, gap)];
    }

    private sealed record Side(bool IsUpward, Sample Previous, Sample Last, SlotVariable IsOpen)
    {
        public Expr HasBracket => Previous.Gap.Value * Last.Gap < 0;
    }
}
