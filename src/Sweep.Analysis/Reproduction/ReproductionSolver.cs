using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Reproduction;

/// <summary>One thread's means to find the disease-free state, R0 and its thresholds. It allocates only on first use.</summary>
internal sealed class ReproductionSolver
{
    private const int RelaxationSteps = 3000;
    private const double Founders = 1e-3;

    private readonly ReproductionProgram program;
    private readonly Frame frame;
    private readonly SpectralRadius radius;
    private readonly double[] settledInputs;
    private readonly double[] settledState;
    private Settling? settled;
    private Relaxation? relaxation;

    public ReproductionSolver(ReproductionProgram program)
    {
        this.program = program;
        frame = program.Program.CreateFrame();
        radius = new SpectralRadius(program.GenerationOrder);
        settledInputs = new double[program.RestInputs.Length];
        settledState = new double[program.Free.Count];
    }

    /// <summary>The values of the family's varied inputs, for the caller to set.</summary>
    public Span<double> Inputs => frame[program.Inputs];

    /// <summary>The result of the last <see cref="Solve"/>; NaN if that failed.</summary>
    public double R0 { get; private set; }

    /// <summary>Whether the last <see cref="Solve"/> found the disease-free state, even if R0 is undefined there.</summary>
    public bool HasDiseaseFreeState { get; private set; }

    /// <summary>Whether F had a negative entry, as it does once a share is taken past 1.</summary>
    public bool HasNegativeInfections { get; private set; }

    /// <summary>Every state in the model's order, with the infected and the tallies at zero.</summary>
    public ReadOnlySpan<double> DiseaseFreeState => frame[program.State];

    /// <summary>The free states of the <see cref="DiseaseFreeSystem"/> alone.</summary>
    public ReadOnlySpan<double> Free => frame[program.Free];

    /// <summary>The name of the state that the last failure to find a disease-free state lies with, if there is one.</summary>
    public string? Culprit { get; private set; }

    public Flow Flow => field ??= new Flow(program.Flow);

    public GenerationMatrices Matrices => field ??= new GenerationMatrices(program.Matrices);

    private ThresholdSearch Search => field ??= new ThresholdSearch(this, program.System.Infected.Count);

    public Failure Solve()
    {
        (R0, HasDiseaseFreeState, HasNegativeInfections) = (double.NaN, false, false);
        if (FindRest() is var failure and not Failure.None)
        {
            return failure;
        }

        if (program.Generate.Run(frame) != 0)
        {
            var value = program.GenerationOrder == 1 ? frame[program.Generation.First, 0] : radius.Of(frame[program.Generation]);
            if (value is >= 0 and < double.PositiveInfinity)
            {
                (R0, HasDiseaseFreeState) = (Math.Abs(value), true);
                return Failure.None;
            }
        }

        return SolveWithMatrices();
    }

    /// <summary>The first stage of <see cref="Solve"/>, which brings the <see cref="Free"/> states to rest.</summary>
    public Failure FindRest()
    {
        var settling = program.PlaceAtRest.Run(frame) != 0 ? Settling.AtRest : Settle();
        if (settling == Settling.AtRest)
        {
            return Failure.None;
        }

        Culprit = relaxation!.Culprit < 0 ? null : program.System.Free[relaxation.Culprit].Name;
        return settling == Settling.Never ? Failure.NoDiseaseFreeState : Failure.DiseaseFreeStateNotFound;
    }

    /// <summary>Solves with one input moved, and puts that input back. NaN where R0 is undefined.</summary>
    public double R0At(int input, double value)
    {
        ref var slot = ref frame[program.Inputs[input], 0];
        var present = slot;
        slot = value;
        Solve();
        slot = present;
        return R0;
    }

    /// <summary>The value of an input, nearest its present one, at which R0 = 1; NaN if there is none in the range.</summary>
    public Failure Threshold(int input, double minimum, double maximum, out double value)
    {
        var failure = Solve();
        if (!program.RelevantInputs.Contains(input))
        {
            value = ThresholdSearch.IsOne(R0) ? Inputs[input] : double.NaN;
            return failure;
        }

        value = Search.Nearest(input, minimum, maximum);
        return double.IsNaN(value) ? failure : Failure.None;
    }

    /// <summary>Every value in the range at which R0 = 1, rising, as far as they fit. Returns how many it wrote.</summary>
    public int Thresholds(int input, double minimum, double maximum, Span<double> into) =>
        program.RelevantInputs.Contains(input) ? Search.All(input, minimum, maximum, into) : 0;

    /// <summary>Where the free states start from, before they come to rest.</summary>
    public void GetStart(Span<double> start)
    {
        Free.CopyTo(start);
        program.PlaceAtStart.Run(frame);
        var free = frame[program.Free];
        for (var i = 0; i < free.Length; i++)
        {
            (start[i], free[i]) = (free[i], start[i]);
        }
    }

    private static int IndexOfNegative(ReadOnlySpan<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] < 0)
            {
                return i;
            }
        }

        return -1;
    }

    private Failure SolveWithMatrices()
    {
        if (IndexOfNegative(DiseaseFreeState) is var negative and >= 0)
        {
            Culprit = program.Family.Model.States[negative].Name;
            return Failure.NoDiseaseFreeState;
        }

        var failure = Matrices.Solve(Inputs, Free);
        Culprit = Matrices.Restless?.Name;

        // A population that dies out leaves I/N undefined: there is nobody left to be free of disease.
        if (failure == Failure.NotANumber && !DiseaseFreeState.ContainsAnyExcept(0))
        {
            return Failure.NoDiseaseFreeState;
        }

        (R0, HasDiseaseFreeState) = (Matrices.Radius, Culprit is null);
        HasNegativeInfections = failure == Failure.None && IndexOfNegative(Matrices.F) >= 0;
        return failure;
    }

    // Papers often print no initial values. A population that breeds would never leave zero, though it is meant to be there.
    private void Seed()
    {
        var state = Flow.State;
        state.Fill(Founders);
        for (var law = 0; law < Flow.Laws.Count; law++)
        {
            for (var i = 0; i < state.Length; i++)
            {
                state[i] = Flow.Laws[law][i] == 0 ? state[i] : 0;
            }
        }
    }

    // The answer depends on the rest inputs alone, so it stands until one of them changes.
    private Settling Settle()
    {
        for (var i = 0; i < settledInputs.Length; i++)
        {
            var value = Inputs[program.RestInputs[i]];
            settled = value == settledInputs[i] ? settled : null;
            settledInputs[i] = value;
        }

        if (settled is null)
        {
            Flow.Load(Inputs);
            GetStart(Flow.Origin);
            Flow.Origin.CopyTo(Flow.State);
            if (!Flow.IsAffine && !Flow.Origin.ContainsAnyExcept(0))
            {
                Seed();
            }

            settled = (relaxation ??= new Relaxation(Flow)).Run(RelaxationSteps);
            Flow.State.CopyTo(settledState);
        }

        settledState.CopyTo(frame[program.Free]);
        return settled.Value;
    }
}
