using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Feeds scenarios through the lanes of an <see cref="Integrator"/>, refilling each lane as soon as it ends. It touches
/// only lanes that raised their own flag, so no scenario's steps or results depend on its neighbours.
/// </summary>
internal sealed class LaneDriver(Integrator integrator)
{
    private readonly Frame frame = integrator.Program.CreateFrame();
    private readonly LaneState lanes = integrator.Lanes;
    private readonly IStepper stepper = integrator.Stepper;

    /// <summary>The scenarios of the last run that were given up as stiff.</summary>
    public List<int> TurnedStiff { get; } = [];

    public (double Time, double Step) LastFailure { get; private set; }

    public void Run(ScenarioBlock block, List<int> scenarios, CancellationToken cancellation)
    {
        TurnedStiff.Clear();
        var jobs = new LaneJobs(block, frame.Lanes);
        var free = (1 << frame.Lanes) - 1;
        var busy = 0;
        var next = 0;
        while (free != 0 || busy != 0)
        {
            cancellation.ThrowIfCancellationRequested();
            if (free == 0)
            {
                free = Attend(stepper.Advance(frame) & busy, jobs);
                busy &= ~free;
                continue;
            }

            var filled = 0;
            foreach (var lane in new LanesOf(free))
            {
                if (next < scenarios.Count)
                {
                    Load(lane, scenarios[next++], jobs);
                    filled |= 1 << lane;
                }
                else
                {
                    Park(lane);
                }
            }

            free = filled == 0 ? 0 : Begin(filled, jobs);
            busy |= filled & ~free;
        }
    }

    private void Load(int lane, int scenario, LaneJobs jobs)
    {
        jobs.Scenarios[lane] = scenario;
        for (var input = 0; input < integrator.Inputs.Count; input++)
        {
            frame[integrator.Inputs[input], lane] = jobs.Block.Input(input)[scenario];
        }
    }

    // A parked lane steps by zero and has no time, so it raises no flag.
    private void Park(int lane)
    {
        frame[lanes.Step, lane] = 0;
        frame[lanes.Time, lane] = double.NaN;
        frame[lanes.StepBudget, lane] = double.PositiveInfinity;
    }

    /// <summary>Starts the lanes' scenarios, and returns the lanes of those that cannot start.</summary>
    private int Begin(int filled, LaneJobs jobs)
    {
        integrator.Program.Prepare(frame);
        lanes.Choose(frame, filled);
        var refused = integrator.Reset.Run(frame) & filled;
        Launch(filled);
        foreach (var lane in new LanesOf(refused))
        {
            Fail(lane, Failure.NegativeInitialState, jobs);
        }

        return refused;
    }

    /// <summary>Sends the chosen lanes on to their next stop.</summary>
    private void Launch(int chosen)
    {
        foreach (var lane in new LanesOf(chosen))
        {
            frame[lanes.Stop, lane] = integrator.Until;
        }

        if (integrator.SwitchSlots.Count > 0)
        {
            StopAtNextSwitch(chosen);
        }

        stepper.Launch(frame, chosen);
        integrator.AtBoundary.Run(frame);
    }

    // A switch time may itself depend on the phase, as in max(0, min(t − a, b)), so the stretch shrinks until it holds none.
    private void StopAtNextSwitch(int chosen)
    {
        while (chosen != 0)
        {
            foreach (var lane in new LanesOf(chosen))
            {
                frame[integrator.Phase, lane] = 0.5 * (frame[lanes.Time, lane] + frame[lanes.Stop, lane]);
            }

            integrator.Program.Prepare(frame);
            integrator.FindSwitches.Run(frame);
            var shortened = 0;
            foreach (var lane in new LanesOf(chosen))
            {
                for (var i = 0; i < integrator.SwitchSlots.Count; i++)
                {
                    var time = frame[integrator.SwitchSlots[i], lane];
                    if (time > frame[lanes.Time, lane] && time < frame[lanes.Stop, lane])
                    {
                        frame[lanes.Stop, lane] = time;
                        shortened |= 1 << lane;
                    }
                }
            }

            chosen = shortened;
        }
    }

    /// <summary>Deals with the flagged lanes, and returns those whose scenario is over.</summary>
    private int Attend(int flagged, LaneJobs jobs)
    {
        var isInterpolated = false;
        foreach (var (observer, wants) in integrator.Alerts)
        {
            if ((wants.Run(frame) & flagged) is var alerted and not 0)
            {
                if (!isInterpolated)
                {
                    stepper.Interpolate(frame);
                    isInterpolated = true;
                }

                observer.Examine(frame, alerted, jobs);
            }
        }

        var spent = 0;
        var stopped = 0;
        foreach (var lane in new LanesOf(flagged))
        {
            spent |= frame[lanes.StepBudget, lane] <= 0 ? 1 << lane : 0;
            stopped |= frame[lanes.Time, lane] >= frame[lanes.Stop, lane] ? 1 << lane : 0;
        }

        var abandoned = spent == 0 ? 0 : CheckProgress(spent, jobs);
        stopped &= ~abandoned;
        return stopped == 0 ? abandoned : abandoned | Arrive(stopped, jobs);
    }

    private int CheckProgress(int spent, LaneJobs jobs)
    {
        lanes.Choose(frame, spent);
        stepper.MeasureProgress(frame);
        var abandoned = 0;
        foreach (var lane in new LanesOf(spent))
        {
            var verdict = stepper.CheckProgress(frame, lane);
            abandoned |= verdict == default ? 0 : 1 << lane;
            if (verdict.IsStiff)
            {
                TurnedStiff.Add(jobs.Scenarios[lane]);
            }
            else if (verdict.Failure != Failure.None)
            {
                Fail(lane, verdict.Failure, jobs);
            }
        }

        return abandoned;
    }

    private int Arrive(int stopped, LaneJobs jobs)
    {
        lanes.Choose(frame, stopped);
        integrator.AtBoundary.Run(frame);
        var finished = 0;
        foreach (var lane in new LanesOf(stopped))
        {
            if (frame[lanes.Time, lane] >= integrator.Until)
            {
                finished |= 1 << lane;
                foreach (var observer in integrator.Observers)
                {
                    observer.Report(frame, lane, jobs);
                }
            }
        }

        if (finished != stopped)
        {
            lanes.Choose(frame, stopped & ~finished);
            Launch(stopped & ~finished);
        }

        return finished;
    }

    private void Fail(int lane, Failure failure, LaneJobs jobs)
    {
        LastFailure = (frame[lanes.Time, lane], frame[lanes.Step, lane]);
        foreach (var column in integrator.Columns)
        {
            jobs.Fail(column, lane, failure);
        }
    }
}
