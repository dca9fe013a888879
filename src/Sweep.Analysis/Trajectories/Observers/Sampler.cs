using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>Reads formulas from the dense output at each of some rising times.</summary>
internal abstract class Sampler : Observer
{
    private readonly Expr[] formulas;
    private readonly double[] times;
    private readonly Expr firstTime;
    private readonly SlotVariable nextTime;
    private readonly Slots values;
    private readonly Kernel read;

    /// <param name="lanes">The trajectories.</param>
    /// <param name="formulas">What is read.</param>
    /// <param name="firstTime">The first time, which may depend on the scenario.</param>
    /// <param name="laterTimes">The times after it.</param>
    protected Sampler(LaneState lanes, Expr[] formulas, Expr firstTime, IEnumerable<double> laterTimes)
    {
        Lanes = lanes;
        this.formulas = formulas;
        this.firstTime = firstTime;
        times = [.. laterTimes, double.PositiveInfinity];
        nextTime = lanes.Builder.NewVariable();
        Taken = lanes.Builder.NewVariable();
        values = lanes.Builder.Results(formulas.Length);
        read = lanes.Builder.Add(values.Assign(lanes.Within(formulas, (nextTime.Value - lanes.PreviousTime) / lanes.LastStep, nextTime)));
    }

    public override IEnumerable<Expr> Formulas => formulas;

    protected LaneState Lanes { get; }

    /// <summary>How many times have been read.</summary>
    protected SlotVariable Taken { get; }

    public override IEnumerable<Store> Reset() =>
        [nextTime.AssignIf(Lanes.IsChosen, Expr.If(firstTime >= 0, firstTime, double.PositiveInfinity)), Taken.AssignIf(Lanes.IsChosen, 0)];

    public override Expr Alert(Instant before, Instant after) => nextTime.Value <= after.Time;

    public override void Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        var taken = frame[Taken.Slot];
        var next = frame[nextTime.Slot];
        var now = frame[Lanes.Time.Slot];
        while (alerted != 0)
        {
            read.Run(frame);
            foreach (var lane in new LanesOf(alerted))
            {
                var index = (int)taken[lane]++;
                Take(frame, lane, index, values, jobs);
                next[lane] = times[index];
                alerted &= next[lane] <= now[lane] ? -1 : ~(1 << lane);
            }
        }
    }

    /// <summary>Uses a lane's values at the time with that index.</summary>
    protected abstract void Take(Frame frame, int lane, int index, Slots values, LaneJobs jobs);
}
