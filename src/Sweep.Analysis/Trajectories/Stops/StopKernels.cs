using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;

namespace Sweep.Analysis.Trajectories.Stops;

/// <summary>The compiled parts of a system that act between steps: its switch times, switches and events.</summary>
internal sealed class StopKernels
{
    public StopKernels(LaneState lanes, TrajectoryPlan plan)
    {
        var dynamics = lanes.Dynamics;
        var builder = lanes.Builder;
        Phase = lanes.SlotOf(SwitchFinder.Phase);
        SwitchTimes = builder.Results(dynamics.SwitchTimes.Count);
        FindSwitchTimes = builder.Add(SwitchTimes.Assign(dynamics.SwitchTimes));
        Sides = dynamics.Switches.Count > 0 ? new SwitchSides(lanes, plan) : null;
        Events = [.. dynamics.Events.Select(source => new Event(lanes, source))];
        var triggers = Events.SelectMany(item => item.Triggers).ToArray();
        var values = lanes.At([.. triggers.Select(trigger => trigger.Formula)], lanes.Now);
        ReadTriggers = builder.Add(triggers.Zip(values, (trigger, value) => new Store(trigger.Slot, value)));
        Held = [.. dynamics.System.Held.Select(value => lanes.SlotOf(value.Symbol))];
        Starts = builder.Results(Held.Length);
        ReadStarts = builder.Add(Starts.Assign(dynamics.System.Held.Select(value => value.Initial)));
    }

    public int Phase { get; }

    public Slots SwitchTimes { get; }

    public Kernel FindSwitchTimes { get; }

    public SwitchSides? Sides { get; }

    public Event[] Events { get; }

    public Kernel ReadTriggers { get; }

    /// <summary>The slots of the parameters that events set.</summary>
    public int[] Held { get; }

    /// <summary>Their initial values, once <see cref="ReadStarts"/> has run.</summary>
    public Slots Starts { get; }

    public Kernel ReadStarts { get; }

    public static bool AreNeededBy(Dynamics dynamics) =>
        dynamics.SwitchTimes.Count + dynamics.Switches.Count + dynamics.Events.Count + dynamics.System.Held.Count > 0;
}
