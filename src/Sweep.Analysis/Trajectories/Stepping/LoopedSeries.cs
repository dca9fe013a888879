using System.Runtime.InteropServices;
using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// A large model's Taylor step. The same few kernels serve every order: one for the operands of each level of
/// nonlinear terms, and one for the equations. Plain loops between them multiply and divide the series.
/// </summary>
internal sealed class LoopedSeries
{
    private readonly LaneState lanes;
    private readonly SlotVariable[] present;
    private readonly SlotVariable[] next;
    private readonly SlotVariable unit;
    private readonly Level[] levels;
    private readonly Kernel rates;
    private readonly Slots presentSlots;
    private readonly Slots nextSlots;

    public LoopedSeries(TaylorForm form, LaneState lanes)
    {
        this.lanes = lanes;
        var builder = lanes.Builder;
        present = builder.NewVariables(lanes.State.Length);
        next = builder.NewVariables(lanes.State.Length);
        presentSlots = Slots.Of(present);
        nextSlots = Slots.Of(next);
        unit = builder.NewVariable();
        var values = lanes.Dynamics.Symbols.Zip(LaneState.Values(present)).ToDictionary();
        values[TaylorForm.Unit] = unit;
        levels = [.. form.Levels.Select(terms => BuildLevel(terms, values))];
        rates = builder.Add(nextSlots.Assign(ExprGraph.Substitute(form.Rates, values)));
    }

    /// <param name="routine">What collects the step's work.</param>
    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its derivative is taken.</param>
    /// <param name="observed">The components that need dense output.</param>
    public TaylorStep Step(RoutineBuilder routine, Expr size, Func<Expr, int, Expr> settle, IReadOnlyList<int> observed)
    {
        var step = lanes.Builder.NewVariable();
        var changes = lanes.Builder.NewVariables(present.Length);
        var rises = lanes.Builder.NewVariables(present.Length);
        var lastTerms = lanes.Builder.NewVariables(present.Length);

        // One copy covers the observed components and all that lie between them.
        var dense = observed.Count == 0 ? default : new Slots(observed[0], observed[^1] + 1 - observed[0]);
        var sums = new Sums(Slots.Of(lanes.State), step.Slot, Slots.Of(changes), Slots.Of(rises), dense);
        routine.Then([step.Assign(size)]);
        routine.Then(frame => Expand(frame, sums));
        routine.Copy(presentSlots, Slots.Of(lastTerms));
        routine.Then(lanes.All, i => present[i].Assign(settle(lanes.State[i].Value + changes[i], i)));
        routine.Then(frame => Run(frame, order: 0));
        return new TaylorStep(
            new Instant(LaneState.Values(present), LaneState.Values(next), lanes.Time + size),
            i => (step.Value * next[i]) - rises[i],
            LaneState.Values(lastTerms),
            new RoutineBuilder(lanes.Builder).Finish([]),
            Rates);
    }

    // At order 0, the kernels are just the equations.
    private Expr[] Rates(RoutineBuilder routine, Expr[] state, Expr time)
    {
        routine.Then(lanes.All, i => present[i].Assign(state[i]));
        routine.Then(frame => Run(frame, order: 0));
        return LaneState.Values(next);
    }

    private void Expand(Frame frame, Sums sums)
    {
        // The last step or launch ended with order 0, and that was at the start unless a lane was rejected.
        var terms = frame[presentSlots];
        if (!MemoryMarshal.AsBytes(terms).SequenceEqual(MemoryMarshal.AsBytes(frame[sums.Start])))
        {
            frame[sums.Start].CopyTo(terms);
            Run(frame, order: 0);
        }

        var changes = frame[sums.Changes];
        var rises = frame[sums.Rises];
        changes.Clear();
        rises.Clear();
        var observed = frame[sums.Observed with { First = presentSlots[sums.Observed.First] }];
        for (var order = 1; order <= lanes.DenseForm.Terms; order++)
        {
            SeriesLoops.Integrate(order, frame[sums.Step], frame[nextSlots], terms, changes, rises);
            observed.CopyTo(frame[sums.Observed with { First = lanes.DenseSlots(order - 1)[sums.Observed.First] }]);
            if (order < lanes.DenseForm.Terms)
            {
                Run(frame, order);
            }
        }
    }

    /// <summary>Works out a coefficient of the equations from that of the components.</summary>
    private void Run(Frame frame, int order)
    {
        frame[unit.Slot].Fill(order == 0 ? 1 : 0);
        foreach (var level in levels)
        {
            level.Operands.Run(frame);
            if (level.Products is { } p)
            {
                SeriesLoops.Multiply(order, frame[p.Left], frame[p.Right], frame[p.History], frame[p.Result]);
            }

            if (level.Quotients is { } q)
            {
                SeriesLoops.Divide(order, frame[q.Left], frame[q.Right], frame[q.History], frame[q.Result]);
            }
        }

        rates.Run(frame);
    }

    private Level BuildLevel(IReadOnlyList<NonlinearTerm> terms, Dictionary<Expr, Expr> values)
    {
        List<Store> stores = [];
        var products = BuildBatch([.. terms.Where(term => !term.IsQuotient)], values, stores);
        var quotients = BuildBatch([.. terms.Where(term => term.IsQuotient)], values, stores);
        return new Level(lanes.Builder.Add(stores), products, quotients);
    }

    /// <summary>Gives slots to terms of one kind, and adds their results and the stores of their operands.</summary>
    private Batch? BuildBatch(NonlinearTerm[] terms, Dictionary<Expr, Expr> values, List<Store> stores)
    {
        if (terms.Length == 0)
        {
            return null;
        }

        var builder = lanes.Builder;
        var count = SeriesLoops.InWholeBlocks(terms.Length * builder.Lanes) / builder.Lanes;
        var operands = builder.Results(2 * count);
        var results = builder.NewVariables(count);
        var batch = new Batch(
            operands with { Count = count },
            new Slots(operands[count], count),
            builder.Results(2 * count * lanes.DenseForm.Terms),
            Slots.Of(results));
        var formulas = ExprGraph.Substitute([.. terms.Select(t => t.Left), .. terms.Select(t => t.Right)], values);
        stores.AddRange(batch.Left.Assign(formulas[..terms.Length]));
        stores.AddRange(batch.Right.Assign(formulas[terms.Length..]));
        for (var i = 0; i < terms.Length; i++)
        {
            values[terms[i].Symbol] = results[i];
        }

        return batch;
    }

    /// <summary>The slots of a step, with the range of the observed components counted from 0.</summary>
    private sealed record Sums(Slots Start, int Step, Slots Changes, Slots Rises, Slots Observed);

    private sealed record Level(Kernel Operands, Batch? Products, Batch? Quotients);

    private sealed record Batch(Slots Left, Slots Right, Slots History, Slots Result);
}
