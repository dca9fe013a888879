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
    private readonly SlotVariable scale;
    private readonly SlotVariable step;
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
        scale = builder.NewVariable();
        step = builder.NewVariable();
        var values = lanes.Dynamics.Symbols.Zip(LaneState.Values(present)).ToDictionary();
        values[TaylorForm.Unit] = unit;
        levels = [.. form.Levels.Select(terms => BuildLevel(terms, values))];
        rates = builder.Add(nextSlots.Assign(ExprGraph.Substitute(form.Rates, values).Select(rate => scale * rate)));
    }

    /// <param name="routine">What collects the step's work.</param>
    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its derivative is taken.</param>
    public TaylorStep Step(RoutineBuilder routine, Expr size, Func<Expr, int, Expr> settle)
    {
        var rises = lanes.Builder.NewVariables(present.Length);
        var start = Slots.Of(lanes.State);
        var riseSlots = Slots.Of(rises);
        routine.Then([step.Assign(size)]);
        routine.Then(frame =>
        {
            Expand(frame, start);
            SeriesLoops.SumAtEnd(frame[lanes.DenseSlots], frame[start], frame[presentSlots], frame[riseSlots]);
        });
        routine.Then(present.Select((slot, i) => slot.Assign(settle(slot, i))));
        routine.Then(Evaluate);
        return new TaylorStep(
            new Instant(LaneState.Values(present), LaneState.Values(next), lanes.Time + size),
            [.. next.Zip(rises, (derivative, rise) => (step.Value * derivative) - rise)],
            Array.ConvertAll(lanes.Dense, terms => terms[^1].Value),
            new RoutineBuilder(lanes.Builder).Finish([]),
            Rates);
    }

    private Expr[] Rates(RoutineBuilder routine, Expr[] state, Expr time)
    {
        routine.Then(presentSlots.Assign(state));
        routine.Then(Evaluate);
        return LaneState.Values(next);
    }

    /// <summary>Puts the terms of the series in the slots of dense output.</summary>
    private void Expand(Frame frame, Slots start)
    {
        var terms = frame[lanes.DenseSlots];
        var from = frame[presentSlots];
        var to = frame[nextSlots];
        var steps = frame[step.Slot];
        var scales = frame[scale.Slot];
        frame[start].CopyTo(from);
        for (var order = 0; order < lanes.DenseForm.Terms; order++)
        {
            var share = 1.0 / (order + 1);
            for (var lane = 0; lane < scales.Length; lane++)
            {
                scales[lane] = share * steps[lane];
            }

            Run(frame, order);
            SeriesLoops.CopyTwice(to, from, terms.Slice(order * to.Length, to.Length));
        }
    }

    /// <summary>At order 0 and a scale of 1, the kernels are just the equations.</summary>
    private void Evaluate(Frame frame)
    {
        frame[scale.Slot].Fill(1);
        Run(frame, order: 0);
    }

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

    private sealed record Level(Kernel Operands, Batch? Products, Batch? Quotients);

    private sealed record Batch(Slots Left, Slots Right, Slots History, Slots Result);
}
