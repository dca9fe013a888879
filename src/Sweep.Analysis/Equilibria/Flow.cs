using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>One thread's view of a <see cref="FlowProgram"/>: its rates and slopes at a state, and the totals that it conserves.</summary>
internal sealed class Flow
{
    private readonly FlowProgram program;
    private readonly Frame frame;
    private readonly SizedSlots results;
    private readonly double[] samples;
    private readonly double[] sampleSizes;

    public Flow(FlowProgram program)
    {
        (this.program, results) = (program, program.RatesAndSlopes);
        frame = program.Program.CreateFrame();
        Count = program.State.Count;
        samples = new double[Conservation.SampleScales.Length * results.Count];
        sampleSizes = new double[samples.Length];
        Laws = new LeftNullSpace(Count);
        Origin = new double[Count];
    }

    public int Count { get; }

    public bool IsAffine => program.IsAffine;

    /// <summary>The laws at the present inputs, some of which may hold at no others.</summary>
    public LeftNullSpace Laws { get; }

    /// <summary>A state that has the wanted value of every conserved total.</summary>
    public double[] Origin { get; }

    public Span<double> State => frame[program.State];

    public ReadOnlySpan<double> Rates => frame[results.Values][..Count];

    public ReadOnlySpan<double> RateSizes => frame[results.Sizes][..Count];

    /// <summary>The Jacobian, column by column.</summary>
    public ReadOnlySpan<double> Slopes => frame[results.Values][Count..];

    public ReadOnlySpan<double> SlopeSizes => frame[results.Sizes][Count..];

    /// <summary>Takes a scenario's inputs and finds its laws. It overwrites <see cref="State"/>.</summary>
    public void Load(ReadOnlySpan<double> inputs)
    {
        inputs.CopyTo(frame[program.Inputs]);
        program.Program.Prepare(frame);
        var scales = Conservation.SampleScales;
        for (var sample = 0; sample < scales.Length; sample++)
        {
            for (var i = 0; i < Count; i++)
            {
                State[i] = scales[sample] * Conservation.Arbitrary((sample * Count) + i);
            }

            Evaluate();
            frame[results.Values].CopyTo(samples.AsSpan(sample * results.Count));
            frame[results.Sizes].CopyTo(sampleSizes.AsSpan(sample * results.Count));
        }

        Laws.Find(samples, sampleSizes);
    }

    /// <summary>Computes the rates and slopes at <see cref="State"/>.</summary>
    public void Evaluate() => program.Evaluate.Run(frame);

    /// <summary>An entry of <see cref="Slopes"/>, or zero if it is only the rounding of its terms.</summary>
    public double SlopeWithoutRounding(int at) => results.WithoutRounding(frame, Count + at);

    /// <summary>Whether every rate is at most that share of the terms that make it up.</summary>
    public bool IsAtRest(double share)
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
