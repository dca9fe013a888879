using System.Numerics;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Reproduction;

/// <summary>F, V and K = F V⁻¹ as row-major numbers. It assumes nothing of their signs, and says why R0 is undefined.</summary>
internal sealed class GenerationMatrices
{
    // A dfe value may be typed to fewer digits than a double holds.
    private const double PinTolerance = 1e-8;

    private readonly MatrixProgram program;
    private readonly Frame frame;
    private readonly int n;
    private readonly double[] f;
    private readonly double[] v;
    private readonly double[] k;
    private readonly double[] factors;
    private readonly int[] pivots;
    private readonly Complex[] eigenvalues;
    private readonly EigenSolver eigenSolver;
    private readonly LeftNullSpace nullSpace;

    public GenerationMatrices(MatrixProgram program)
    {
        this.program = program;
        frame = program.Program.CreateFrame();
        n = program.System.Infected.Count;
        (f, v, k, factors) = (new double[n * n], new double[n * n], new double[n * n], new double[n * n]);
        (pivots, eigenvalues) = (new int[n], new Complex[n]);
        (eigenSolver, nullSpace, Spectrum) = (new EigenSolver(n), new LeftNullSpace(n), new SpectralRadius(n));
    }

    public ReadOnlySpan<double> F => f;

    public ReadOnlySpan<double> V => v;

    public ReadOnlySpan<double> K => k;

    /// <summary>R0; NaN after a failure.</summary>
    public double Radius { get; private set; }

    public SpectralRadius Spectrum { get; }

    /// <summary>An infected or pinned state that is not at rest, if there is one.</summary>
    public State? Restless { get; private set; }

    public Failure Solve(ReadOnlySpan<double> inputs, ReadOnlySpan<double> free)
    {
        Radius = double.NaN;
        inputs.CopyTo(frame[program.Inputs]);
        free.CopyTo(frame[program.Free]);
        program.Evaluate.Run(frame);
        Restless = FindRestless();
        if (Restless is not null)
        {
            return Restless.IsInfected ? Failure.NoDiseaseFreeState : Failure.PinnedStateNotAtRest;
        }

        if (!(Read(program.F, f) & Read(program.V, v)))
        {
            return Failure.NotANumber;
        }

        // Infected who never leave are a conserved total: weights that cancel every column of V.
        for (var at = 0; at < v.Length; at++)
        {
            var transposed = (at % n * n) + (at / n);
            (factors[at], k[at]) = (v[transposed], frame[program.V.Sizes][transposed]);
        }

        nullSpace.Find(factors, k);
        v.CopyTo(factors, 0);
        if (nullSpace.Count > 0 || !Lu.Factor(factors, n, pivots))
        {
            return Failure.SingularTransitions;
        }

        // If the infected multiply with no new infections, a generation never ends and its size means nothing.
        return !eigenSolver.Solve(v, n, eigenvalues) ? Failure.NotANumber : eigenvalues[^1].Real < 0 ? Failure.UnstableTransitions : FindRadius();
    }

    /// <summary>Overwrites x with V⁻¹ x.</summary>
    public void DivideByV(Span<double> x) => Lu.Solve(factors, n, pivots, x);

    private Failure FindRadius()
    {
        f.CopyTo(k, 0);
        for (var at = 0; at < k.Length; at += n)
        {
            Lu.SolveTransposed(factors, n, pivots, k.AsSpan(at, n));
        }

        Radius = Spectrum.Of(k) is var radius && double.IsFinite(radius) ? radius : double.NaN;
        return double.IsNaN(Radius) ? Failure.NotANumber : Failure.None;
    }

    private State? FindRestless()
    {
        var held = program.System.Held;
        for (var i = 0; i < held.Count; i++)
        {
            var tolerance = held[i].IsInfected ? LeftNullSpace.Rounding : PinTolerance;
            if (Math.Abs(frame[program.HeldRates.Values][i]) > tolerance * frame[program.HeldRates.Sizes][i])
            {
                return held[i];
            }
        }

        return null;
    }

    private bool Read(SizedSlots entries, double[] matrix)
    {
        var isFinite = true;
        for (var at = 0; at < matrix.Length; at++)
        {
            matrix[at] = entries.WithoutRounding(frame, at);
            isFinite &= double.IsFinite(matrix[at]);
        }

        return isFinite;
    }
}
