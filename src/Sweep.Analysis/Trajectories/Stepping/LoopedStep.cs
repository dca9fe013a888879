using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// A large model's step: loops over the components, and one kernel of the equations that all stages share.
/// </summary>
internal sealed class LoopedStep : ExplicitStep
{
    private readonly SharedRates rates;
    private readonly RoutineBuilder routine;
    private readonly List<Slots> stages;

    public LoopedStep(
        ExplicitMethod method,
        LaneState lanes,
        SharedRates rates,
        RoutineBuilder routine,
        Expr size,
        Func<Expr, int, Expr>? settle)
        : base(method, lanes, size)
    {
        this.rates = rates;
        this.routine = routine;
        var start = Slots.Of(lanes.State);
        var trial = rates.Readable("trial");
        var trialDerivatives = rates.Readable("trial derivatives");
        stages = [Slots.Of(lanes.Derivatives)];
        routine.Then([rates.Step.Assign(size)]);
        foreach (var stage in method.Stages)
        {
            var left = method.Stages.Count - stages.Count;
            AddSum(routine, stage.Weights, stages, start, Slots.Of(rates.State));
            if (left == 1)
            {
                routine.Copy(Slots.Of(rates.State), Slots.Of(trial));
            }
            else if (left == 0 && settle is not null)
            {
                routine.Then(lanes.All, i => rates.State[i].Assign(settle(rates.State[i], i)));
            }

            // The last stage stays where the kernel left it.
            var kept = left switch
            {
                0 => Slots.Of(rates.Derivatives),
                1 => Slots.Of(trialDerivatives),
                _ => rates.Stage(stages.Count),
            };
            AddRates(routine, lanes.Time, stage.Node, kept);
            stages.Add(kept);
        }

        End = new Instant(LaneState.Values(rates.State), LaneState.Values(rates.Derivatives), lanes.Time + size);
        LastTrial = new Instant(LaneState.Values(trial), LaneState.Values(trialDerivatives), End.Time);
    }

    public override Instant End { get; }

    protected override Instant LastTrial { get; }

    public override Expr[] ErrorRates(double[] weights)
    {
        var errors = rates.Readable(weights);
        var slots = Slots.Of(errors);
        var sum = SumOf(weights, stages, 0);
        var block = Holding(stages);
        double[] ones = [1];
        routine.Then(frame => sum.Run(frame[block], ones, frame[rates.Zeros], frame[slots]));
        return LaneState.Values(errors);
    }

    public override (IEnumerable<Store> Stores, Routine Interpolate) Interpolation(IReadOnlyList<int> observed)
    {
        var dense = new RoutineBuilder(Lanes.Builder);
        List<Slots> kept = [Slots.Of(Lanes.PreviousDerivatives), .. stages[1..^1], Slots.Of(Lanes.Derivatives)];
        if (observed.Count > 0)
        {
            dense.Then([rates.Step.Assign(Lanes.LastStep)]);
            foreach (var stage in Method.DenseStages)
            {
                AddSum(dense, stage.Weights, kept, Slots.Of(Lanes.PreviousState), Slots.Of(rates.State));
                kept.Add(rates.Stage(kept.Count));
                AddRates(dense, Lanes.PreviousTime, stage.Node, kept[^1]);
            }

            // One loop covers the observed components and all that lie between them.
            var first = observed[0];
            foreach (var (index, row) in Method.Dense.Index())
            {
                var terms = new Slots(Lanes.DenseSlots(HermiteTerms + index)[first], observed[^1] + 1 - first);
                AddSum(dense, row, kept, rates.Zeros, terms, first);
            }
        }

        return (
            Remembered(observed).SelectMany(Lanes.Remember),
            dense.Finish(
                observed.SelectMany(i => Lanes.Dense(i).Zip(Hermite(i), (slot, value) => slot.Assign(value)))));
    }

    /// <summary>The slots from the frame's first to the last that any of some stages has.</summary>
    private static Slots Holding(List<Slots> terms) => new(0, terms.Max(term => term.First + term.Count));

    private StageSum SumOf(double[] weights, List<Slots> terms, int first) =>
        new(weights.Select((weight, stage) => (weight, terms[stage][first] * Lanes.Builder.Lanes)));

    private void AddSum(
        RoutineBuilder into, double[] weights, List<Slots> terms, Slots start, Slots result, int first = 0)
    {
        var sum = SumOf(weights, terms, first);
        var block = Holding(terms);
        var step = rates.Step.Slot;
        into.Then(frame => sum.Run(frame[block], frame[step], frame[start], frame[result]));
    }

    private void AddRates(RoutineBuilder into, SlotVariable start, double node, Slots result)
    {
        if (rates.UsesTime)
        {
            into.Then([rates.Time.Assign(start + (node * rates.Step.Value))]);
        }

        into.Then(rates.Kernel);
        if (result != Slots.Of(rates.Derivatives))
        {
            into.Copy(Slots.Of(rates.Derivatives), result);
        }
    }
}
