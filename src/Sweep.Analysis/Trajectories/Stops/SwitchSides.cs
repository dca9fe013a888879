using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stops;

/// <summary>
/// Keeps each lane's side of every switch, and decides at a stop which side it goes on with, or that it slides.
/// </summary>
internal sealed class SwitchSides
{
    // The floor of x is counted from a whole number near x, which is moved on once x is this far from it.
    private const double LevelReach = 0.75;
    private const double LevelMovesAt = 0.7;

    // The narrowest range around zero that is still made of ordinary numbers.
    private const double Tiny = 1e-300;

    // A sliding trajectory that drifts this many tolerances off its surface is let go, and so comes back to it.
    private const double DriftTolerances = 100;

    // What rounding may do to a share of time, and to the gap that it holds at zero.
    private const double ShareRounding = 1e-12;

    private readonly LaneState lanes;
    private readonly TrajectoryPlan plan;
    private readonly Tracked[] switches;
    private readonly Tracked[] steered;
    private readonly Kernel readGaps;
    private readonly Kernel readMotion;

    public SwitchSides(LaneState lanes, TrajectoryPlan plan)
    {
        this.lanes = lanes;
        this.plan = plan;
        var dynamics = lanes.Dynamics;
        var flow = Filippov.Flow(dynamics.Components);
        var all = dynamics.Switches;
        var sizes = TermSizes.Of([.. all.Select(found => found.Gap)]);
        var speeds = Calculus.DirectionalDerivatives([.. all.Select(found => found.Order > 0 ? found.Gap : 0)], flow);
        var bends =
            Calculus.DirectionalDerivatives([.. speeds.Select((speed, k) => all[k].Order == 2 ? speed : 0)], flow);
        switches = [.. all.Select((found, k) =>
            new Tracked(lanes, found, Expr.If(Expr.IsFinite(sizes[k]), sizes[k], 0), speeds[k]))];
        steered = Array.FindAll(switches, tracked => tracked.Switch.Order > 0);
        readGaps = Read(switches.SelectMany(s => new[] { (s.Gap, s.Switch.Gap), (s.Size, s.SizeFormula) }));
        readMotion = Read(switches.SelectMany((s, k) =>
            new[] { (s.Speed, speeds[k]), (s.Push, s.Switch.Order == 2 ? bends[k] : speeds[k]) }));
    }

    /// <summary>The condition under which some side no longer holds, in a step that began at that instant.</summary>
    public Expr AnyIsWrong(Instant start)
    {
        var noises = lanes.At([.. switches.Select(Noise)], start);
        return switches.Zip(noises, IsWrong).Aggregate((any, isWrong) => any | isWrong);
    }

    public void Reset(Frame frame, int lane)
    {
        foreach (var tracked in switches)
        {
            frame[tracked.Known, lane] = double.NegativeInfinity;
            frame[tracked.Scale, lane] = 0;
            frame[tracked.IsTouched, lane] = 0;
            SetSide(frame, lane, tracked, double.NaN, 0);
            if (tracked.Level is { } level)
            {
                frame[level, lane] = 0;
            }
        }
    }

    /// <summary>Notes the switches that the lanes have reached by moving, before anything jumps.</summary>
    public void Cross(Frame frame, int chosen)
    {
        readGaps.Run(frame);
        foreach (var lane in new LanesOf(chosen))
        {
            foreach (var tracked in switches)
            {
                Cross(frame, lane, tracked);
            }
        }
    }

    /// <summary>
    /// Gives its new side to each switch whose gap has jumped, and returns the lanes in which any has.
    /// </summary>
    public int FollowJumps(Frame frame, int chosen)
    {
        readGaps.Run(frame);
        var changed = 0;
        foreach (var lane in new LanesOf(chosen))
        {
            foreach (var tracked in switches)
            {
                changed |= FollowJump(frame, lane, tracked) ? 1 << lane : 0;
            }
        }

        return changed;
    }

