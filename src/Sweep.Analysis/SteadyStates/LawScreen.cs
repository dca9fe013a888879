using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// Shows in floating point that a scenario has no conservation law of its own, which spares it the exact search. It
/// bounds the rank of a small matrix from below: each row is a possible law, and each column what that fails to cancel
/// in one vector. Threads share it.
/// </summary>
internal sealed class LawScreen
{
    /// <summary>A larger matrix would take longer to compile than most studies would save.</summary>
    public const int MaxEntries = 5000;

    // An entry counts as uncertain by this share of its terms. That is far more than its rounding, and than the
    // distance from a number to the fraction that the exact search takes it for.
    private const double EntryError = 1e-11;

    private readonly int columns;
    private readonly Slots inputs;
    private readonly Slots values;
    private readonly Slots errors;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="states">The variables that a law must hold for at every value, so any one value will do.</param>
    /// <param name="rows">The matrix, with its inputs not yet bound.</param>
    public LawScreen(ModelFamily family, IReadOnlyList<Expr> states, Expr[][] rows)
    {
        columns = rows[0].Length;
        Expr[] entries = [.. rows.SelectMany(row => row)];
        var point = states.Index().ToDictionary(state => state.Item, state => (Expr)Arbitrary.Share(state.Index));
        Expr[] AtPoint(Expr[] formulas) => ExprGraph.Substitute(family.Bind(formulas), point);

        var builder = new KernelBuilder(width: 1);
        inputs = builder.Varying(family.Varied);
        values = builder.Results(entries.Length);
        errors = builder.Results(entries.Length);
        var sizes = AtPoint(TermSizes.Of(entries));
        Store[] stores = [.. values.Assign(AtPoint(entries)), .. errors.Assign(sizes.Select(s => EntryError * s))];
        kernel = builder.Add(stores.Where(store => !store.Value.IsZero));
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Whether the rank is surely at least so much. An input that is NaN may take any value.</summary>
    public bool HasRank(Frame frame, ReadOnlySpan<double> scenario, int rank)
    {
        for (var i = 0; i < inputs.Count; i++)
        {
            frame[inputs[i], 0] = double.IsNaN(scenario[i]) ? Arbitrary.SmallShare * Arbitrary.Share(i) : scenario[i];
        }

        // The kernel stores no zeros, and the last elimination has filled some in.
        var value = frame[values];
        var error = frame[errors];
        value.Clear();
        error.Clear();
        kernel.Run(frame);
        for (var row = 0; row < value.Length && rank > 0; row += columns)
        {
            var pivot = Surest(value.Slice(row, columns), error.Slice(row, columns));
            if (pivot >= 0)
            {
                rank--;
                Eliminate(value[row..], error[row..], pivot);
            }
        }

        return rank == 0;
    }

    // The entry that is most times its own error; -1 if each may be zero.
    private static int Surest(ReadOnlySpan<double> value, ReadOnlySpan<double> error)
    {
        var surest = -1;
        var best = 1.0;
        for (var j = 0; j < value.Length; j++)
        {
            if (Math.Abs(value[j]) > best * error[j])
            {
                surest = j;
                best = Math.Abs(value[j]) / error[j];
            }
        }

        return surest;
    }

    // Clears a column from the rows after the first.
    private void Eliminate(Span<double> value, Span<double> error, int pivot)
    {
        for (var row = columns; row < value.Length; row += columns)
        {
            var factor = value[row + pivot] / value[pivot];
            var leastPivot = Math.Abs(value[pivot]) - error[pivot];
            var doubt = (error[row + pivot] + (Math.Abs(factor) * error[pivot])) / leastPivot;
            for (var j = 0; j < columns && !(factor == 0 && doubt == 0); j++)
            {
                value[row + j] -= factor * value[j];
                error[row + j] += (doubt * Math.Abs(value[j])) + ((Math.Abs(factor) + doubt) * error[j]);
            }
        }
    }
}
