using System.Runtime.CompilerServices;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// One thread's view of a <see cref="SteadyStateSystem"/>. What it gives is that of the point last evaluated.
/// </summary>
internal sealed class SteadyStateEquations(SteadyStateSystem system)
{
    public SteadyStateSystem System => system;

    public Frame Frame { get; } = system.Kernels.CreateFrame();

    /// <summary>The number of states.</summary>
    public int Count { get; } = system.Count;

    /// <summary>The number of coordinates.</summary>
    public int Width { get; } = system.Coordinates.Length;

    /// <summary>Heeded at each evaluation, which all slow work goes through.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>A state that has the due value of every conserved total.</summary>
    public ReadOnlySpan<double> Origin => Frame[system.Origin];

    public ReadOnlySpan<double> State => Frame[system.Point][..Count];

    public ReadOnlySpan<double> Rates => Frame[system.Values.Values][..Count];

    public ReadOnlySpan<double> RateSizes => Frame[system.Values.Sizes];

    /// <summary>Takes a scenario: the family's varied inputs, and a state that sets the totals there.</summary>
    public void Load(ReadOnlySpan<double> inputs, ReadOnlySpan<double> origin)
    {
        inputs.CopyTo(Frame[system.Inputs]);
        origin[..Count].CopyTo(Frame[system.Origin]);
        system.Kernels.Prepare(Frame);
    }

    public void Evaluate(ReadOnlySpan<double> point)
    {
        Cancellation.ThrowIfCancellationRequested();
        point.CopyTo(Frame[system.Point]);
        system.Evaluate.Run(Frame);
    }

    /// <summary>The derivatives of a state's rate by the coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> RateRow(int state) => Frame[system.Jacobian.Values].Slice(state * Width, Width);

    /// <summary>The same for its equation, which is its law if it owns one.</summary>
    public ReadOnlySpan<double> Row(int state) => RateRow(system.RowOf(state));

    public double Residual(int state) => Frame[system.Values.Values[system.RowOf(state)], 0];

    public ReadOnlySpan<double> Weights(int law) => RateRow(Count + law)[..Count];

    public double Excess(int law) => Residual(system.Laws[law].Owner);

    /// <summary>The sizes of the terms in the derivatives of the rates, in rows of <see cref="Width"/>.</summary>
    public ReadOnlySpan<double> JacobianSizes()
    {
        system.MeasureJacobian.Run(Frame);
        return Frame[system.Jacobian.Sizes];
    }

    /// <summary>
    /// The square Jacobian of the rates, with zeros where an entry is only the rounding of its terms.
    /// </summary>
    public void CopyJacobian(Span<double> matrix)
    {
        var sizes = JacobianSizes();
        for (var i = 0; i < Count; i++)
        {
            var row = RateRow(i);
            for (var j = 0; j < Count; j++)
            {
                matrix[(i * Count) + j] = TermSizes.IsRounding(row[j], sizes[(i * Width) + j]) ? 0 : row[j];
            }
        }
    }

    /// <summary>The pattern of that Jacobian, as a graph of which state acts on which.</summary>
    public void CopyLinks(Span<bool> links)
    {
        for (var i = 0; i < Count; i++)
        {
            var row = RateRow(i);
            for (var j = 0; j < Count; j++)
            {
                links[(i * Count) + j] = row[j] != 0;
            }
        }
    }

    /// <summary>Whether every rate is at most that share of the terms that make it up.</summary>
    public bool IsSteady(double share)
    {
        var rates = Rates;
        var sizes = RateSizes;
        for (var i = 0; i < rates.Length; i++)
        {
            if (!(double.IsFinite(rates[i]) && Math.Abs(rates[i]) <= share * sizes[i]))
            {
                return false;
            }
        }

        return true;
    }
}
