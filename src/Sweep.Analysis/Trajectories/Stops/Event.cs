using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stops;

/// <summary>One event, compiled: it knows in each lane whether it is due, and makes its changes there.</summary>
internal sealed class Event
{
    // An event that fires so many times in a row, each within this share of the time so far, would never stop.
    private const int MaxRapidFirings = 1000;
    private const double RapidInterval = 1e-9;

    // Nor would one whose intervals shrink so many times in a row, towards a limit within this share of the time.
    private const int ShrinksToALimit = 4;
    private const double NearLimit = 1e-6;

    private readonly ModelEvent source;
    private readonly int[] targets;
    private readonly Slots values;
    private readonly Kernel evaluate;
    private readonly int trigger;
    private readonly int interval;
    private readonly int wasTrue;
    private readonly int passed;
    private readonly int lastTime;
    private readonly int lastInterval;
    private readonly int rapidFirings;
    private readonly int shrinks;

    public Event(LaneState lanes, ModelEvent source)
    {
        this.source = source;
        targets = [.. source.Assignments.Select(assignment => lanes.SlotOf(assignment.Target))];
        values = lanes.Builder.Results(targets.Length);
        evaluate = lanes.Builder.Add(values.Assign(lanes.At([.. source.Assignments.Select(a => a.Value)], lanes.Now)));
        trigger = lanes.NewSlot();
        interval = lanes.NewSlot();
        wasTrue = lanes.NewSlot();
        passed = lanes.NewSlot();
        lastTime = lanes.NewSlot();
        lastInterval = lanes.NewSlot();
        rapidFirings = lanes.NewSlot();
        shrinks = lanes.NewSlot();
        IsPending = lanes.NewSlot();
    }

    public bool HasCondition => source.Condition is not null;

    /// <summary>The slot that is 1 from when it falls due until it has fired.</summary>
    public int IsPending { get; }

    /// <summary>The slots that must hold these formulas before it is asked anything.</summary>
    public (int Slot, Expr Formula)[] Triggers =>
        [(trigger, source.Condition ?? source.Time!), (interval, source.Interval ?? 1)];

    public Failure Reset(Frame frame, int lane)
    {
        frame[wasTrue, lane] = 0;
        frame[lastTime, lane] = double.NaN;
        frame[lastInterval, lane] = double.NaN;
        frame[rapidFirings, lane] = 0;
        frame[shrinks, lane] = 0;
        if (HasCondition)
        {
            return Failure.None;
        }

        // What was due before the start does not fire.
        var before = -frame[trigger, lane] * (1 - SwitchFinder.SameMoment);
        frame[passed, lane] = before > 0 ? Math.Ceiling(before / frame[interval, lane]) : 0;
        return double.IsNaN(before) ? Failure.NotANumber
            : frame[interval, lane] > 0 ? Failure.None
            : Failure.EventInterval;
    }

    /// <summary>The time at which it fires next, or infinity if that is not known.</summary>
    public double NextTime(Frame frame, int lane) => frame[passed, lane] switch
    {
        _ when HasCondition => double.PositiveInfinity,
        0 => frame[trigger, lane],
        var count when source.Interval is not null => frame[trigger, lane] + (count * frame[interval, lane]),
        _ => double.PositiveInfinity,
    };

    /// <summary>Whether its time has come, or its condition has turned true since it was last asked.</summary>
    public bool FallsDue(Frame frame, int lane, double now)
    {
        if (!HasCondition)
        {
            var hasCome = NextTime(frame, lane) <= now * (1 + SwitchFinder.SameMoment);
            frame[passed, lane] += hasCome ? 1 : 0;
            return hasCome;
        }

        var turnsTrue = frame[trigger, lane] != 0 && frame[wasTrue, lane] == 0;
        frame[wasTrue, lane] = frame[trigger, lane];
        return turnsTrue;
    }

    /// <summary>Works out its right sides in all lanes.</summary>
    public void Evaluate(Frame frame) => evaluate.Run(frame);

    /// <summary>Makes its changes in one lane.</summary>
    public Failure Fire(Frame frame, int lane, double now, double timeScale)
    {
        for (var i = 0; i < targets.Length; i++)
        {
            frame[targets[i], lane] = frame[values[i], lane];
            if (double.IsNaN(frame[values[i], lane]))
            {
                return Failure.NotANumber;
            }
        }

        var gap = now - frame[lastTime, lane];
        var ratio = gap / frame[lastInterval, lane];
        frame[lastTime, lane] = now;
        frame[lastInterval, lane] = gap;
        frame[rapidFirings, lane] = gap <= RapidInterval * timeScale ? frame[rapidFirings, lane] + 1 : 0;
        frame[shrinks, lane] = ratio is > 0 and < 1 ? frame[shrinks, lane] + 1 : 0;

        // Intervals that shrink by a steady ratio have a finite sum, as the bounces of a ball do.
        var isAtLimit = frame[shrinks, lane] >= ShrinksToALimit && gap * ratio / (1 - ratio) < NearLimit * timeScale;
        return isAtLimit || frame[rapidFirings, lane] >= MaxRapidFirings ? Failure.EndlessEvents : Failure.None;
    }
}
