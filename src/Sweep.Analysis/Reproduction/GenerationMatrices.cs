using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>F, V and K = F V⁻¹ as row-major numbers. It checks the conditions of van den Driessche and Watmough (2002), and says why R0 is undefined.</summary>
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

    public GenerationMatrices(MatrixProgram program)
    {
        this.program = program;
        frame = program.Program.CreateFrame();
        n = program.System.Infected.Count;
        f = new double[n * n];
        v = new double[n * n];
        k = new double[n * n];
        factors = new double[n * n];
        pivots = [.. Enumerable.Range(0, n)];
        Spectrum = new SpectralRadius(n);
    }

    public ReadOnlySpan<double> F => f;

    public ReadOnlySpan<double> V => v;

    public ReadOnlySpan<double> K => k;

    /// <summary>R0; NaN after a failure.</summary>
    public double Radius { get; private set; }

    public SpectralRadius Spectrum { get; }

    /// <summary>An infected or pinned state that is not steady, if there is one.</summary>
    public State? Unsteady { get; private set; }

    public Failure Solve(ReadOnlySpan<double> inputs, ReadOnlySpan<double> free)
    {
        Radius = double.NaN;
        inputs.CopyTo(frame[program.Inputs]);
        free.CopyTo(frame[program.Free]);
        program.Evaluate.Run(frame);
        Unsteady = FindUnsteady();
        if (Unsteady is not null)
        {
            return Unsteady.IsInfected ? Failure.NoDiseaseFreeState : Failure.PinnedStateNotAtRest;
        }

        if (!(Read(program.F, f) & Read(program.V, v)))
        {
            return Failure.NotANumber;
        }

        var pinned = new double[program.PinnedJacobian.Count];
        var failure = pinned.Length > 0 && Read(program.PinnedJacobian, pinned) && PinnedStability.IsUnstable(pinned)
            ? Failure.UnstableDiseaseFreeState
            : CheckSigns();
        if (failure == Failure.None)
        {
            failure = FactorV();
        }

        return failure == Failure.None ? FindRadius() : failure;
    }

    /// <summary>Overwrites x with V⁻¹ x.</summary>
    public void DivideByV(Span<double> x) => Lu.Solve(factors, n, pivots, x);

    private Failure CheckSigns()
    {
        for (var at = 0; at < n * n; at++)
        {
            if (f[at] < 0)
            {
                return Failure.NegativeInfections;
            }

            if (v[at] > 0 && at % (n + 1) != 0)
            {
                return Failure.UnstableTransitions;
            }
        }

        return Failure.None;
    }

    // With those signs, V is a non-singular M-matrix exactly if elimination on the diagonal meets only positive pivots.
    // A zero one means that some infected never leave, and a negative one that they multiply without new infections.
    private Failure FactorV()
    {
        v.CopyTo(factors, 0);
        Span<double> noise = stackalloc double[n];
        for (var i = 0; i < n; i++)
        {
            var pivot = factors[i * (n + 1)];
            noise[i] += TermSizes.Rounding * frame[program.V.Sizes][i * (n + 1)];
            if (!(pivot > noise[i]))
            {
                return pivot < -noise[i] ? Failure.UnstableTransitions : Failure.SingularTransitions;
            }

            Lu.EliminateBelow(factors, n, i);
            for (var later = i + 1; later < n; later++)
            {
                noise[later] += factors[(later * n) + i] * factors[(i * n) + later] * noise[i] / pivot;
            }
        }

        return Failure.None;
    }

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

    private State? FindUnsteady()
    {
        var held = program.System.Held;
        for (var i = 0; i < held.Count; i++)
        {
            var tolerance = held[i].IsInfected ? TermSizes.Rounding : PinTolerance;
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