    /// <summary>
    /// Where a lane is on a switch that its own side acts on, tries both sides to see which way they push.
    /// </summary>
    /// <returns>Whether a side changed, and why the lane cannot go on if it cannot.</returns>
    public (bool HasChanged, Verdict Verdict) Steer(Frame frame, int lane, KernelProgram program)
    {
        var hasChanged = false;
        foreach (var tracked in steered)
        {
            if (frame[tracked.IsTouched, lane] == 0)
            {
                continue;
            }

            var side = frame[tracked.Side, lane];
            var wasSliding = frame[tracked.IsSliding, lane] != 0;
            frame[tracked.IsSliding, lane] = 0;
            var above = PushOn(1, frame, lane, tracked, program);
            var below = PushOn(-1, frame, lane, tracked, program);
            var isHeld = above < 0 && below > 0 && IsAtRest(frame, lane, tracked, Math.Min(-above, below));
            if (isHeld && !tracked.Switch.CanSlide)
            {
                return (true, lanes.Dynamics.Slides ? new Verdict(Failure.UnresolvedSliding) : Verdict.Sliding);
            }

            var gap = frame[tracked.Known, lane];
            var speed = frame[tracked.Speed, lane];
            if (isHeld && (tracked.Switch.Order == 1 || side * speed <= 0))
            {
                Slide(frame, lane, tracked, below - above);
            }
            else if (tracked.Switch.Order == 1 || wasSliding)
            {
                var coasting = tracked.Switch.Order == 1 ? side : Sign(speed);
                var isAtRest = IsAtRest(frame, lane, tracked, below - above);
                SetSide(frame, lane, tracked, isAtRest ? SideOfPush(above, below, gap) ?? coasting : coasting, gap);
            }
            else
            {
                // Sliding starts where the next swing turns, since the gap is at rest there.
                SetSide(frame, lane, tracked, side, gap);
                frame[tracked.Landing, lane] = isHeld ? side : 0;
            }

            hasChanged |= !frame[tracked.Side, lane].Equals(side)
                || wasSliding != (frame[tracked.IsSliding, lane] != 0);
            program.Prepare(frame);
        }

        return (hasChanged, default);
    }

    /// <summary>Whether a lane is on a switch that its own side acts on.</summary>
    public bool NeedsSteering(Frame frame, int lane)
    {
        foreach (var tracked in steered)
        {
            if (frame[tracked.IsTouched, lane] != 0)
            {
                return true;
            }
        }

        return false;
    }

    private static double Sign(double value) => double.IsNaN(value) ? value : Math.Sign(value);

    /// <summary>
    /// The side that both pushes lead to; null if they disagree, or if one leaves the trajectory on the surface.
    /// </summary>
    private static double? SideOfPush(double above, double below, double gap) => (above, below) switch
    {
        (0, _) or (_, 0) when gap == 0 => 0,
        ( >= 0, > 0) => 1,
        ( < 0, <= 0) => -1,
        _ => null,
    };

    // A gap must pass zero by more than the rounding of what cancels in it, or two sides that are equal all along
    // would switch at random. One that is only cut off at zero within a step has not passed it.
    private static Expr Noise(Tracked tracked) => Expr.Max(
        TermSizes.Rounding * (tracked.SizeFormula - Expr.Abs(tracked.Switch.Gap)),
        Expr.If(tracked.SizeFormula > 0, Tiny, 0));

    private static Expr IsWrong(Tracked tracked, Expr noise)
    {
        var found = tracked.Switch;
        var isWrong = (found.Gap <= tracked.Low - noise) | (found.Gap >= tracked.High + noise);
        if (found.CanSlide)
        {
            isWrong = isWrong | (found.Share < -ShareRounding) | (found.Share > 1 + ShareRounding);
        }

        return found is { CanSlide: true, Order: 2 } ? isWrong | (tracked.Landing * tracked.SpeedFormula < 0) : isWrong;
    }

    private static bool HasLeft(Frame frame, int lane, Tracked tracked) =>
        frame[tracked.Gap, lane] <= frame[tracked.Low, lane] || frame[tracked.Gap, lane] >= frame[tracked.High, lane];

    private static void Cross(Frame frame, int lane, Tracked tracked)
    {
        var gap = frame[tracked.Gap, lane];
        var side = frame[tracked.Side, lane];
        var hasLeft = HasLeft(frame, lane, tracked);
        var isSliding = frame[tracked.IsSliding, lane] != 0;
        var isLanding = frame[tracked.Landing, lane] != 0;
        frame[tracked.Known, lane] = gap;
        var hasCrossed = hasLeft && Sign(gap) != side;
        var isOnSurface = isSliding ? !hasLeft : isLanding || hasCrossed;
        frame[tracked.IsTouched, lane] = isOnSurface ? 1 : 0;
        if (hasLeft)
        {
            SetSide(frame, lane, tracked, tracked.Switch.PausesAtZero && side != 0 ? 0 : Sign(gap), gap);
        }
        else if (side * gap > 0)
        {
            SetSide(frame, lane, tracked, side, gap);
        }
    }

    private static bool FollowJump(Frame frame, int lane, Tracked tracked)
    {
        var gap = frame[tracked.Gap, lane];
        var known = frame[tracked.Known, lane];
        var size = frame[tracked.Size, lane];
        var noise = TermSizes.Rounding * size;
        frame[tracked.Scale, lane] = Math.Max(frame[tracked.Scale, lane], size);
        var isNew = double.IsNaN(frame[tracked.Side, lane]) && !double.IsNaN(gap);
        var isSame = gap.Equals(known) || (Math.Abs(gap - known) <= noise && !HasLeft(frame, lane, tracked));
        if (tracked.Level is { } level && Math.Abs(gap) > LevelMovesAt && double.IsFinite(gap))
        {
            frame[level, lane] += Math.Round(gap);
            gap -= Math.Round(gap);
        }
        else if (isSame && !isNew)
        {
            return false;
        }

        var isOnSurface = Math.Abs(gap) <= noise;
        frame[tracked.Known, lane] = gap;
        frame[tracked.IsTouched, lane] = isOnSurface ? 1 : 0;
        SetSide(frame, lane, tracked, isOnSurface ? 0 : Sign(gap), gap);
        return true;
    }

