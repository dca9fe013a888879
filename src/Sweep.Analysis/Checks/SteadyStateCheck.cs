using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Checks;

/// <summary>
/// Checks a steady state before it is reported: its signs, its totals, and each rate against the size of its terms. It
/// compiles the equations as the model wrote them, and uses nothing of the search that found the state. Threads share
/// it.
/// </summary>
internal sealed class SteadyStateCheck
{
    /// <summary>
    /// Far above what a search leaves, and what eight digits in a <c>dfe</c> line do, and far below any real slip.
    /// </summary>
    public const double Tolerance = 1e-7;

    private readonly Slots inputSlots;
    private readonly Slots stateSlots;
    private readonly Slots referenceSlots;
    private readonly SizedSlots rates;
    private readonly SizedSlots totals;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="states">Some states whose equations use no others.</param>
    /// <param name="laws">The weights of each conserved total.</param>
    public SteadyStateCheck(ModelFamily family, IReadOnlyList<State> states, IReadOnlyList<Expr[]> laws)
    {
        Expr[] reference = [.. states.Select(state => Expr.Variable("#reference " + state.Name))];
        var builder = new KernelBuilder(width: 1);
        inputSlots = builder.Varying(family.Varied);
        stateSlots = builder.Varying([.. states.Select(state => state.Symbol)]);
        referenceSlots = builder.Varying(reference);
        var results = new SparseResults(builder, family);
        rates = results.AddWithSizes(
            ExprGraph.Substitute(
                [.. states.Select(state => state.Rate)], new Dictionary<Expr, Expr> { [Expr.Time] = Expr.Zero }));
        totals = results.AddWithSizes(
            [.. laws.Select(weights =>
                Expr.Sum(weights.Select((weight, i) => weight * (states[i].Symbol - reference[i]))))]);
        kernel = results.ToKernel();
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Says what is wrong with a state, if anything.</summary>
    /// <param name="frame">The thread's own.</param>
    /// <param name="inputs">The family's varied inputs.</param>
    /// <param name="state">The state, which may go on with other numbers.</param>
    /// <param name="reference">A state that has the due totals.</param>
    /// <param name="tolerance">The share of its terms that a rate or a total may be off by.</param>
    public Failure Run(
        Frame frame,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> reference,
        double tolerance = Tolerance)
    {
        foreach (var value in state[..stateSlots.Count])
        {
            if (!(value >= 0))
            {
                return Failure.NegativeEquilibrium;
            }
        }

        Evaluate(frame, inputs, state, reference);
        return !Balance(frame[totals.Values], frame[totals.Sizes], tolerance) ? Failure.TotalNotKept
            : !Balance(frame[rates.Values], frame[rates.Sizes], tolerance) ? Failure.RatesNotBalanced
            : Failure.None;
    }

    /// <summary>
    /// The same for a state on a switch, from points just either side of it. Some mix of their rates must vanish.
    /// </summary>
    public Failure RunOnSwitch(
        Frame frame,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> above,
        ReadOnlySpan<double> reference)
    {
        if (Run(frame, inputs, below, reference) is var failure and not (Failure.None or Failure.RatesNotBalanced))
        {
            return failure;
        }

        double[] first = [.. frame[rates.Values]];
        double[] sizes = [.. frame[rates.Sizes]];
        Evaluate(frame, inputs, above, reference);
        double[] jumps = [.. frame[rates.Values].ToArray().Zip(first, (second, one) => second - one)];
        var largest = Enumerable.Range(0, first.Length)
            .MaxBy(i => Math.Abs(jumps[i]) / (sizes[i] + Math.Abs(jumps[i])));
        var share = Math.Clamp(-first[largest] / jumps[largest], 0, 1);
        return Balance(
            [.. first.Zip(jumps, (one, jump) => one + (share * jump))],
            [.. sizes.Zip(jumps, (size, jump) => size + Math.Abs(jump))],
            Tolerance)
            ? Failure.None
            : Failure.RatesNotBalanced;
    }

    private static bool Balance(ReadOnlySpan<double> sums, ReadOnlySpan<double> sizes, double tolerance)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            if (!(double.IsFinite(sums[i]) && Math.Abs(sums[i]) <= tolerance * sizes[i]))
            {
                return false;
            }
        }

        return true;
    }

    private void Evaluate(
        Frame frame, ReadOnlySpan<double> inputs, ReadOnlySpan<double> state, ReadOnlySpan<double> reference)
    {
        inputs.CopyTo(frame[inputSlots]);
        state[..stateSlots.Count].CopyTo(frame[stateSlots]);
        reference[..stateSlots.Count].CopyTo(frame[referenceSlots]);
        kernel.Run(frame);
    }
}
