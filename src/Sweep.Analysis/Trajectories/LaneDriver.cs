using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Analysis.Trajectories.Stops;
using Sweep.Kernels;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Feeds scenarios through the lanes of an <see cref="Integrator"/>, refilling each lane as soon as it ends. It touches
/// only lanes that raised their own flag, so no scenario's steps or results depend on its neighbours.
/// </summary>
internal sealed class LaneDriver
{
    private readonly Integrator integrator;
    private readonly Frame frame;
    private readonly LaneState lanes;
    private readonly IStepper stepper;
    private readonly StopHandler? stops;
    private LaneJobs? lastJobs;

    public LaneDriver(Integrator integrator)
    {
        this.integrator = integrator;
        frame = integrator.Program.CreateFrame();
        lanes = integrator.Lanes;
        stepper = integrator.Stepper;
        stops = integrator.Stops is { } kernels ? new StopHandler(integrator, kernels, frame) : null;
    }

    /// <summary>The scenarios of the last run that must start again, with what they need.</summary>
    public List<(int Scenario, Abilities Needs)> Unfinished { get; } = [];

    /// <summary>Why, when and at what step size the last failed scenario of the last run stopped.</summary>
    public (Failure Failure, double Time, double Step)? LastFailure { get; private set; }

    public void Run(ScenarioBlock block, List<int> scenarios, CancellationToken cancellation)
    {
        Unfinished.Clear();
        LastFailure = null;
        var jobs = lastJobs?.Block == block ? lastJobs : new LaneJobs(block, frame.Lanes);
        lastJobs = jobs;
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
        for (var input = 0; input < lanes.Inputs.Count; input++)
        {
            frame[lanes.Inputs[input], lane] = jobs.Block.Input(input)[scenario];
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
        foreach (var lane in new LanesOf(refused))
        {
            Abandon(lane, new Verdict(Failure.NegativeInitialState), jobs);
        }

        if (stops is not null)
        {
            refused |= Abandon(stops, stops.Start(filled & ~refused), jobs);
            lanes.Choose(frame, filled & ~refused);
        }

        stepper.Launch(frame, filled & ~refused);
        integrator.AtBoundary.Run(frame);
        return refused;
    }

    /// <summary>Deals with the flagged lanes, and returns those whose scenario is over.</summary>
    private int Attend(int flagged, LaneJobs jobs)
    {
        var isInterpolated = false;
        var cut = 0;
        foreach (var (observer, wants) in integrator.Alerts)
        {
            if ((wants.Run(frame) & flagged) is var alerted and not 0)
            {
                if (!isInterpolated)
                {
                    stepper.Interpolate(frame);
                    isInterpolated = true;
                }

                cut |= observer.Examine(frame, alerted, jobs);
            }
        }

        var spent = cut != 0 && stepper.ChecksEveryStop ? cut : 0;
        var stopped = cut;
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
            if (verdict != default)
            {
                abandoned |= 1 << lane;
                Abandon(
                    lane, verdict with { Failure = stops?.Explain(lane, verdict.Failure) ?? verdict.Failure }, jobs);
            }
        }

        return abandoned;
    }

    /// <summary>Takes lanes through their stop, and returns those whose scenario is over.</summary>
    private int Arrive(int stopped, LaneJobs jobs)
    {
        lanes.Choose(frame, stopped);
        integrator.AtBoundary.Run(frame);
        if (stops is null)
        {
            Finish(stopped, jobs);
            return stopped;
        }

        var abandoned = Abandon(stops, stops.Pass(stopped), jobs);
        var passed = stopped & ~abandoned;
        lanes.Choose(frame, passed);
        integrator.AtBoundary.Run(frame);
        var finished = 0;
        foreach (var lane in new LanesOf(passed))
        {
            finished |= frame[lanes.Time, lane] >= integrator.Until ? 1 << lane : 0;
        }

        if (finished != passed)
        {
            lanes.Choose(frame, passed & ~finished);
            stepper.Launch(frame, passed & ~finished);
        }

        if (finished != 0)
        {
            lanes.Choose(frame, finished);
            Finish(finished, jobs);
        }

        return finished | abandoned;
    }

    /// <summary>Reports the chosen lanes, which have reached the end.</summary>
    private void Finish(int finished, LaneJobs jobs)
    {
        if (integrator.Samplers.Length > 0)
        {
            integrator.StandStill.Run(frame);
            foreach (var sampler in integrator.Samplers)
            {
                sampler.Examine(frame, finished, jobs);
            }
        }

        foreach (var lane in new LanesOf(finished))
        {
            foreach (var observer in integrator.Observers)
            {
                observer.Report(frame, lane, jobs);
            }
        }
    }

    private int Abandon(StopHandler handler, int abandoned, LaneJobs jobs)
    {
        foreach (var lane in new LanesOf(abandoned))
        {
            Abandon(lane, handler.VerdictOf(lane), jobs);
        }

        return abandoned;
    }

    // For a scenario that will start again, this clears any failure that the first attempt left.
    private void Abandon(int lane, Verdict verdict, LaneJobs jobs)
    {
        foreach (var column in integrator.Columns)
        {
            jobs.Fail(column, lane, verdict.Failure);
        }

        if (verdict.Needs != Abilities.None)
        {
            Unfinished.Add((jobs.Scenarios[lane], verdict.Needs));
        }
        else
        {
            LastFailure = (verdict.Failure, frame[lanes.Time, lane], frame[lanes.Step, lane]);
        }
    }
}
