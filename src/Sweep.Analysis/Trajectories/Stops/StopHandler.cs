using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;

namespace Sweep.Analysis.Trajectories.Stops;

/// <summary>
/// Takes one thread's lanes through a stop: it settles the sides of the switches, fires the events that are due, and
/// finds the next stop.
/// </summary>
internal sealed class StopHandler(Integrator integrator, StopKernels kernels, Frame frame)
{
    /// <summary>The most times that one scenario may stop.</summary>
    public const int MaxStops = 1_000_000;

    // Sides that are still changing after so many rounds have no choice that agrees with all of them.
    private const int MaxSteeringRounds = 100;

    // A first look at this share of the way to the end finds the piece of a table or a period that begins now.
    private const double JustAfter = 1e-9;

    // A scenario with too many steps is said to have too many switches if one step in this many ended at a stop. It is
    // said to have endless events if one of those stops in this many fired one.
    private const int BlameRatio = 8;

    private readonly LaneState lanes = integrator.Lanes;
    private readonly Verdict[] verdicts = new Verdict[frame.Lanes];
    private readonly int[] stops = new int[frame.Lanes];
    private readonly int[] firings = new int[frame.Lanes];
    private int abandoned;

    /// <summary>Why a lane that was returned as abandoned cannot go on.</summary>
    public Verdict VerdictOf(int lane) => verdicts[lane];

    /// <summary>Readies lanes that are at time 0, and returns those that cannot go on.</summary>
    public int Start(int chosen)
    {
        abandoned = 0;
        if (kernels.Held.Length > 0)
        {
            kernels.ReadStarts.Run(frame);
        }

        foreach (var lane in new LanesOf(chosen))
        {
            stops[lane] = 0;
            firings[lane] = 0;
            kernels.Sides?.Reset(frame, lane);
            for (var i = 0; i < kernels.Held.Length; i++)
            {
                frame[kernels.Held[i], lane] = frame[kernels.Starts[i], lane];
            }
        }

        if (kernels.Events.Length > 0)
        {
            kernels.ReadTriggers.Run(frame);
            foreach (var lane in new LanesOf(chosen))
            {
                foreach (var item in kernels.Events)
                {
                    Abandon(lane, new Verdict(item.Reset(frame, lane)));
                }
            }

            // A condition such as t <= 0 holds at the start and no later.
            Settle(chosen, isInstant: true);
        }

        return GoOn(chosen);
    }

    /// <summary>Takes lanes through the stop that they have reached, and returns those that cannot go on.</summary>
    public int Pass(int chosen)
    {
        abandoned = 0;
        kernels.Sides?.Cross(frame, chosen);
        foreach (var lane in new LanesOf(chosen))
        {
            if (++stops[lane] > MaxStops)
            {
                Abandon(lane, new Verdict(Blame(lane)));
            }
        }

        return GoOn(chosen);
    }

    /// <summary>The true reason for too many steps, if stops have been cutting them short.</summary>
    public Failure Explain(int lane, Failure failure) =>
        failure == Failure.TooManySteps && stops[lane] >= frame[lanes.Tried, lane] / BlameRatio ? Blame(lane) : failure;

    private Failure Blame(int lane) =>
        firings[lane] >= stops[lane] / BlameRatio ? Failure.EndlessEvents : Failure.TooManySwitches;

    private int GoOn(int chosen)
    {
        for (var round = 0; chosen != 0; round++)
        {
            Settle(chosen, isInstant: false);
            chosen = kernels.Sides is { } sides ? Steer(sides, chosen & ~abandoned, round) : 0;
        }

        return abandoned;
    }

    /// <summary>Steers the lanes that are on a switch, and returns those in which a side changed.</summary>
    private int Steer(SwitchSides sides, int chosen, int round)
    {
        var changed = 0;
        foreach (var lane in new LanesOf(chosen))
        {
            if (frame[lanes.Time, lane] >= integrator.Until || !sides.NeedsSteering(frame, lane))
            {
                continue;
            }

            // The observers see the side that was reached, even if the trajectory then slides or turns back.
            if (round == 0)
            {
                lanes.Choose(frame, 1 << lane);
                integrator.AtBoundary.Run(frame);
            }

            var (hasChanged, verdict) = sides.Steer(frame, lane, integrator.Program);
            Abandon(lane, round < MaxSteeringRounds ? verdict : new Verdict(Failure.UnresolvedSliding));
            changed |= hasChanged ? 1 << lane : 0;
        }

        return changed & ~abandoned;
    }

