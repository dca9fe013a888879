using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Reads formulas from the dense output at given times. A time at which a step ends is left to the next step, so that
/// what is read there is the value after any event.
/// </summary>
internal abstract class Sampler : Observer
{
    // One reading is a chain of dependent operations, so a few at once take little longer. That pays where there are
    // many times, and the formulas are short enough to be compiled that often.
    private const int MaxBatch = 4;
    private const int MinTimesForBatch = 12;
    private const int MaxComponentsForBatch = 8;

    private readonly Expr[] formulas;
    private readonly double[] listed;
    private readonly SlotVariable[] upcoming;
    private readonly int dueCount;
    private readonly Expr nextTime;
    private readonly Memory[] memories;
    private readonly Kernel read;

    protected Sampler(LaneState lanes, Expr[] formulas, SampleTimes times)
    {
        Lanes = lanes;
        this.formulas = formulas;
        var isBatched = times.Listed.Length >= MinTimesForBatch
            && lanes.Dynamics.ComponentsIn(formulas).Length <= MaxComponentsForBatch;
        Batch = isBatched ? MaxBatch : 1;
        upcoming = lanes.Builder.NewVariables(Batch + 1);
        Taken = lanes.Builder.NewVariable();
        Values = lanes.Builder.Results(formulas.Length * Batch);
        dueCount = lanes.NewSlot();

        var increases = ExprGraph.InOrder(formulas).Where(node => node.Op == Op.Increase).GroupBy(node => node[1]);
        memories = [.. increases.Select(group => new Memory(lanes, [.. group], times.Earlier(group.Key), Batch))];
        times = times.Resolved();
        listed = [.. times.Listed, .. upcoming.Select(_ => double.PositiveInfinity)];
        var actual = Array.ConvertAll(upcoming, slot => Expr.If(
            slot.Value < double.PositiveInfinity, times.Actual(slot), slot));
        nextTime = actual[0];

        // The last step of a run has no length, and takes in its own time.
        var hasLength = lanes.PreviousTime.Value < lanes.Time;
        var limit = lanes.Time * Expr.If(hasLength, 1 - SwitchFinder.SameMoment, 1 + SwitchFinder.SameMoment);
        Expr[][] readings = [.. actual[..Batch].Select(Read)];
        read = lanes.Builder.Add(
            [
                .. Values.Assign(formulas.SelectMany((_, formula) => readings.Select(values => values[formula]))),
                new Store(dueCount, Expr.Sum(actual[..Batch].Select(time => time < limit))),
            ],
            actual[Batch] < limit);
    }

    public override IEnumerable<Expr> Formulas => formulas;

    protected LaneState Lanes { get; }

    /// <summary>How many times have been read.</summary>
    protected SlotVariable Taken { get; }

    /// <summary>How many times are read at once.</summary>
    protected int Batch { get; }

    /// <summary>The first formula at each of the times that are being read, then the second, and so on.</summary>
    protected Slots Values { get; }

    public override IEnumerable<Store> Reset() =>
    [
        .. upcoming.Select((slot, i) => slot.AssignIf(Lanes.IsChosen, listed[i])), Taken.AssignIf(Lanes.IsChosen, 0),
        .. memories.SelectMany(memory => memory.Reset()),
    ];

    public override Expr Alert(Instant before, Instant after) => memories.Aggregate(
        nextTime < after.Time * (1 - SwitchFinder.SameMoment), (any, memory) => any | memory.Alert(before, after));

    public override int Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        foreach (var memory in memories)
        {
            memory.Examine(frame, alerted, jobs);
        }

        var taken = frame[Taken.Slot];
        var counts = frame[dueCount];
        var times = frame[new Slots(upcoming[0].Slot, upcoming.Length)];
        while (alerted != 0)
        {
            foreach (var memory in memories)
            {
                memory.Recall(frame, alerted, taken);
            }

            var hasMore = read.Run(frame);
            foreach (var lane in new LanesOf(alerted))
            {
                var first = double.ConvertToIntegerNative<int>(taken[lane]);
                var count = double.ConvertToIntegerNative<int>(counts[lane]);
                taken[lane] += counts[lane];
                for (int at = lane, index = first + count; at < times.Length; at += taken.Length, index++)
                {
                    times[at] = listed[index];
                }

                Take(frame, lane, first, count, jobs);
            }

            alerted &= hasMore;
        }

        return 0;
    }

    /// <summary>Uses a lane's first few values of each formula, which are of the times from an index on.</summary>
    protected abstract void Take(Frame frame, int lane, int first, int count, LaneJobs jobs);

    private Expr[] Read(Expr time, int place)
    {
        var earlier = memories.SelectMany(memory => memory.Increases.Zip(memory.Recalled(place))).ToDictionary();
        var present = ExprGraph.Rewrite(formulas, (written, node) => written.Op == Op.Increase
            ? Expr.If(node[1] >= 0, node[0] - earlier[written], double.NaN)
            : node);
        var fraction = Expr.Min(Expr.Max((time - Lanes.PreviousTime) * (1 / Lanes.LastStep), 0), 1);
        return Lanes.Within(present, fraction, time);
    }

    /// <summary>Keeps the earlier values that some increases over one span count from.</summary>
    private sealed class Memory(LaneState lanes, Expr[] increases, SampleTimes times, int recalledAtOnce)
        : Sampler(lanes, Array.ConvertAll(increases, increase => increase[0]), times)
    {
        // Both hold all the increases of one time, and then those of the next.
        private readonly Slots kept = lanes.Builder.Results((times.Listed.Length + recalledAtOnce) * increases.Length);
        private readonly SlotVariable[] recalled = lanes.Builder.NewVariables(recalledAtOnce * increases.Length);

        public Expr[] Increases { get; } = increases;

        public IEnumerable<Expr> Recalled(int place) =>
            LaneState.Values(recalled).Skip(place * Increases.Length).Take(Increases.Length);

        public void Recall(Frame frame, int lanes, ReadOnlySpan<double> indices)
        {
            foreach (var lane in new LanesOf(lanes))
            {
                var first = kept[(int)indices[lane] * Increases.Length];
                for (var i = 0; i < recalled.Length; i++)
                {
                    frame[recalled[i], lane] = frame[first + i, lane];
                }
            }
        }

        protected override void Take(Frame frame, int lane, int first, int count, LaneJobs jobs)
        {
            for (var i = 0; i < Increases.Length; i++)
            {
                for (var k = 0; k < count; k++)
                {
                    frame[kept[((first + k) * Increases.Length) + i], lane] = frame[Values[(i * Batch) + k], lane];
                }
            }
        }
    }
}
