using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>When a sampler reads.</summary>
/// <param name="Listed">Times that never fall.</param>
/// <param name="Rows">The times of the rows that <c>increase(x)</c> counts from.</param>
internal sealed record SampleTimes(double[] Listed, double[] Rows)
{
    /// <summary>The time of a reading from its listed time, where that depends on the scenario.</summary>
    public Func<Expr, Expr> Actual { get; init; } = listed => listed;

    /// <summary>One time. A negative one is never reached.</summary>
    public static SampleTimes Once(Expr time, double[] rows) =>
        new([0], rows) { Actual = listed => listed + Expr.If(time >= 0, time, double.PositiveInfinity) };

    /// <summary>The times from which an increase over a span counts. A span of 0 stands for the row before.</summary>
    public SampleTimes Earlier(Expr span) => this with
    {
        Actual = listed => span.IsZero
            ? Increases.LastRow(Rows, Actual(listed) * (1 - SwitchFinder.SameMoment))
            : Expr.Max(Actual(listed) - span, 0),
    };
}

/// <summary>
/// Reads formulas from the dense output at given times. A time at which a step ends is left to the next step, so that
/// what is read there is the value after any event.
/// </summary>
internal abstract class Sampler : Observer
{
    private readonly Expr[] formulas;
    private readonly double[] listed;
    private readonly SlotVariable next;
    private readonly Expr time;
    private readonly Memory[] memories;
    private readonly Kernel read;

    protected Sampler(LaneState lanes, Expr[] formulas, SampleTimes times)
    {
        Lanes = lanes;
        this.formulas = formulas;
        listed = [.. times.Listed, double.PositiveInfinity];
        next = lanes.Builder.NewVariable();
        Taken = lanes.Builder.NewVariable();
        Values = lanes.Builder.Results(formulas.Length);
        time = times.Actual(next);
        if (!time.Equals(next.Value))
        {
            time = Expr.If(next.Value < double.PositiveInfinity, time, next);
        }

        var increases = ExprGraph.InOrder(formulas).Where(node => node.Op == Op.Increase).GroupBy(node => node[1]);
        memories = [.. increases.Select(group => new Memory(lanes, [.. group], times.Earlier(group.Key)))];
        var earlier = memories.SelectMany(memory => memory.Increases.Zip(memory.Recalled)).ToDictionary();
        var present = ExprGraph.Rewrite(formulas, (written, node) => written.Op == Op.Increase
            ? Expr.If(node[1] >= 0, node[0] - earlier[written], double.NaN)
            : node);

        // The last step of a run has no length, and takes in its own time.
        var hasLength = lanes.PreviousTime.Value < lanes.Time;
        var isDue = time < lanes.Time * Expr.If(hasLength, 1 - SwitchFinder.SameMoment, 1 + SwitchFinder.SameMoment);
        var fraction = Expr.Min(Expr.Max((time - lanes.PreviousTime) / lanes.LastStep, 0), 1);
        read = lanes.Builder.Add(Values.Assign(lanes.Within(present, fraction, time)), isDue);
    }

    public override IEnumerable<Expr> Formulas => formulas;

    protected LaneState Lanes { get; }

    /// <summary>How many times have been read.</summary>
    protected SlotVariable Taken { get; }

    /// <summary>The formulas at the time that is being read.</summary>
    protected Slots Values { get; }

    public override IEnumerable<Store> Reset() =>
    [
        next.AssignIf(Lanes.IsChosen, listed[0]), Taken.AssignIf(Lanes.IsChosen, 0),
        .. memories.SelectMany(memory => memory.Reset()),
    ];

    public override Expr Alert(Instant before, Instant after) => memories.Aggregate(
        time < after.Time * (1 - SwitchFinder.SameMoment), (any, memory) => any | memory.Alert(before, after));

    public override int Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        foreach (var memory in memories)
        {
            memory.Examine(frame, alerted, jobs);
        }

        var taken = frame[Taken.Slot];
        var times = frame[next.Slot];
        while (true)
        {
            foreach (var memory in memories)
            {
                memory.Recall(frame, alerted, taken);
            }

            alerted &= read.Run(frame);
            if (alerted == 0)
            {
                return 0;
            }

            Take(frame, alerted, taken, jobs);
            foreach (var lane in new LanesOf(alerted))
            {
                times[lane] = listed[(int)++taken[lane]];
            }
        }
    }

    /// <summary>Uses the values of some lanes, each at the time whose index is given.</summary>
    protected abstract void Take(Frame frame, int lanes, ReadOnlySpan<double> indices, LaneJobs jobs);

    /// <summary>Keeps the earlier values that some increases over one span count from.</summary>
    private sealed class Memory(LaneState lanes, Expr[] increases, SampleTimes times)
        : Sampler(lanes, Array.ConvertAll(increases, increase => increase[0]), times)
    {
        private readonly Slots kept = lanes.Builder.Results((times.Listed.Length + 1) * increases.Length);

        public Expr[] Increases { get; } = increases;

        public SlotVariable[] Recalled { get; } = lanes.Builder.NewVariables(increases.Length);

        public void Recall(Frame frame, int lanes, ReadOnlySpan<double> indices)
        {
            foreach (var lane in new LanesOf(lanes))
            {
                for (var i = 0; i < Recalled.Length; i++)
                {
                    frame[Recalled[i], lane] = frame[kept[((int)indices[lane] * Recalled.Length) + i], lane];
                }
            }
        }

        protected override void Take(Frame frame, int lanes, ReadOnlySpan<double> indices, LaneJobs jobs)
        {
            foreach (var lane in new LanesOf(lanes))
            {
                for (var i = 0; i < Recalled.Length; i++)
                {
                    frame[kept[((int)indices[lane] * Recalled.Length) + i], lane] = frame[Values[i], lane];
                }
            }
        }
    }
}