    // Each of these can change what the others see, so they repeat until nothing does.
    private void Settle(int chosen, bool isInstant)
    {
        while ((chosen &= ~abandoned) != 0)
        {
            for (var moved = chosen; moved != 0; moved = kernels.Sides?.FollowJumps(frame, moved) ?? 0)
            {
                FindStretch(moved, isInstant);
            }

            chosen = kernels.Events.Length > 0 ? FireEvents(chosen) : 0;
        }
    }

    /// <summary>Sets each lane's next stop, and its phase.</summary>
    private void FindStretch(int chosen, bool isInstant)
    {
        var open = 0;
        foreach (var lane in new LanesOf(chosen))
        {
            var stop = integrator.Until;
            foreach (var item in kernels.Events)
            {
                stop = Earlier(stop, item.NextTime(frame, lane), lane);
            }

            frame[lanes.Stop, lane] = stop;
            frame[kernels.Phase, lane] = frame[lanes.Time, lane];
            open |= isInstant || frame[lanes.Time, lane] >= integrator.Until ? 0 : 1 << lane;
        }

        if (open == 0 || kernels.SwitchTimes.Count == 0)
        {
            integrator.Program.Prepare(frame);
            return;
        }

        // A switch time may depend on the phase, as in mod(t, 7) > 5, so the stretch shrinks until it holds none.
        Shorten(open, JustAfter);
        while (open != 0)
        {
            open = Shorten(open, 0.5);
        }
    }

    /// <summary>
    /// Puts the phase part of the way to the stop, and returns the lanes that then find an earlier stop.
    /// </summary>
    private int Shorten(int chosen, double share)
    {
        foreach (var lane in new LanesOf(chosen))
        {
            var now = frame[lanes.Time, lane];
            frame[kernels.Phase, lane] = now + (share * (frame[lanes.Stop, lane] - now));
        }

        integrator.Program.Prepare(frame);
        kernels.FindSwitchTimes.Run(frame);
        var shortened = 0;
        foreach (var lane in new LanesOf(chosen))
        {
            var stop = frame[lanes.Stop, lane];
            for (var i = 0; i < kernels.SwitchTimes.Count; i++)
            {
                stop = Earlier(stop, frame[kernels.SwitchTimes[i], lane], lane);
            }

            shortened |= stop < frame[lanes.Stop, lane] ? 1 << lane : 0;
            frame[lanes.Stop, lane] = stop;
        }

        return shortened;
    }

    private double Earlier(double stop, double time, int lane) =>
        time > frame[lanes.Time, lane] * (1 + SwitchFinder.SameMoment) && time < stop * (1 - SwitchFinder.SameMoment)
            ? time
            : stop;

    /// <summary>Fires all events that are due, in their order, and returns the lanes in which any was.</summary>
    private int FireEvents(int chosen)
    {
        kernels.ReadTriggers.Run(frame);
        foreach (var item in kernels.Events)
        {
            foreach (var lane in new LanesOf(chosen))
            {
                frame[item.IsPending, lane] = item.FallsDue(frame, lane, frame[lanes.Time, lane]) ? 1 : 0;
            }
        }

        var fired = 0;
        foreach (var item in kernels.Events)
        {
            var due = LaneState.Where(frame, chosen & ~abandoned, item.IsPending);
            if (due == 0)
            {
                continue;
            }

            if (fired != 0)
            {
                integrator.Program.Prepare(frame);
            }

            fired |= due;
            item.Evaluate(frame);
            foreach (var lane in new LanesOf(due))
            {
                var now = frame[lanes.Time, lane];
                firings[lane]++;
                Abandon(lane, new Verdict(item.Fire(frame, lane, now, StepControl.TimeScale(now, integrator.Until))));
            }
        }

        return fired;
    }

    private void Abandon(int lane, Verdict verdict)
    {
        if (verdict != default && (abandoned & (1 << lane)) == 0)
        {
            verdicts[lane] = verdict;
            abandoned |= 1 << lane;
        }
    }
}