    /// <summary>Sets a side, and the range of the gap within which it holds.</summary>
    private static void SetSide(Frame frame, int lane, Tracked tracked, double side, double gap)
    {
        // A side that was chosen against the sign of the gap, by the solver's error, needs room to get away.
        var slack = side * gap > 0 ? 0 : (2 * Math.Abs(gap)) + Tiny;
        var reach = tracked.Level is null ? double.PositiveInfinity : LevelReach;
        frame[tracked.Side, lane] = side;
        frame[tracked.IsSliding, lane] = 0;
        frame[tracked.Landing, lane] = 0;
        frame[tracked.Low, lane] = side > 0 ? -slack : side < 0 ? -reach : -Tiny;
        frame[tracked.High, lane] = side > 0 ? reach : side < 0 ? slack : Tiny;
        if (double.IsInfinity(gap))
        {
            // No finite gap is further out, and an infinite one must not count as having left.
            frame[gap > 0 ? tracked.High : tracked.Low, lane] = double.NaN;
        }
    }

    private void Slide(Frame frame, int lane, Tracked tracked, double jumpInPush)
    {
        var gap = frame[tracked.Known, lane];
        var time = tracked.Switch.Order == 1 ? plan.Until : plan.Until * plan.Until;
        var drift = (DriftTolerances * plan.Solver.RelativeTolerance * frame[tracked.Scale, lane])
            + (ShareRounding * jumpInPush * time);
        SetSide(frame, lane, tracked, 0, gap);
        frame[tracked.IsSliding, lane] = 1;
        frame[tracked.Low, lane] = Math.Min(gap, 0) - drift;
        frame[tracked.High, lane] = Math.Max(gap, 0) + drift;
    }

    private double PushOn(double side, Frame frame, int lane, Tracked tracked, KernelProgram program)
    {
        frame[tracked.Side, lane] = side;
        program.Prepare(frame);
        readMotion.Run(frame);
        return frame[tracked.Push, lane];
    }

    // A switch that acts on the gap's second derivative makes it swing ever faster about zero, without end. It counts
    // as at rest once a swing is within the tolerance.
    private bool IsAtRest(Frame frame, int lane, Tracked tracked, double push)
    {
        var speed = frame[tracked.Speed, lane];
        return tracked.Switch.Order == 1
            || speed * speed <= 2 * Math.Abs(push) * plan.Solver.RelativeTolerance * frame[tracked.Scale, lane];
    }

    private Kernel Read(IEnumerable<(int Slot, Expr Formula)> readings)
    {
        var all = readings.ToArray();
        var values = lanes.At([.. all.Select(reading => reading.Formula)], lanes.Now, component => component.IsClamped);
        return lanes.Builder.Add(all.Zip(values, (reading, value) => new Store(reading.Slot, value)));
    }

    /// <summary>The slots of one switch.</summary>
    private sealed class Tracked(LaneState lanes, Switch found, Expr size, Expr speed)
    {
        public Switch Switch => found;

        /// <summary>The size of the gap's terms, to which its rounding is in proportion.</summary>
        public Expr SizeFormula => size;

        public Expr SpeedFormula => speed;

        public int Side { get; } = lanes.SlotOf(found.Side);

        public int IsSliding { get; } = lanes.SlotOf(found.IsSliding);

        public int? Level { get; } = found.Level is { } level ? lanes.SlotOf(level) : null;

        /// <summary>The side holds while the gap is above this and below <see cref="High"/>.</summary>
        public SlotVariable Low { get; } = lanes.Builder.NewVariable();

        public SlotVariable High { get; } = lanes.Builder.NewVariable();

        /// <summary>The side of the last swing before sliding starts; otherwise 0.</summary>
        public SlotVariable Landing { get; } = lanes.Builder.NewVariable();

        public int Gap { get; } = lanes.NewSlot();

        public int Size { get; } = lanes.NewSlot();

        public int Speed { get; } = lanes.NewSlot();

        /// <summary>The derivative of the gap that the side acts on.</summary>
        public int Push { get; } = lanes.NewSlot();

        /// <summary>The gap when the side was last settled.</summary>
        public int Known { get; } = lanes.NewSlot();

        /// <summary>The greatest size at any stop so far.</summary>
        public int Scale { get; } = lanes.NewSlot();

        /// <summary>1 if the lane is on the surface at this stop.</summary>
        public int IsTouched { get; } = lanes.NewSlot();
    }
}
